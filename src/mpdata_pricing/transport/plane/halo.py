"""The layout of the plane in memory, and its ghost cells.

The plane is a flat array of rows, one for each x, with `HALO` ghost cells around it and a spare
row at each end. Each pass is then one loop over any number of rows; what it leaves in the ghost
cells is overwritten. Face `k` of a direction lies between cell `k` and the next in that direction.
"""

from typing import Any

from numba import uint64

from mpdata_pricing.arrays import Array
from mpdata_pricing.transport import formulae as f
from mpdata_pricing.transport.compilation import jitable
from mpdata_pricing.transport.edges import Edge

HALO = 2
TOP = HALO + 1  # rows ahead of the first inner one

Edges = tuple[Edge, Edge, Edge, Edge]  # low x, high x, low y, high y
Shape = tuple[int, int]  # the inner rows, and the width with the ghost cells
Strip = tuple[int, int]  # the inner rows from one number up to another
Span = Any  # a range of unsigned 64-bit indices


@jitable
def behind(strip: Strip, lag: int, shape: Shape) -> Strip:
    """A strip moved back by `lag` rows, except that it stays joined to an edge of the plane."""
    start, stop = strip
    rows, _ = shape
    new_start = start - lag if start > 0 else 0
    new_stop = stop - lag if stop < rows else stop
    return new_start, new_stop


@jitable
def span(strip: Strip, shape: Shape, before: int, after: int) -> Span:
    """A strip's flat indices, with `before` and `after` ghost rows where it meets an edge in x."""
    (start, stop), (rows, width) = strip, shape
    first = start if start > 0 else -before
    last = stop if stop < rows else rows + after
    return range(uint64((TOP + first) * width), uint64((TOP + last) * width))


@jitable
def _extend_row(psi: Array, edge: int, inward: int, width: int, weights: Edge) -> None:
    """Fill the ghost row outside the row that starts at `edge`; `inward` leads to the next row."""
    ghost, first = psi[edge - inward :], psi[edge:]
    second, third = psi[edge + inward :], psi[edge + 2 * inward :]
    for j in range(width):
        ghost[j] = f.extrapolated(weights, first[j], second[j], third[j])


@jitable
def fill_halo(psi: Array, strip: Strip, shape: Shape, edges: Edges) -> None:
    """Extrapolate a strip of the field into its ghost cells, corners included."""
    (start, stop), (rows, width) = strip, shape
    for i in range(TOP + start, TOP + stop):
        row = psi[i * width : (i + 1) * width]
        for j in range(HALO - 1, -1, -1):
            k = width - 1 - j
            row[j] = f.extrapolated(edges[2], row[j + 1], row[j + 2], row[j + 3])
            row[k] = f.extrapolated(edges[3], row[k - 1], row[k - 2], row[k - 3])
    for i in range(HALO):
        if start == 0:
            _extend_row(psi, (TOP - i) * width, width, width, edges[0])
        if stop == rows:
            _extend_row(psi, (TOP + rows - 1 + i) * width, -width, width, edges[1])


@jitable
def surround(array: Array, top: int, left: int, strip: Strip, shape: Shape, copy: bool) -> None:
    """Fill the ring of cells around the block from (`top`, `left`) to the last inner cell.

    The ring gets a `copy` of the block's nearest values, or else ones, which as the limiter's
    shares set no limit. Only the part of the ring beside `strip` is written.
    """
    (start, stop), (rows, width) = strip, shape
    bottom, right = TOP + rows - 1, width - HALO - 1
    for i in range(TOP + start if start else top, TOP + stop):
        array[i * width + left - 1] = array[i * width + left] if copy else 1.0
        array[i * width + right + 1] = array[i * width + right] if copy else 1.0
    for reached, outer, inner in ((start == 0, top - 1, top), (stop == rows, bottom + 1, bottom)):
        ring, block = array[outer * width :], array[inner * width :]
        for j in range(width if reached else 0):
            ring[j] = block[j] if copy else 1.0


@jitable
def zero_at_edges(faces: Array, direction: int, strip: Strip, shape: Shape) -> None:
    """Zero those of a strip's `faces` in one `direction` that lie on an edge of the plane."""
    (start, stop), (rows, width) = strip, shape
    if direction == 1:
        for i in range(TOP + start, TOP + stop):
            faces[i * width + HALO - 1] = faces[(i + 1) * width - HALO - 1] = 0.0
        return
    for reached, row in ((start == 0, TOP - 1), (stop == rows, TOP + rows - 1)):
        for j in range(width if reached else 0):
            faces[row * width + j] = 0.0
