"""Compiled kernels for the image, so that a container does not compile them at every start.

    python kernels.py build          compiles them into the folder of this file
    python kernels.py run COMMAND    runs a command with the best that this processor can use

Code for the processor that built the image might not run on the next one. So it is built for two
standard levels of x86-64, and any other processor compiles its own.
"""

import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

BUILT = Path(__file__).with_name("cache")

_V3 = "avx avx2 bmi bmi2 cx16 f16c fma lzcnt movbe popcnt sse4.1 sse4.2 ssse3 xsave"
_V4 = f"{_V3} avx512bw avx512cd avx512dq avx512f avx512vl"
LEVELS = {"x86-64-v4": _V4.split(), "x86-64-v3": _V3.split()}  # best first


def target(level: str) -> dict[str, str]:
    features = ",".join(f"+{feature}" for feature in LEVELS[level])
    return {"NUMBA_CPU_NAME": level, "NUMBA_CPU_FEATURES": features}


def best_target(features: dict[str, bool]) -> dict[str, str]:
    fitting = (level for level, needed in LEVELS.items() if all(map(features.get, needed)))
    return next(map(target, fitting), {})


def own_features() -> dict[str, bool]:
    from llvmlite import binding

    try:
        return dict(binding.get_host_cpu_features())
    except RuntimeError:
        return {}


def build() -> None:
    """One run shows which types each kernel takes. Other levels are then compiled, but not run."""
    os.environ.update(best_target(own_features()), NUMBA_CACHE_DIR=str(BUILT))
    from collective_memory.core.kernels.compiler import KERNELS
    from collective_memory.core.live.warm_up import warm_up

    warm_up()
    signatures = pickle.dumps([kernel.signatures for kernel in KERNELS])
    for level in LEVELS if "sse2" in own_features() else ():
        command = [sys.executable, __file__, "compile"]
        subprocess.run(command, input=signatures, env=os.environ | target(level), check=True)


def compile_given() -> None:
    import collective_memory.core.live.warm_up  # noqa: F401
    from collective_memory.core.kernels.compiler import KERNELS

    for kernel, signatures in zip(KERNELS, pickle.load(sys.stdin.buffer), strict=True):
        for signature in signatures:
            kernel.compile(signature)


def run(*command: str) -> None:
    """Numba reads only a cache that it can write to, so it gets a copy."""
    try:
        shutil.copytree(BUILT, os.environ["NUMBA_CACHE_DIR"], dirs_exist_ok=True)
    except OSError as error:
        print(f"The engine must be compiled, since it cannot be copied: {error}", file=sys.stderr)
    os.execvpe(command[0], command, best_target(own_features()) | os.environ)


if __name__ == "__main__":
    actions = {"build": build, "compile": compile_given, "run": run}
    actions[sys.argv[1]](*sys.argv[2:])
