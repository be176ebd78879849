"""The grid of one leg: the time between two dates of a contract.

Its nodes are evenly spaced in a coordinate y. The market's model stretches that into
z = ln(S / spot) - motion t, so a grid with a `motion` follows the drift.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.pricing.refinement import fineness

FEWEST_CELLS = 8  # to either side of the spot, and between two barriers


class Slab(NamedTuple):
    """A span of time that is crossed in equal steps."""

    start: float
    end: float
    steps: int


@dataclass(frozen=True)
class Leg:
    """From y = `low` to `high`, with a node at `anchor`. An end may be a wall, which absorbs.

    `cell` and the steps are those of level 0. The steps are multiples of 4, so that those of
    every level are whole.
    """

    start: float
    end: float
    low: float
    high: float
    cell: float
    motion: float
    anchor: float = 0.0
    walls: tuple[bool, bool] = (False, False)
    slabs: tuple[Slab, ...] = ()

    def nodes(self, level: int) -> Array:
        """The y of each node."""
        cell = self.cell / fineness(level)
        first, last = (self.low - self.anchor) / cell, (self.high - self.anchor) / cell
        return self.anchor + cell * np.arange(math.floor(first + 1e-6), math.ceil(last - 1e-6) + 1)

    def slabs_back(self, level: int, *, split: bool) -> list[Slab]:
        """The slabs from the last to the first; if `split`, cut as finely as the cells are."""
        more = fineness(level) ** 2
        if not split:
            return [Slab(start, end, round(steps * more)) for start, end, steps in self.slabs[::-1]]
        pieces = round(2 * fineness(level))
        return [
            Slab(
                start + (end - start) * k / pieces, start + (end - start) * (k + 1) / pieces, steps
            )
            for start, end, coarsest in reversed(self.slabs)
            for steps in [round(coarsest * more / pieces)]
            for k in reversed(range(pieces))
        ]


@dataclass(frozen=True, eq=False)
class Mesh:
    """A leg at one level. `prices` are those of its nodes today, or at any time if it is still."""

    leg: Leg
    y: Array
    z: Array
    prices: Array
    cell: float  # the spacing of y
    slabs: list[Slab]

    def x(self, time: float) -> Array:
        """ln(S / spot) at each node."""
        return self.z + self.leg.motion * time if self.leg.motion else self.z

    def prices_at(self, time: float) -> Array:
        """S at each node."""
        return self.prices * math.exp(self.leg.motion * time) if self.leg.motion else self.prices
