"""What the two-factor models share: from a change of variables to MPDATA on a ladder of grids.

A model states the drift and diffusion of two variables, with time in units of the maturity, and
lays them on evenly spaced coordinates (x, y).
"""

import copy
import math
import os
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Generic, Self, TypeVar

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.markets import BlackScholes, Heston, TwoAssets
from mpdata_pricing.finance.options import Option, plain_payoff
from mpdata_pricing.finance.payoffs import Call, Put
from mpdata_pricing.pricing.refinement import Sample, fineness, lift_for
from mpdata_pricing.pricing.two_factor.flux_form import Term, Terms, flux_form
from mpdata_pricing.pricing.two_factor.sheet import Axis, Sheet
from mpdata_pricing.transport.edges import geometric
from mpdata_pricing.transport.plane import Medium, Plane
from mpdata_pricing.transport.plane.halo import Edges
from mpdata_pricing.transport.scheme import MPDATA

CELLS_PER_THREAD = 15_000  # with fewer, handing the work over costs more than it saves

Market = TypeVar("Market", BlackScholes, Heston, TwoAssets)
Payments = Callable[[float], Array]  # psi if the option is exercised at a given time
Solution = tuple[Sheet, Sheet]  # today, and one step later


class PlaneModel(ABC, Generic[Market]):
    """The `Model` of a two-factor contract."""

    market: Market
    factor: str  # the name of the second factor
    axes: tuple[Axis, Axis]
    crease: float | None = None
    scheme = MPDATA
    caution = 1.0  # what the first error estimate is multiplied by
    weighted = False  # whether to take MPDATA's weighted form in y

    def __init__(self, option: Option, market: Market, spot: float, second: float) -> None:
        self.payoff, self.maturity = plain_payoff(option), option.maturity
        self.american = option.exercise == "american"
        self.smooth = not self.american
        self.convex = type(self.payoff) in (Call, Put)  # in the first spot
        self.spot, self.second = spot, second
        self.take(market)

    @abstractmethod
    def take(self, market: Market) -> None:
        """Keep the market, and what follows from its rate and its volatility."""

    def moved(self, market: Market) -> Self:
        """The model on the same grids, with the same steps, at another rate or volatility."""
        twin = copy.copy(self)
        twin._coarsest = self._coarsest
        twin.take(market)
        return twin

    def variables(self, x: Array, y: Array) -> tuple[Array, Array]:
        """The model's own variables at these coordinates; the same, unless it stretches them."""
        return x, y

    @abstractmethod
    def coefficients(self, first: Array, second: Array) -> Terms:
        """The drifts and the diffusion tensor of those variables."""

    @abstractmethod
    def payments(self, x: Array, y: Array) -> Payments:
        """What exercise pays at these coordinates."""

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

    def stride(self) -> float:
        """The move in ln(spot) of which the Greeks' bumps are shares: about two deviations."""
        return min(self.spot_reach(), 1.0)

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

    def growth(self, time: float) -> float:
        """What one unit of cash has grown to by this time."""
        return math.exp(self.market.rate * self.maturity * time)

    def exercise_value(self, spots: Array, seconds: Array) -> Array:
        """What exercise today would pay at these states of the market."""
        return self.payoff(spots)

    def value(self, sheet: Sheet, spots: Array, seconds: Array) -> Array:
        """The option's value at these states of the market."""
        x, y, unit = self.locate(spots, seconds, sheet.time)
        return sheet.at(*np.broadcast_arrays(x, y)) * unit

    def medium(self, x: Array, y: Array) -> Medium:
        """The equation in flux form, on a grid."""
        return flux_form(self.coefficients, *self.padded_variables(x, y), self.weighted)

    @cached_property
    def _coarsest(self) -> tuple[int, int]:
        """The cells and the steps of level 0; a multiple of 4, so that every level's are whole."""
        x, y = (axis.nodes(0) for axis in self.axes)
        steps = self.medium(x, y).stable_steps(lifted=True)
        return len(x) * len(y), 4 * math.ceil(steps / 4)

    def work(self, level: int) -> int:
        """Cells times steps at this level, to within a few cells at the edges."""
        return round(math.prod(self._coarsest) * fineness(level) ** 4)

    def sample(self, level: int) -> Sample[Solution]:
        """Run MPDATA at this level."""
        x, y = (axis.nodes(level) for axis in self.axes)
        medium, terminal = self.medium(x, y), self.terminal(x, y)
        # Part of the error is first order in dt, so dt follows dx^2 even where it need not.
        steps = max(
            medium.stable_steps(lifted=True), round(self._coarsest[1] * fineness(level) ** 2)
        )
        paid, exercised = self.payments(x[:, None], y[None, :]), np.zeros(terminal.shape, bool)
        if self.american:
            terminal = np.maximum(terminal, paid(1.0))
        size = float(np.abs(terminal).max()) or 1.0
        lift = lift_for(terminal / size) * size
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
                    np.maximum(plane.field, paid(remaining / steps) + lift, out=plane.field)
                floor = paid(stop / steps)
                exercised = (plane.field <= floor + lift) & (floor > 0)
            else:
                plane.advance(start - stop)
            sheets.append(Sheet(x, y, plane.field - lift, stop / steps, self.crease, exercised))
        later, today = sheets
        if not np.isfinite(today.psi).all():
            return Sample(math.nan, (today, later))
        price = self.value(today, np.array(self.spot), np.array(self.second))
        return Sample(float(price), (today, later), math.ulp(lift) * steps)


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
