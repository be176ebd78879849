"""The parts of the paper's step in plain NumPy, for the schemes that change one of them."""

from collections.abc import Callable

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.transport.formulae import EPSILON

Pad = Callable[[Array, int], Array]


def velocities(psi: Array, courant: float, diffusion: float, pad: Pad) -> Array:
    """The wind plus the pseudo-velocity, at each face and at one more beyond each edge."""
    wide = np.maximum(pad(psi, 2), 0.0)  # an edge may extend the field below zero
    return courant - 2 * diffusion * np.diff(wide) / (wide[1:] + wide[:-1] + EPSILON)


def upwind_pass(psi: Array, courant: Array, pad: Pad) -> Array:
    """`psi` after the first pass, given the `courant` number at each face."""
    old = np.maximum(pad(psi, 1), 0.0)
    return psi - np.diff(courant * np.where(courant > 0, old[:-1], old[1:]))


def limited(flux: Array, psi: Array, star: Array, pad: Pad) -> Array:
    """Cut a corrective `flux` so that each cell stays within its neighbours' range.

    The range is taken from `psi`, before the step, and from `star`, after its first pass.
    """
    old, new = np.maximum(pad(psi, 1), 0.0), np.maximum(pad(star, 1), 0.0)
    neighbours = np.array([old[:-2], psi, old[2:], new[:-2], star, new[2:]])
    top, bottom = neighbours.max(axis=0), neighbours.min(axis=0)
    rightward, leftward = np.maximum(flux, 0), np.maximum(-flux, 0)
    share_in = _repeat_ends((top - star) / (rightward[:-1] + leftward[1:] + EPSILON))
    share_out = _repeat_ends((star - bottom) / (rightward[1:] + leftward[:-1] + EPSILON))
    shares = np.where(flux > 0, [share_out[:-1], share_in[1:]], [share_in[:-1], share_out[1:]])
    return flux * shares.min(axis=0, initial=1)


def _repeat_ends(cells: Array) -> Array:
    return np.concatenate([cells[:1], cells, cells[-1:]])
