"""The decorators that compile a kernel and cache it on disk.

numba only notices a change to the file that defines a function, not to what the function calls. A stale
kernel could prove a wrong distance, so the cache folder is named after all the kernel sources together.
"""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import config
from platformdirs import user_cache_dir

Function = TypeVar("Function", bound=Callable[..., Any])


def _cache_folder() -> Path:
    here = Path(__file__).parent
    digest = hashlib.sha256(numba.__version__.encode())
    for source in (*sorted(here.glob("*.py")), here.parent / "fields.py"):
        digest.update(source.read_bytes())
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_dir("qthunt")
    return Path(root) / f"kernels-{digest.hexdigest()[:16]}"


# numba compiles a function anew for each constant that it is called with, unless the constant is wrapped in this.
int64 = cast(Callable[[Any], int], np.int64)

CACHE_FOLDER = _cache_folder()
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    users_folder, config.CACHE_DIR = config.CACHE_DIR, str(CACHE_FOLDER)
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    finally:
        config.CACHE_DIR = users_folder


def helper(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def hot(function: Function) -> Function:
    """Compile a helper that allocates nothing, without the atomic reference counts on its arrays."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, _nrt=False, **_OPTIONS)(function))


def inline(function: Function) -> Function:
    """Compile a `hot` helper into each of its callers."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, _nrt=False, forceinline=True, **_OPTIONS)(function))
