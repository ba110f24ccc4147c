import shutil
import subprocess
import sys
import sysconfig
import zipfile

import pytest

from support.servers import ROOT, Server, free_port, get

FOLDERS = ("app", "assets", "core")


@pytest.fixture
def checkout(tmp_path):
    for name in FOLDERS:
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("*.d.ts"))
    for name in "pyproject.toml", "README.md":
        shutil.copy(ROOT / name, tmp_path)
    return tmp_path


def test_the_wheel_holds_every_file_under_one_name(checkout):
    build = "from setuptools.build_meta import build_wheel; build_wheel('dist')"
    subprocess.run([sys.executable, "-c", build], cwd=checkout, check=True, capture_output=True)
    (wheel,) = checkout.glob("dist/*.whl")
    packed = {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info" not in name}
    files = (path for name in FOLDERS for path in (checkout / name).rglob("*") if path.is_file())
    wanted = [path for path in files if not {"__pycache__", "pictures"} & set(path.parts)]
    assert packed == {f"collective_memory/{p.relative_to(checkout).as_posix()}" for p in wanted}


def test_a_bare_checkout_serves(checkout):
    # -S skips the .pth file through which this project is installed; the dependencies remain.
    port = free_port()
    command = [sys.executable, "-S", "-m", "panel", "serve", "app", "--address", "127.0.0.1"]
    libraries = sysconfig.get_path("purelib")
    with Server(
        [*command, "--port", str(port)], port, cwd=checkout, PYTHONPATH=libraries
    ) as server:
        assert "Social pressure" in get(server.url).read().decode()
