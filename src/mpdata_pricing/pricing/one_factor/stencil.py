"""Value and derivatives between nodes, from a polynomial that does not cross a kink."""

from collections.abc import Iterable

import numpy as np

from mpdata_pricing.arrays import Array

POINTS = 5


def stencil(nodes: Array, kinks: Iterable[float] = ()) -> tuple[slice, Array]:
    """The nodes to use, and the weights that give the value and two derivatives at zero."""
    dx, first, last = nodes[1] - nodes[0], 0, len(nodes) - 1
    centre = -nodes[0] / dx
    for kink in kinks:
        position = (kink - nodes[0]) / dx
        if position < centre + 1e-6:
            first = max(first, int(np.ceil(position - 1e-6)))
        else:
            last = min(last, int(position + 1e-6))
    start = max(first, min(round(centre) - POINTS // 2, last + 1 - POINTS))
    used = slice(start, max(start + 1, min(start + POINTS, last + 1)))
    inverse = np.linalg.inv(np.vander(nodes[used] / dx, increasing=True))[:3]
    weights = np.zeros((3, inverse.shape[1]))
    weights[: len(inverse)] = inverse
    return used, weights * [[1.0], [1 / dx], [2 / dx**2]]
