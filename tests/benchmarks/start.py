"""From a command to its first frame: python tests/benchmarks/start.py [COMMAND ...]

COMMAND is the `collective-memory` of another checkout, which is measured in turn with this one.
"""

import asyncio
import statistics
import sys
import tempfile
import time
from pathlib import Path

from tornado.httpclient import AsyncHTTPClient
from tornado.websocket import websocket_connect

sys.path.insert(0, str(Path(__file__).parents[1]))

from support.servers import COMMAND, Server, free_port
from support.socket_client import Visitor


async def first_frame(url, ours):
    """Another release may speak another protocol, so only its page and socket are waited for."""
    await AsyncHTTPClient().fetch(url)
    if ours:
        (await Visitor(url).join()).leave()
    else:
        (await websocket_connect(f"{url.replace('http', 'ws', 1)}/stream")).close()


def seconds_to_start(command, ours, cache):
    port, began = free_port(), time.monotonic()
    with Server(
        [part.format(port=port) for part in command], port, NUMBA_CACHE_DIR=cache
    ) as server:
        asyncio.run(first_frame(server.url, ours))
        return time.monotonic() - began


if __name__ == "__main__":
    panel = [sys.executable, "-m", "panel", "serve", "app", "--address=127.0.0.1"]
    for command in [COMMAND, "serve"], panel, *([other, "serve"] for other in sys.argv[1:]):
        with tempfile.TemporaryDirectory() as cache:
            ours, command = command[0] not in sys.argv[1:], [*command, "--port={port}"]
            first, *later = (seconds_to_start(command, ours, cache) for _ in range(4))
        print(
            f"{' '.join(command[:-1])}: first {first:.1f} s, then {statistics.median(later):.1f} s"
        )
