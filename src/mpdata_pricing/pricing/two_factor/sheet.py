"""A ladder of grids on a plane, and a solution on one of them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import RectBivariateSpline

from mpdata_pricing.arrays import Array
from mpdata_pricing.pricing.refinement import fineness


@dataclass(frozen=True)
class Axis:
    """A coordinate's range, and its cell size at level 0.

    It has a node at `anchor`; with no anchor, it has one at each end of the range.
    """

    low: float
    high: float
    cell: float
    anchor: float | None = 0.0

    def nodes(self, level: int) -> Array:
        """The centres of the cells."""
        if self.anchor is None:
            gaps = 2 * math.ceil((self.high - self.low) / self.cell / 2 - 1e-9) * fineness(level)
            return np.linspace(self.low, self.high, round(gaps) + 1)
        cell = self.cell / fineness(level)
        first, last = ((end - self.anchor) / cell for end in (self.low, self.high))
        return self.anchor + cell * np.arange(math.floor(first), math.ceil(last) + 1)


def hat_averages(function: Callable[[Array], Array], nodes: Array, kinks: Array) -> Array:
    """The average of `function` around each node, for each row of sorted `kinks`.

    The weight is the node's hat function. Unlike a plain cell average, it keeps a jump's position
    as well as its size, which leaves a smooth second-order error to extrapolate away. The function
    gets points on four axes: Gauss's two, the rows, the gaps between nodes, and a gap's pieces.
    """
    step = nodes[1] - nodes[0]
    starts = np.append(nodes[0] - step, nodes)[:, None]
    cuts = np.clip((kinks[:, None] - starts) / step, 0, 1)
    widths = np.diff(cuts, prepend=0, append=1)
    points = widths.cumsum(-1) - np.multiply.outer(0.5 + np.array([-1, 1]) / 12**0.5, widths)
    masses = function(starts + step * points) * widths / 2
    ahead, behind = ((masses * share).sum((0, -1)) for share in (points, 1 - points))
    return np.asarray(ahead[:, :-1] + behind[:, 1:])


@dataclass(frozen=True, eq=False)
class Sheet:
    """psi on a grid at `time`. It is smooth on each side of x = `crease`."""

    x: Array
    y: Array
    psi: Array
    time: float
    crease: float | None
    exercised: NDArray[np.bool_]

    def at(self, x: Array, y: Array) -> Array:
        """psi between the nodes."""
        below, above = self._splines[0], self._splines[-1]
        return np.where(x < (self.crease or 0.0), below.ev(x, y), above.ev(x, y))

    def exercised_around(self, x: Array, y: Array) -> NDArray[np.int64]:
        """How many of the four nodes around each of these points are exercised."""
        i, j = np.searchsorted(self.x[1:-1], x), np.searchsorted(self.y[1:-1], y)
        corners = [self.exercised[i + p, j + q] for p, q in np.ndindex(2, 2)]
        return np.asarray(np.count_nonzero(corners, axis=0))

    @cached_property
    def _splines(self) -> list[RectBivariateSpline]:
        split = 0 if self.crease is None else int(np.abs(self.x - self.crease).argmin())
        creased = 5 <= split < len(self.x) - 5
        return [
            RectBivariateSpline(self.x[side], self.y, self.psi[side], kx=5, ky=5)
            for side in ([np.s_[: split + 1], np.s_[split:]] if creased else [np.s_[:]])
        ]
