"""`advect()`: the solver's kernels for any field on a line or a plane, with its input checked."""

import warnings
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from mpdata_pricing.arrays import Array
from mpdata_pricing.transport import symptoms
from mpdata_pricing.transport.equation import Equation
from mpdata_pricing.transport.line import FEWEST_CELLS
from mpdata_pricing.transport.scheme import MPDATA, Scheme
from mpdata_pricing.transport.stability import ROUND_OFF, Winds, check_stable
from mpdata_pricing.validation import is_list, non_negative, one_of

EDGES = ("zero-gradient", "zero", "periodic")
MOST_STEPS = 10**12  # They take hours on the smallest line, and the kernels' counters hold them.


def advect(
    field: ArrayLike,
    courant: ArrayLike | tuple[ArrayLike, ArrayLike],
    steps: int,
    *,
    diffusion: float = 0.0,
    scheme: Scheme = MPDATA,
    edges: str = "zero-gradient",
) -> Array:
    """Return a new array: `field` after `steps` steps of d(psi)/dt + div(u psi) = nu div grad psi.

    `courant` is u dt / dx, positive toward higher indices. For a line of n cells it is a number, or
    an array of the n + 1 faces. For a plane it is a pair of numbers, or of arrays with the shapes
    (nx + 1, ny) and (nx, ny + 1). `diffusion` is nu dt / dx^2. The field may change sign.

    Through `edges` that are "zero-gradient" the wind brings in the edge's own value, through "zero"
    ones nothing, and "periodic" ones are joined. An unstable step raises a `ValueError`. A result
    that may be noise, or that an edge has fed, comes with a `RuntimeWarning`.
    """
    psi = _real_array("field", field)
    if psi.ndim not in (1, 2) or min(psi.shape) < FEWEST_CELLS:
        raise ValueError(
            f"field has shape {psi.shape}: it must be a line or a plane, with {FEWEST_CELLS} cells "
            "or more each way"
        )
    if isinstance(steps, bool) or not isinstance(steps, Integral) or not 0 <= steps <= MOST_STEPS:
        raise ValueError(f"steps={steps!r} must be a whole number from 0 to {MOST_STEPS:.0e}")
    if not isinstance(scheme, Scheme):
        raise ValueError(f"scheme={scheme!r} must be a Scheme, such as MPDATA or UPWIND")
    one_of("edges", edges, EDGES)
    if is_list(diffusion):
        raise ValueError(
            "diffusion must be one number, for all cells and both axes: it cannot be an array or a "
            "pair. PyMPDATA takes one for each axis"
        )
    diffusion = non_negative("diffusion", diffusion)
    winds = _winds(courant, psi.shape, periodic=edges == "periodic")
    uniform = all(wind.size == 1 for wind in winds)
    if scheme.monotone and not (uniform and psi.ndim == 1):
        raise ValueError("monotone=True works only on a line with a constant wind: use MPDATA")
    doubtful = check_stable(winds, diffusion, scheme)
    if steps == 0:
        return psi.copy()

    equation, steps = Equation(winds, diffusion, scheme, edges), int(steps)
    with np.errstate(over="ignore", invalid="ignore"):
        result = equation.stepped(psi, steps)
        if not np.isfinite(result).all():
            raise ValueError("the field has grown beyond floating point: give it in a larger unit")
        fed = symptoms.is_fed(equation, psi, result, steps)
        noisy = symptoms.is_noisy(psi, result, doubtful)
        noisy = noisy or symptoms.is_combed(equation, psi, result, steps)
    if fed:
        warnings.warn(
            "much of the result came in through a zero-gradient edge, where the wind keeps "
            "bringing in the edge's own value: use edges='zero' if nothing should enter",
            RuntimeWarning,
            stacklevel=2,
        )
    if noisy:
        warnings.warn(
            "courant and diffusion are at the limit of stability, where a field can break into "
            "noise, and a narrow peak into a comb: halve both, and take twice the steps",
            RuntimeWarning,
            stacklevel=2,
        )
    return result


def _real_array(name: str, value: object) -> Array:
    """Return `value` as an array of floats, if it holds finite real numbers only."""
    if np.ma.is_masked(value):
        raise ValueError(f"{name} has masked entries: fill them")
    try:
        array = np.asarray(value).astype(float, casting="same_kind", copy=False)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must hold real numbers: {error}") from error
    if not np.isfinite(array).all():
        raise ValueError(f"{name} holds {array[~np.isfinite(array)][0]}: it must be finite")
    return array


def _winds(courant: object, shape: tuple[int, ...], periodic: bool) -> Winds:
    """Check the user's `courant` against a field's `shape`, and return it as `Winds`."""
    if len(shape) == 1:
        given = {"courant": courant}
    elif is_list(courant) and len(courant) == 2:
        given = {f"courant[{axis}]": wind for axis, wind in enumerate(courant)}
    else:
        raise ValueError("on a plane, courant must be a pair: a number or an array for each axis")
    winds = []
    for axis, (name, value) in enumerate(given.items()):
        wind = _real_array(name, value)
        faces = tuple(cells + (other == axis) for other, cells in enumerate(shape))
        if wind.shape not in ((), faces):
            raise ValueError(
                f"{name} has shape {wind.shape}: for a field of shape {shape} it must be a number, "
                f"or have a value at each face, in the shape {faces}"
            )
        if wind.min() == wind.max():
            wind = np.full((1,) * len(shape), wind.min())
        elif periodic and np.abs(wind.take(0, axis) - wind.take(-1, axis)).max() > ROUND_OFF:
            raise ValueError(
                f"{name} differs between its first and last faces, which edges='periodic' makes "
                "one and the same"
            )
        winds.append(wind)
    return tuple(winds)
