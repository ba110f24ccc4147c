import os

import pytest
from hypothesis import settings

from support.servers import Server, find_program

# For the workers and servers that start from here: the tests already fill the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Without bytecode, each of those processes would spend seconds on compiling its libraries.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


def pytest_xdist_auto_num_workers():
    """One more than there are cores, since a test often waits for its server or its browser."""
    return (os.cpu_count() or 1) + 1


def pytest_collection_modifyitems(items):
    """The long files go first, so that no worker is left with one at the end."""
    items.sort(key=lambda item: "new_page" not in item.fixturenames)


@pytest.fixture(scope="session")
def hosted():
    """One `collective-memory serve` for all tests that need no limits of their own."""
    with Server.hosted() as running:
        yield running
        assert "Traceback" not in running.log


@pytest.fixture(scope="session")
def missing():
    """Skip for want of a program, except in CI, where nothing may be skipped."""
    return pytest.fail if os.environ.get("CI") else pytest.skip


@pytest.fixture
def nginx_program(missing):
    return find_program("nginx") or missing("nginx is not installed")
