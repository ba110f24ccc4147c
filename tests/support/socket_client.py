"""A visitor without a browser: it loads the page and speaks the stream's protocol."""

import asyncio
import itertools
import json
import time
from urllib.parse import urlparse

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

from collective_memory.app.protocol.messages import PIECE_BYTES

LIVE_TAB = {
    "parts": ["window", "whole_run", "sample", "heat_map"],
    "overlays": ["paper"],
    "zooms": {},
}


class Visitor:
    """`frame` is the state so far, `packet` the latest header, and `payload` all bytes unpacked."""

    def __init__(self, url):
        assert urlparse(url).hostname in ("localhost", "127.0.0.1"), "load goes to loopback only"
        self.url, self.frames, self.payload, self.replies = url, 0, 0, []
        self.frame, self.packet, self.closed = {}, None, False
        self._serials = itertools.count(1)
        self._news = asyncio.Condition()

    async def load_page(self):
        await AsyncHTTPClient().fetch(self.url)
        return self

    async def connect(self, path="stream", headers=(), **options):
        headers = {"Origin": "http://" + urlparse(self.url).netloc} | dict(headers)
        request = HTTPRequest(f"{self.url.replace('http', 'ws', 1)}/{path}", headers=headers)
        self._socket = await websocket_connect(request, **options)
        self._reader = asyncio.create_task(self._listen())
        return self

    async def join(self, query="", token="", headers=()):
        await self.connect(headers=headers, compression_options={})
        self.send("hello", token=token, idle_for=0)
        self.send("start", playing=True, data=json.dumps({"query": query}).encode())
        self.send("subscribe", **LIVE_TAB)
        await self.until(lambda: self.frame or self.closed)
        return self

    @property
    def wire(self):
        """The bytes received, as they were on the wire."""
        return self._socket.protocol._wire_bytes_in

    async def _listen(self):
        while not self.closed:
            message = await self._socket.read_message()
            self.payload += len(message or "")
            if message is None:
                self.closed = True
            else:
                self._take(message)
            async with self._news:
                self._news.notify_all()

    def _take(self, message):
        if isinstance(message, str):
            self.replies.append(json.loads(message))
            return
        self.packet = json.loads(message[4 : 4 + int.from_bytes(message[:4], "little")])
        self.frame |= self.packet["state"]
        self.frames += 1
        if self.frames % 4 == 0:  # as the page does
            self.send("drawn", frame=self.packet["number"])

    def send_text(self, text):
        self._socket.write_message(text)

    def send(self, kind, data=b"", **content):
        serial = next(self._serials)
        for start in range(0, len(data), PIECE_BYTES):
            self._socket.write_message(data[start : start + PIECE_BYTES], binary=True)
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

    async def counts(self, **wanted):
        """Wait for the room's latest counts to be these."""

        def latest():
            return next((r for r in reversed(self.replies) if r["type"] == "room_counts"), {})

        await self.until(lambda: wanted.items() <= latest().items())

    async def reply(self, kind):
        found = await self.until(lambda: next((r for r in self.replies if r["type"] == kind), None))
        self.replies.remove(found)
        return found

    def stop_reading(self):
        self._reader.cancel()

    def leave(self):
        self.stop_reading()
        self._socket.close()


async def open_room(url, secret, **state):
    """A visitor who hosts. `room` is the server's invitation."""
    teacher = await Visitor(url).join()
    opening = {"secret": secret, "page": url.removesuffix("app") + "join", "locked": False}
    opening |= {"activity": {"kind": "follow"}} | state
    teacher.send("room_open", route="", **opening)
    teacher.send("room_open", route=(await teacher.reply("room_route"))["code"], **opening)
    teacher.secret = secret
    teacher.room = await teacher.reply("room_opened")
    return teacher


class Phone(Visitor):
    """A seat. `state` is its latest state, `packet` its latest frame and `refusal` why it ended."""

    state = refusal = None

    async def join(self, code, headers=(), **hello):
        await self.connect("seat", headers)
        self.send("hello", code=code, **hello)
        await self.until(lambda: self.state or self.closed)
        return self

    def _take(self, message):
        if isinstance(message, bytes):
            self.frames, self.packet = self.frames + 1, message
        elif (reply := json.loads(message))["type"] == "room":
            self.state = reply
        else:
            self.refusal = reply.get("reason")
            self.replies.append(reply)
