"""The kernels that the image brings. No container is needed for this part of it."""

import os
import runpy
import shutil
import subprocess
import sys

import pytest

from support.servers import ROOT

SCRIPT = ROOT / ".docker" / "kernels.py"
USE = """
from collective_memory.core import Parameters, Scenario, load_scenario
from collective_memory.core.kernels.compiler import KERNELS
from collective_memory.core.live.warm_up import warm_up
warm_up()
assert all(kernel.signatures for kernel in KERNELS)
for name in "echo-chambers", "topics", "house-votes", "pictures":
    load_scenario(name).run()
assert all(len(kernel.signatures) == 1 for kernel in KERNELS)
print(load_scenario("periodic").run().m[-1, 2])
"""


def test_a_processor_gets_only_code_that_it_can_run():
    script = runpy.run_path(str(SCRIPT))
    best, levels = script["best_target"], script["LEVELS"]
    full = dict.fromkeys(levels["x86-64-v4"], True)
    assert best(full)["NUMBA_CPU_NAME"] == "x86-64-v4"
    assert best(full | {"avx512vl": False})["NUMBA_CPU_NAME"] == "x86-64-v3"
    assert best(full | {"fma": False}) == best({"neon": True}) == {}


@pytest.mark.slow
def test_what_was_built_is_used_and_anything_else_is_compiled_with_progress(tmp_path):
    script = shutil.copy(SCRIPT, tmp_path)
    subprocess.run([sys.executable, script, "build"], check=True)

    def use(**settings):
        command = [sys.executable, script, "run", sys.executable, "-W", "ignore", "-c", USE]
        settings = os.environ | settings | {"NUMBA_CACHE_DIR": str(tmp_path / "copy")}
        done = subprocess.run(command, env=settings, capture_output=True, text=True)
        assert float(done.stdout or 0) > 0.98, done.stderr
        return done.stderr

    assert use() == ""
    assert "part 1 of" in use(NUMBA_CPU_NAME="generic", NUMBA_CPU_FEATURES="")
