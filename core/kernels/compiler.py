"""How kernels are compiled, and the arrays that they take."""

import math
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from .numba_internals import WITHOUT_RUNTIME, cache_on_disk

F32: TypeAlias = NDArray[np.float32]
F64: TypeAlias = NDArray[np.float64]
I8: TypeAlias = NDArray[np.int8]
I64: TypeAlias = NDArray[np.int64]
U32: TypeAlias = NDArray[np.uint32]

Function = TypeVar("Function", bound=Callable[..., object])

CACHE_LINE = 64
KERNELS: list[Any] = []  # of the modules imported so far

_OPTIONS = {"nogil": True, "error_model": "numpy", **WITHOUT_RUNTIME}


def kernel(function: Function) -> Function:
    """Compile an entry point: it releases the GIL and is cached on disk where possible."""
    compiled = numba.njit(**_OPTIONS)(function)
    cache_on_disk(compiled)
    KERNELS.append(compiled)
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """Compile a helper into the kernels that call it."""
    compiler = numba.njit(
        forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS
    )
    return cast(Function, compiler(function))


def aligned_zeros(*shape: int) -> F32:
    """Zeros that start on a cache line, so that no vector load straddles two."""
    size = math.prod(shape)
    memory = np.zeros(size + CACHE_LINE // 4, np.float32)
    start = -memory.ctypes.data % CACHE_LINE // 4
    return memory[start : start + size].reshape(shape)
