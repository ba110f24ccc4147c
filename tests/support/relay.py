"""A relay between a browser and a server on loopback, which can be slow, counted and cut."""

import asyncio
import threading
import time
from contextlib import suppress

from .servers import free_port


class Relay:
    """All connections share the rate. Opening one takes a round trip, as with TCP."""

    def __init__(self, server, bits_per_second=1e10, round_trip=0.0):
        self._target, self.bytes_per_second, self._delay = (
            server.port,
            bits_per_second / 8,
            round_trip / 2,
        )
        self._port = free_port()
        self.url = server.url.replace(str(server.port), str(self._port))
        self.carried = {"up": 0, "down": 0}
        self._free_at = {"up": 0.0, "down": 0.0}
        self._writers = set()

    def __enter__(self):
        listening = threading.Event()
        self._thread = threading.Thread(target=lambda: asyncio.run(self._serve(listening)))
        self._thread.start()
        listening.wait()
        return self

    def __exit__(self, *_):
        self._loop.call_soon_threadsafe(self._closing.set)
        self._thread.join()

    def cut(self):
        """Drop every connection, with whatever was on its way."""
        self._loop.call_soon_threadsafe(self._abort)

    def _abort(self):
        for writer in self._writers:
            writer.transport.abort()
        self._writers.clear()

    async def _serve(self, listening):
        self._loop, self._closing = asyncio.get_running_loop(), asyncio.Event()
        listener = await asyncio.start_server(self._connect, "127.0.0.1", self._port)
        listening.set()
        await self._closing.wait()
        listener.close()
        self._abort()

    async def _connect(self, from_browser, to_browser):
        with suppress(OSError, asyncio.CancelledError):
            self._writers.add(to_browser)
            await asyncio.sleep(2 * self._delay)
            from_server, to_server = await asyncio.open_connection("127.0.0.1", self._target)
            self._writers.add(to_server)
            await asyncio.gather(
                self._carry("up", from_browser, to_server),
                self._carry("down", from_server, to_browser),
            )
        to_browser.close()

    async def _carry(self, way, reader, writer):
        def deliver(data):
            if not writer.is_closing():
                writer.write(data) if data else writer.close()

        while True:
            data = await reader.read(int(self.bytes_per_second / 100))
            self.carried[way] += len(data)
            start = max(self._free_at[way], time.monotonic())
            self._free_at[way] = start + len(data) / self.bytes_per_second
            await asyncio.sleep(self._free_at[way] - time.monotonic() - 0.005)
            self._loop.call_at(self._free_at[way] + self._delay, deliver, data)
            if not data:
                return
