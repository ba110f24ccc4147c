"""A visitor without a browser: it loads the page and speaks Bokeh's protocol over a websocket."""

import asyncio
import itertools
import json
import re
import time
from urllib.parse import urlparse

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect


class Visitor:
    def __init__(self, url):
        assert urlparse(url).hostname in ("localhost", "127.0.0.1"), "load goes to loopback only"
        self.url, self.frames, self.frame, self.replies = url, 0, None, []
        self._serials, self._bridge = itertools.count(1), None
        self._news = asyncio.Condition()

    async def join(self, query="", token="", origin=None):
        for _ in range(200):  # as the waiting page does
            page = await AsyncHTTPClient().fetch(self.url, headers={"Cookie": "cm_browser=1"})
            if found := re.search(r'"token": ?"([^"]+)"', page.body.decode()):
                break
            await asyncio.sleep(0.2)
        origin = origin or "http://" + urlparse(self.url).netloc
        request = HTTPRequest(self.url.replace("http", "ws", 1) + "/ws", headers={"Origin": origin})
        self._socket = await websocket_connect(request, subprotocols=["bokeh", found[1]])
        await self._read()
        self._write("PULL-DOC-REQ", {})
        while "doc" not in (content := (await self._read())[0]):
            pass
        roots = content["doc"]["roots"]
        self._bridge = next(root["id"] for root in roots if "Bridge" in root.get("name", ""))
        self._reader = asyncio.create_task(self._listen())
        self.send("hello", token=token, query=query, playing=True)
        await self.until(lambda: self.frame or any(r["type"] == "full" for r in self.replies))
        return self

    def _write(self, kind, content):
        for part in {"msgid": str(next(self._serials)), "msgtype": kind}, {}, content:
            self._socket.write_message(json.dumps(part))

    async def _read(self):
        async def part():
            if (message := await self._socket.read_message()) is None:
                raise ConnectionError
            return message

        header, _, content = json.loads(await part()), await part(), json.loads(await part())
        parts = [await part() for _ in range(2 * header.get("num_buffers", 0))]
        return content, parts[1::2]

    async def _listen(self):
        while True:
            content, buffers = await self._read()
            for event in content.get("events", ()):
                if event.get("attr") == "reply":
                    self.replies.append(json.loads(event["new"]))
                elif event.get("attr") == "frame":
                    length = int.from_bytes(buffers[0][:4], "little")
                    self.frame = json.loads(buffers[0][4 : 4 + length])
                    self.frames += 1
                    if self.frames % 2 == 0:  # as the page does
                        self.send("drawn", frame=self.frame["number"])
            async with self._news:
                self._news.notify_all()

    def send_text(self, text):
        change = {"kind": "ModelChanged", "model": {"id": self._bridge}, "attr": "command"}
        self._write("PATCH-DOC", {"events": [change | {"new": text}]})

    def send(self, kind, **content):
        serial = next(self._serials)
        self.send_text(json.dumps({"type": kind, "serial": serial, **content}))
        return serial

    async def until(self, condition):
        async with asyncio.timeout(60), self._news:
            return await self._news.wait_for(condition)

    async def command(self, kind, **content):
        """The seconds until a frame shows its effect."""
        began, serial = time.perf_counter(), self.send(kind, **content)
        await self.until(lambda: self.frame["applied"] >= serial)
        return time.perf_counter() - began

    async def reply(self, kind):
        found = await self.until(lambda: next((r for r in self.replies if r["type"] == kind), None))
        self.replies.remove(found)
        return found

    def stop_reading(self):
        self._reader.cancel()

    def leave(self):
        self.stop_reading()
        self._socket.close()
