"""A one-factor contract on ever finer grids, as `refine` asks for them."""

import math
from collections import deque
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from mpdata_pricing.pricing.one_factor.boundary import edges_of_exercise
from mpdata_pricing.pricing.one_factor.frame import Frame
from mpdata_pricing.pricing.one_factor.greeks import value_at_spot
from mpdata_pricing.pricing.one_factor.layout import Layout
from mpdata_pricing.pricing.one_factor.marching import Profile, march
from mpdata_pricing.pricing.one_factor.trimming import MOST_TRIMMED, trimmed
from mpdata_pricing.pricing.refinement import LEVELS_PER_ESTIMATE, Sample, fineness, richardson


@dataclass(frozen=True, eq=False)
class Rung:
    """One level's layout, and what it gave: the profiles of the earliest legs, today's last."""

    layout: Layout
    profiles: deque[Profile]
    price: float

    @property
    def today(self) -> Profile:
        """The last profile."""
        return self.profiles[-1]


def climb(frame: Frame, layout: Layout, level: int) -> Rung:
    """Run MPDATA at one level."""
    profiles = deque(march(frame, layout, level), maxlen=MOST_TRIMMED)
    return Rung(layout, profiles, value_at_spot(profiles[-1], layout.pins))


class Ladder:
    """The `Model` of a one-factor contract. Each level learns from the last where to trim."""

    def __init__(self, frame: Frame, layout: Layout, tolerance: float) -> None:
        self.frame, self.widest, self.tolerance = frame, layout, tolerance
        self.smooth = frame.dynamics.smooth and not frame.floored
        self._layout, self._prices = lambda: layout, list[float]()

    def work(self, level: int) -> int:
        """Cells times steps at this level."""
        return self._layout().work(level)

    def sample(self, level: int) -> Sample[Rung]:
        """Run MPDATA at this level."""
        rung = climb(self.frame, self._layout(), level)
        self._prices.append(rung.price)
        if level < LEVELS_PER_ESTIMATE - 1:  # these are cheap, and no estimate is made yet
            return Sample(rung.price, rung)
        if not self.frame.floored:
            return Sample(rung.price, rung, rung.today.round_off)
        self._layout = cache(
            lambda: trimmed(self.frame, self.widest, rung.profiles, self.tolerance)
        )
        doubt = _boundary_doubt(self.frame, rung)
        if _feels_a_misplaced_kink(self.frame, rung):  # then the error is of first order only
            doubt = 2 * float(np.ptp(self._prices[-4:]))
        return Sample(rung.price, rung, rung.today.round_off + doubt)


def _feels_a_misplaced_kink(frame: Frame, rung: Rung) -> bool:
    """Whether a pin or a wall is off the nodes, with no exercised node between it and the spot."""
    mesh, pins = rung.today.mesh, rung.layout.pins
    if not pins or mesh.leg.motion:
        return bool(pins)
    walls = np.array([mesh.leg.low, mesh.leg.high])[list(mesh.leg.walls)]
    marks = np.append(frame.dynamics.unstretch(np.array(pins)), walls)
    exercised = mesh.y[rung.today.exercised]
    low = exercised[exercised <= 0].max(initial=mesh.y[0]) - mesh.cell
    high = exercised[exercised >= 0].min(initial=mesh.y[-1]) + mesh.cell
    cells = (marks[(low < marks) & (marks < high)] - mesh.leg.anchor) / mesh.cell
    return bool((np.abs(cells - cells.round()) > 1e-6).any())


def _boundary_doubt(frame: Frame, rung: Rung) -> float:
    """Error that several grids can share, so that their agreement would hide it.

    A grid exercises only at nodes. The premium over the payoff should be a parabola that touches
    zero; its dip below is what a boundary between nodes costs. Allow twice that.
    """
    today, dynamics, doubt = rung.today, frame.dynamics, 0.0
    y, deviation = today.mesh.y, dynamics.deviation(0.0, dynamics.maturity)
    for node, outward, slope, bend in edges_of_exercise(today, rung.layout.pins):
        if bend > 0 and y[node] * outward < today.mesh.cell / 2:
            distance = max(0.0, abs(y[node]) - abs(dynamics.drift) * dynamics.maturity)
            odds = math.erfc(distance / deviation / math.sqrt(2))
            if 0 <= rung.price < today.values[node]:
                odds = min(odds, rung.price / today.values[node])
            doubt += odds * min(slope**2 / bend, bend) * rung.layout.unit
    return float(doubt)


def sensitivity(frame: Frame, layout: Layout, level: int, parameter: str) -> float:
    """The price's slope in the "volatility" or the "rate", on the two grids that it came from.

    A smooth price takes a tiny shift. With a free boundary the shift is about a cell, to see past
    the ripple that the boundary makes as it goes from node to node.
    """
    dynamics = frame.dynamics
    share = 0.1 / fineness(level) if frame.floored else 1e-4
    size = share * dynamics.volatility
    if parameter == "rate":  # one that moves x by as many standard deviations
        size = min(size / math.sqrt(dynamics.maturity), share / dynamics.maturity) / 4
        if frame.floored and frame.plain:  # the premium bends on the scale of the two yields
            yields = max(abs(dynamics.market.rate), abs(dynamics.market.dividend))
            size = min(size, yields / 20 + 1e-6)

    def price(shift: float, level: int) -> float:
        shifts: dict[str, Any] = {f"{parameter}_shift": shift}
        return climb(Frame(frame.option, replace(dynamics, **shifts)), layout, level).price

    coarse, fine = ((price(size, n) - price(-size, n)) / (2 * size) for n in (level - 2, level))
    return richardson(coarse, fine)
