"""The page's scripts and font, compressed once, under an address that changes when they do."""

import gzip
import hashlib
from functools import cache
from pathlib import Path
from typing import NamedTuple

import deflate
from tornado.web import HTTPError, RequestHandler

from .bokeh_internals import Route, bokeh_script
from .scripts import joined

BOKEH = "bokeh.min.js"

_TYPES = {".js": "text/javascript; charset=utf-8", ".woff2": "font/woff2"}


class Bundle(NamedTuple):
    version: str
    compressed: dict[str, bytes]  # by path


def compress(content: bytes) -> bytes:
    """As gzip. libdeflate's is 4% smaller than zlib's, which keeps the first load within 500 KB."""
    return bytes(deflate.gzip_compress(content, 10))


@cache
def bundle() -> Bundle:
    folder = Path(__file__).parents[1] / "static"
    files = {entry.name: joined(entry).encode() for entry in sorted(folder.glob("*.js"))}
    files |= {f"fonts/{path.name}": path.read_bytes() for path in sorted(folder.glob("*/*.woff2"))}
    files[BOKEH] = bokeh_script()
    digest = hashlib.sha256()
    for name, content in files.items():
        digest.update(name.encode() + content)
    compressed = {name: compress(content) for name, content in files.items()}
    return Bundle(digest.hexdigest()[:12], compressed)


def write_compressed(handler: RequestHandler, content: bytes) -> None:
    handler.set_header("Vary", "Accept-Encoding")
    if "gzip" in handler.request.headers.get("Accept-Encoding", ""):
        handler.set_header("Content-Encoding", "gzip")
        handler.write(content)
    else:
        handler.write(gzip.decompress(content))


class FileHandler(Route):
    def get(self, version: str, name: str) -> None:
        # Another release's address must not be answered, or a cache would keep the wrong script.
        if version != bundle().version or name not in bundle().compressed:
            raise HTTPError(404)
        self.set_header("Content-Type", _TYPES[Path(name).suffix])
        self.set_header("Cache-Control", "public, max-age=31536000, immutable")
        self.set_header("Access-Control-Allow-Origin", "*")  # so a sandboxed page can say so
        write_compressed(self, bundle().compressed[name])

    head = get
