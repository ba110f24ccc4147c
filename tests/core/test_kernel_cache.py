import errno
import runpy
import sys
from types import ModuleType

import numba
import pytest
from numba.core.caching import IndexDataCacheFile

SOURCE = """
from collective_memory.core.kernels.compiler import kernel

@kernel
def add(x):
    return x + {}
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    """As a new process would: what a kernel makes of 1, and whether it came from the cache."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setitem(sys.modules, "sample", ModuleType("sample"))
    (tmp_path / "sample.py").write_text(SOURCE.format(1000))

    def start():
        add = runpy.run_path(str(tmp_path / "sample.py"), run_name="sample")["add"]
        return add(1), bool(add.stats.cache_hits)

    return start


@pytest.mark.parametrize(
    ("pattern", "damage"),
    [
        ("*.nbi", lambda data: b""),
        ("*.nbi", lambda data: data[:40]),
        ("*.nbc", lambda data: data[: len(data) // 2]),
        ("*.nbc", lambda data: data[:200] + bytes(len(data) - 400) + data[-200:]),
    ],
)
def test_a_damaged_cache_is_rebuilt(pattern, damage, start, tmp_path):
    start()
    (path,) = tmp_path.rglob(pattern)
    path.write_bytes(damage(path.read_bytes()))
    assert [start(), start()] == [(1001, False), (1001, True)]


def test_no_folder_is_needed(start, tmp_path, monkeypatch):
    def refuse(*_, **__):
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr("os.makedirs", refuse)
    assert start() == start() == (1001, False)


def test_a_full_disk_neither_stops_a_run_nor_revives_old_code(start, tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    start()
    (tmp_path / "sample.py").write_text(SOURCE.format(2))
    monkeypatch.setattr(IndexDataCacheFile, "_save_data", refuse)
    assert start() == start() == (3, False)
