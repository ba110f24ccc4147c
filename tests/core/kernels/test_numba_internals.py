import errno
import os
import runpy
import sys
from types import ModuleType, SimpleNamespace

import numba
import numpy as np
import pytest
from numba.core.caching import IndexDataCacheFile

from collective_memory.core.kernels.numba_internals import WITHOUT_RUNTIME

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


def test_the_cache_follows_the_contents_of_every_file_and_no_date(start, tmp_path, monkeypatch):
    def write_helper(amount):
        (tmp_path / "helper.py").write_text(f"AMOUNT = {amount}")
        os.utime(tmp_path / "helper.py", (0, 0))
        monkeypatch.setitem(sys.modules, "helper", SimpleNamespace(AMOUNT=amount))

    (tmp_path / "sample.py").write_text("from helper import AMOUNT" + SOURCE.format("AMOUNT"))
    write_helper(5)
    assert start() == (6, False)
    os.utime(tmp_path / "sample.py", (1, 1))
    assert start() == (6, True)
    write_helper(7)
    assert [start(), start()] == [(8, False), (8, True)]


def test_numba_still_compiles_without_its_runtime():
    with pytest.raises(Exception, match="NRT"):
        numba.njit(**WITHOUT_RUNTIME)(lambda: np.zeros(3).sum())()
