"""What a scheme's file works with: its types, and ghost cells that continue the field."""

from collections.abc import Callable

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.transport.compilation import inlined
from mpdata_pricing.transport.edges import Edge

Edges = tuple[Edge, Edge]  # the low one and the high one
# What a file's `stepper` returns. Given the field and a number of steps, it returns the new field.
Steps = Callable[[Array, int], Array]


@inlined
def fill_ghosts(padded: Array, ghosts: int, edges: Edges) -> None:
    """Fill this many ghost cells at each end of `padded`, from the cells inside them.

    Each difference beyond an edge is a multiple of the one before: 0 times at a flat edge.
    """
    for low in range(ghosts - 1, -1, -1):
        high = len(padded) - 1 - low
        padded[low] = padded[low + 1] + edges[0][0] * (padded[low + 1] - padded[low + 2])
        padded[high] = padded[high - 1] + edges[1][0] * (padded[high - 1] - padded[high - 2])


def pad(psi: Array, cells: int, edges: Edges) -> Array:
    """Return `psi` with this many more `cells` at each end, as `fill_ghosts` continues it."""
    padded = np.empty(len(psi) + 2 * cells)
    padded[cells : len(padded) - cells] = psi
    fill_ghosts(padded, cells, edges)
    return padded
