"""What the two-factor models share: from a change of variables to MPDATA on a ladder of grids.

A model states the drift and diffusion of two variables, with time in units of the maturity, and
lays them on evenly spaced coordinates (x, y).
"""

import math
import os
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import RectBivariateSpline

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.options import Option, plain_payoff
from mpdata_pricing.finance.payoffs import Call, Put
from mpdata_pricing.pricing.refinement import Sample, fineness, lift_for
from mpdata_pricing.pricing.two_factor.flux_form import Term, Terms, flux_form
from mpdata_pricing.transport.edges import geometric
from mpdata_pricing.transport.plane import Medium, Plane
from mpdata_pricing.transport.plane.halo import Edges
from mpdata_pricing.transport.scheme import MPDATA

CELLS_PER_THREAD = 15_000  # with fewer, handing the work over costs more than it saves


@dataclass(frozen=True)
class Axis:
    """A coordinate's range, and its cell size at level 0.

    It has a node at `anchor`; with no anchor, its outer faces are at the ends of the range.
    """

    low: float
    high: float
    cell: float
    anchor: float | None = 0.0

    def nodes(self, level: int) -> Array:
        """The centres of the cells."""
        if self.anchor is None:
            count = round(2 * math.ceil((self.high - self.low) / self.cell / 2) * fineness(level))
            return self.low + (self.high - self.low) * (np.arange(count) + 0.5) / count
        cell = self.cell / fineness(level)
        first, last = ((end - self.anchor) / cell for end in (self.low, self.high))
        return self.anchor + cell * np.arange(math.floor(first), math.ceil(last) + 1)


@dataclass(frozen=True, eq=False)
class Sheet:
    """psi on a grid at `time`. It is smooth on each side of x = `crease`."""

    x: Array
    y: Array
    psi: Array
    time: float
    crease: float | None

    def at(self, x: Array, y: Array) -> Array:
        """psi between the nodes."""
        below, above = self._splines[0], self._splines[-1]
        return np.where(x < (self.crease or 0.0), below.ev(x, y), above.ev(x, y))

    @cached_property
    def _splines(self) -> list[RectBivariateSpline]:
        split = 0 if self.crease is None else int(np.abs(self.x - self.crease).argmin())
        creased = 5 <= split < len(self.x) - 5
        dy = self.y[1] - self.y[0]
        box = [None, None, self.y[0] - dy, self.y[-1] + dy]  # the spot may lie on the outer face
        return [
            RectBivariateSpline(self.x[side], self.y, self.psi[side], bbox=box, kx=5, ky=5)
            for side in ([np.s_[: split + 1], np.s_[split:]] if creased else [np.s_[:]])
        ]


class PlaneModel(ABC):
    """The `Model` of a two-factor contract. A solution is the sheet today and one step later."""

    factor: str  # the name of the second factor
    axes: tuple[Axis, Axis]
    crease: float | None = None
    scheme = MPDATA

    def __init__(self, option: Option, spot: float, second: float, rate: float) -> None:
        self.payoff, self.maturity = plain_payoff(option), option.maturity
        self.american = option.exercise == "american"
        self.smooth = not self.american
        self.convex = type(self.payoff) in (Call, Put)  # in the first spot
        self.spot, self.second, self.rate = spot, second, rate

    def variables(self, x: Array, y: Array) -> tuple[Array, Array]:
        """The model's own variables at these coordinates; the same, unless it stretches them."""
        return x, y

    @abstractmethod
    def coefficients(self, first: Array, second: Array) -> Terms:
        """The drifts and the diffusion tensor of those variables."""

    @abstractmethod
    def paid(self, x: Array, y: Array, time: float) -> Array:
        """psi if the option is exercised at `time`."""

    @abstractmethod
    def terminal(self, x: Array, y: Array) -> Array:
        """psi at maturity, averaged around the nodes whose coordinates are `x` and `y`."""

    @abstractmethod
    def locate(self, spots: Array, seconds: Array, time: float) -> tuple[Array, Array, Term]:
        """The coordinates of these states of the market, and the value of a unit of psi there."""

    @abstractmethod
    def spot_reach(self) -> float:
        """How far ln(spot) can move and stay well inside the grid."""

    @abstractmethod
    def second_range(self) -> tuple[float, float]:
        """The values of the second factor that are worth showing."""

    def edges(self, x: Array, y: Array) -> Edges:
        """Edges that continue psi linearly in the model's variables."""
        x_gaps, y_gaps = map(np.diff, self.padded_variables(x, y))
        ratios = (
            g[outer] / g[inner] for g in (x_gaps, y_gaps) for outer, inner in ((0, 1), (-1, -2))
        )
        low_x, high_x, low_y, high_y = (geometric(float(ratio)) for ratio in ratios)
        return low_x, high_x, low_y, high_y

    def padded_variables(self, x: Array, y: Array) -> tuple[Array, Array]:
        """The variables at the nodes, and at one more beyond each edge."""
        x, y = (np.pad(nodes, 1, mode="reflect", reflect_type="odd") for nodes in (x, y))
        return self.variables(x, y)

    def least_value(self, spots: Array, seconds: Array) -> Term:
        """What no value can be below; extrapolation might otherwise undershoot it."""
        return self.payoff(spots) if self.american else 0.0

    def value(self, sheet: Sheet, spots: Array, seconds: Array) -> Array:
        """The option's value at these states of the market."""
        x, y, unit = self.locate(spots, seconds, sheet.time)
        return sheet.at(*np.broadcast_arrays(x, y)) * unit

    def medium(self, x: Array, y: Array) -> Medium:
        """The equation in flux form, on a grid."""
        return flux_form(self.coefficients, *self.padded_variables(x, y))

    @cached_property
    def _coarsest(self) -> tuple[int, int]:
        """The cells and the steps of level 0; a multiple of 4, so that every level's are whole."""
        x, y = (axis.nodes(0) for axis in self.axes)
        steps = self.coarsest_steps(self.medium(x, y).stable_steps(lifted=True))
        return len(x) * len(y), 4 * math.ceil(steps / 4)

    def coarsest_steps(self, stable: int) -> int:
        """The steps to take at level 0, given the fewest that are `stable`."""
        return stable

    def work(self, level: int) -> int:
        """Cells times steps at this level, to within a few cells at the edges."""
        return round(math.prod(self._coarsest) * fineness(level) ** 4)

    def sample(self, level: int) -> Sample[tuple[Sheet, Sheet]]:
        """Run MPDATA at this level."""
        x, y = (axis.nodes(level) for axis in self.axes)
        medium, terminal = self.medium(x, y), self.terminal(x, y)
        # Part of the error is first order in dt, so dt follows dx^2 even where it need not.
        steps = max(
            medium.stable_steps(lifted=True), round(self._coarsest[1] * fineness(level) ** 2)
        )
        if self.american:
            terminal = np.maximum(terminal, self.paid(x[:, None], y[None, :], 1.0))
        lift = lift_for(terminal) * float(terminal.max())
        threads = min(_usable_cores(), terminal.size // CELLS_PER_THREAD)
        plane = Plane(
            terminal + lift,
            medium,
            1 / steps,
            scheme=self.scheme,
            edges=self.edges(x, y),
            conservative=False,
            threads=1 if self.american else threads,
        )
        sheets = []
        for start, stop in ((steps, 1), (1, 0)):
            if self.american:
                for remaining in range(start - 1, stop - 1, -1):
                    plane.advance(1)
                    floor = self.paid(x[:, None], y[None, :], remaining / steps) + lift
                    np.maximum(plane.field, floor, out=plane.field)
            else:
                plane.advance(start - stop)
            sheets.append(Sheet(x, y, plane.field - lift, stop / steps, self.crease))
        later, today = sheets
        if not np.isfinite(today.psi).all():
            return Sample(math.nan, (today, later))
        price = self.value(today, np.array(self.spot), np.array(self.second))
        return Sample(float(price), (today, later), math.ulp(lift) * steps)


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
