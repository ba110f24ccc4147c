import os

import pytest
from hypothesis import settings

from support.servers import find_program

# For the workers and servers that start from here: the tests already fill the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def missing():
    """Skip for want of a program, except in CI, where nothing may be skipped."""
    return pytest.fail if os.environ.get("CI") else pytest.skip


@pytest.fixture
def nginx_program(missing):
    return find_program("nginx") or missing("nginx is not installed")
