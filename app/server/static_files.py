"""The page's scripts and font, compressed once, under an address that changes when they do."""

import gzip
import hashlib
import posixpath
import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

from tornado.web import HTTPError, RequestHandler

from .bokeh_internals import Route, bokeh_script

BOKEH = "bokeh.min.js"

_TYPES = {".js": "text/javascript; charset=utf-8", ".woff2": "font/woff2"}
# Comments on lines of their own, mostly types, are a fifth of our scripts' weight.
_COMMENTS = re.compile(rb"(?m)^ *(?://.*|/\*\*(?:[^*]|\*(?!/))*\*/)\r?$")
_IMPORT = re.compile(r'(?m)^import [^"]+"(.+)"')


class Bundle(NamedTuple):
    version: str
    compressed: dict[str, bytes]  # by path


@cache
def bundle() -> Bundle:
    folder = Path(__file__).parents[1] / "static"
    served = sorted(path for path in folder.rglob("*") if path.suffix in _TYPES)
    paths = {path.relative_to(folder).as_posix(): path for path in served}
    files = {name: path.read_bytes() for name, path in paths.items()}
    files |= {
        name: _COMMENTS.sub(b"", text) for name, text in files.items() if name.endswith(".js")
    }
    files[BOKEH] = bokeh_script()
    digest = hashlib.sha256()
    for name, content in files.items():
        digest.update(name.encode() + content)
    compressed = {name: gzip.compress(content, mtime=0) for name, content in files.items()}
    return Bundle(digest.hexdigest()[:12], compressed)


def imported_by(entry: str) -> list[str]:
    """A module and all that it imports, so that a page can ask for them at once."""
    names = [entry]
    for name in names:
        for path in _IMPORT.findall(gzip.decompress(bundle().compressed[name]).decode()):
            if (found := posixpath.normpath(f"{name}/../{path}")) not in names:
                names.append(found)
    return names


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

    def compute_etag(self) -> None:
        """Nothing here is ever asked for again, and each header is sent sixty times."""
