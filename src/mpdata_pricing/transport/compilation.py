"""How the solver is compiled and cached.

Nothing is reordered: each cell gets the same IEEE operations in the same order, so results do not
depend on vector width or thread count.
"""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

# A test for division by zero would stop vectorisation. Compiled code allocates nothing, so it
# does without Numba's reference counting, which costs time both to compile and to run.
_FLAGS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}

_SOURCES = b"".join(map(Path.read_bytes, sorted(Path(__file__).parent.rglob("*.py"))))


def jitable(function: Function) -> Function:
    """Let compiled code call `function`."""
    return register_jitable(**_FLAGS)(function)


def inlined(function: Function) -> Function:
    """The same, with no call left: on a short line, handing arrays over would outlast the loop."""
    return register_jitable(forceinline=True, **_FLAGS)(function)


@register_jitable(fastmath={"contract"}, **_FLAGS)
def fused(a: float, b: float, c: float) -> float:
    """a * b + c, as one instruction where the processor has it."""
    return a * b + c


def kernel(function: Function) -> Function:
    """Compile `function` on first use, without the GIL, and cache it on disk.

    Numba notices edits only to the file of the function itself. It names its cache files after the
    function, so a digest in that name makes an edit to a callee count too, wherever the cache is.
    """
    own = Path(function.__code__.co_filename).read_bytes()
    function.__qualname__ += "_" + hashlib.sha256(_SOURCES + own).hexdigest()[:16]
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, **_FLAGS)(function))
    except RuntimeError:  # there is nowhere to write
        return cast(Function, numba.njit(nogil=True, **_FLAGS)(function))
