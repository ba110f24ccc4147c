"""Numba's disk cache, made optional: a kernel that cannot be loaded or saved is compiled."""

import pickle
import zlib
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba.core import caching, serialize


class _Checksummed(caching.CompileResultCacheImpl):  # type: ignore[misc]
    """Damaged machine code would crash the process, or compute something else."""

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


def disk_cache(function: Callable[..., object]) -> object:
    try:
        return _Forgiving(function)
    except (RuntimeError, OSError):  # no folder can be written
        return caching.NullCache()
