"""All that leans on private parts of Numba.

Its disk cache looks at one file's date, crashes on a damaged file, and needs a writable folder.
None of that has a setting, so the cache's classes are extended here.
"""

import hashlib
import inspect
import pickle
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core import caching, cgutils, serialize

__all__ = ["WITHOUT_RUNTIME", "cache_on_disk", "cgutils"]

# Without Numba's runtime a kernel counts no references, and one that allocates fails to compile.
WITHOUT_RUNTIME = {"_nrt": False}


def _digest_of_sources(function: Callable[..., object]) -> str:
    """A kernel is built from the files in its folder, and from no others."""
    digest = hashlib.sha256()
    for path in sorted(Path(inspect.getfile(function)).parent.glob("*.py")):
        digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()


class _Checksummed(caching.CompileResultCacheImpl):  # type: ignore[misc]
    """Damaged machine code would crash the process, or compute something else."""

    def __init__(self, function: Callable[..., object]) -> None:
        super().__init__(function)
        digest = _digest_of_sources(function)
        self.locator.get_source_stamp = lambda: digest

    def _checksum(self, data: bytes) -> int:
        # On a full disk, a new index can come to point at the code of an older source.
        return zlib.crc32(data + repr(self.locator.get_source_stamp()).encode())

    def reduce(self, compiled: object) -> tuple[int, bytes]:
        data = serialize.dumps(super().reduce(compiled))
        return self._checksum(data), data

    def rebuild(self, context: object, saved: tuple[int, bytes]) -> Any:
        checksum, data = saved
        if checksum != self._checksum(data):
            return None
        return super().rebuild(context, pickle.loads(data))


class _Forgiving(caching.FunctionCache):  # type: ignore[misc]
    _impl_class = _Checksummed

    def load_overload(self, signature: object, context: object) -> Any:
        with suppress(Exception):  # a damaged pickle can raise anything
            return super().load_overload(signature, context)
        with suppress(OSError):
            self.flush()  # a damaged index would also keep the new code from being saved
        return None

    def save_overload(self, signature: object, compiled: object) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


def cache_on_disk(dispatcher: Any) -> None:
    """A kernel that cannot be loaded or saved is compiled."""
    with suppress(RuntimeError, OSError):  # no folder can be written
        dispatcher._cache = _Forgiving(dispatcher.py_func)
