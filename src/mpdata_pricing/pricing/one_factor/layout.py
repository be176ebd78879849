"""Choose the grids of a contract: one for each leg, at level 0.

A grid moves with the drift, which leaves MPDATA only the Fickian pseudo-velocity to carry. A wall
holds it still. So does an American option, so that what exercise pays at a node does not change,
unless the drift is so strong that a still grid would need far more cells.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import pairwise

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.payoffs import Call, Put, evaluate, never_negative
from mpdata_pricing.pricing.one_factor import extent
from mpdata_pricing.pricing.one_factor.curve import Curve, Event
from mpdata_pricing.pricing.one_factor.frame import Frame
from mpdata_pricing.pricing.one_factor.legs import FEWEST_CELLS, Leg, Slab
from mpdata_pricing.pricing.refinement import fineness

COARSEST = 4  # cells per standard deviation
# A short leg has smaller cells than a long one: up to this many times where they must show a sharp
# edge, and only a little between other dates, so that work grows no faster than their number.
MOST_SHRINKING, MILD_SHRINKING = 64, 2.25
MILD_DRIFT, STRONG_DRIFT = 2.0, 10.0  # standard deviations covered by the drift
CURVE_REACH = 2.5  # standard deviations to either side of the spot that a quote shows
# At 3, the leading errors in space and in time cancel. An exercise boundary spoils that anyway, so
# there steps are saved: the paper's 2 does for any field, and less for a lifted one in little wind.
LAMBDA2, FLOORED_LAMBDA2, LIFTED_LAMBDA2 = 3.0, 2.0, 1.25


@dataclass(frozen=True, eq=False)
class Layout:
    """The `legs` in order of time, the `payoff`, and the `events` at the legs' ends.

    psi is counted in multiples of `unit`. At the x in `pins`, an American value keeps a kink.
    """

    legs: tuple[Leg, ...]
    payoff: Curve
    events: dict[float, list[Event]]
    unit: float
    pins: list[float]
    signed: bool = True  # whether the payoff is negative anywhere that matters

    @cached_property
    def _work(self) -> tuple[float, int]:
        steps = [sum(slab.steps for slab in leg.slabs) for leg in self.legs]
        cells = [(leg.high - leg.low) / leg.cell for leg in self.legs]
        return math.fsum(map(math.prod, zip(cells, steps, strict=True))), sum(steps)

    def work(self, level: int) -> int:
        """Cells times steps at this level, to within a cell at each end."""
        return round((self._work[0] * fineness(level) + 2 * self._work[1]) * fineness(level) ** 2)


def lay_out(frame: Frame, tolerance: float) -> Layout:
    """The grids on which `frame` is priced."""
    dynamics, maturity = frame.dynamics, frame.dynamics.maturity
    deviation, travel = dynamics.deviation(0.0, maturity), dynamics.drift * maturity
    reach, unit = extent.reach(frame, tolerance)
    # A margin keeps the error of the edges, or of a barrier just beyond them, out of the curve.
    margin, barrier = 0.0 if frame.floored else 1.0, frame.option.barrier
    margins = [
        -CURVE_REACH if barrier and barrier.lower else -margin,
        CURVE_REACH if barrier and barrier.upper else margin,
    ]
    window = dynamics.strays(reach + margins)
    swept = window + np.array([min(0.0, travel), max(0.0, travel)])

    low, high = window + travel if frame.option.exercise == "european" else swept
    if frame.dividends:
        low, high = extent.windows(frame, swept, 0.0, [0.0, maturity])[-1][0], swept[1]
    rough = extent.roughness(frame, low - deviation, high + deviation)
    pins = extent.pins(frame, rough.breaks) if frame.floored else []

    still = _stands_still(frame, np.array([min(low, swept[0]), swept[1]]), bool(pins))
    # The wind crosses a cell no faster than diffusion does, and no cell is wider than 1/2.
    cell = deviation / max(COARSEST, 2 * still * abs(travel) / deviation, 2 * deviation)
    motion = 0.0 if still else dynamics.drift
    layout = arrange(frame, swept if still else window, motion, cell, rough.mesh, unit, pins)
    if frame.option.exercise == "american":
        return layout
    if never_negative(frame.payoff):
        return replace(layout, signed=False)
    places = np.concatenate([np.linspace(low, high, 257), rough.mesh])
    return replace(layout, signed=bool(frame.worth(places).min() < 0))


def _stands_still(frame: Frame, swept: Array, pinned: bool) -> bool:
    """Whether the grid should, given the range of x that matters at one time or another."""
    if frame.wall and frame.wall.reached(frame.spot * np.exp(swept)).any():
        return True
    if not frame.floored:
        return False
    maturity = frame.dynamics.maturity
    travel, deviation = frame.dynamics.drift * maturity, frame.dynamics.deviation(0.0, maturity)
    # A pin, or a drift out of the money, holds a sharp feature in one place.
    here, there = frame.worth(np.array([0.0, travel]))
    return abs(travel) <= (STRONG_DRIFT if pinned or there <= here else MILD_DRIFT) * deviation


def arrange(
    frame: Frame,
    window: Array,
    motion: float,
    cell: float,
    breaks: Array,
    unit: float,
    pins: list[float],
    stops: Sequence[float] = (),
) -> Layout:
    """A leg up to each date, and to each of `stops`. A date today ends a leg of no length."""
    payoff = Curve(partial(evaluate, frame.payoff), frame.spot * np.exp(breaks))
    events = frame.events(payoff)
    times = [0.0, *sorted({*events, *stops, frame.dynamics.maturity})]
    moved = extent.windows(frame, window, motion, times[:-1])
    lambda2 = _lambda2(frame, np.array([moved[-1][0], window[1]]), motion, cell, unit)
    windows = map(frame.dynamics.unstretch, moved)
    legs = (
        _leg(frame, Leg(start, end, float(low), float(high), cell, motion), lambda2, pins)
        for (start, end), (low, high) in zip(pairwise(times), windows, strict=True)
    )
    return Layout(tuple(legs), payoff, events, unit, pins)


def _lambda2(frame: Frame, window: Array, motion: float, cell: float, unit: float) -> float:
    """dx^2 / (sigma^2 dt), at the least."""
    dynamics = frame.dynamics
    if not frame.floored:
        return LAMBDA2
    liftable = type(frame.payoff) in (Call, Put) and dynamics.steady and not motion
    if not liftable or frame.worth(window).max() > 2 * unit:
        return FLOORED_LAMBDA2
    peclet = 2 * abs(dynamics.drift) * cell / dynamics.volatility**2
    return min(FLOORED_LAMBDA2, LIFTED_LAMBDA2 + 0.75 * peclet)


def _leg(frame: Frame, widest: Leg, lambda2: float, pins: list[float]) -> Leg:
    """Fit a leg's cells to its length, its ends to the walls, and its steps to its cells."""
    dynamics = frame.dynamics
    deviation = dynamics.deviation(widest.start, widest.end)
    steps = _whole(lambda2 * (deviation / widest.cell) ** 2)
    cell = max(deviation * math.sqrt(lambda2 / steps), widest.cell / MOST_SHRINKING)
    if frame.floored and steps > 4:  # lambda^2 need not be exact here
        cell = widest.cell
    inner = widest.start > 0 and widest.end < dynamics.maturity and widest.end not in frame.watches
    if inner or _only_shifted(frame):
        cell = max(cell, widest.cell / MILD_SHRINKING)
    low, high, walls = _between_barriers(frame, widest, FEWEST_CELLS * cell)
    marks = [end for end, walled in zip((low, high), walls, strict=True) if walled]
    if pins and not widest.motion:
        marks += [y for y in dynamics.unstretch(np.array(pins)).tolist() if low < y < high]
    anchor, cell = _aligned(marks, min(cell, (high - low) / FEWEST_CELLS))
    leg = Leg(widest.start, widest.end, low, high, cell, widest.motion, anchor, walls)
    spans = pairwise(dynamics.cuts(leg.start, leg.end))
    slabs = (Slab(*span, _whole(lambda2 * dynamics.pace(leg, *span))) for span in spans)
    return replace(leg, slabs=tuple(slabs))


def _only_shifted(frame: Frame) -> bool:
    """Whether it is an American put, whose value a dividend only shifts, adding no kink nearby."""
    small = all((dividend.cash or 0.0) < frame.spot / 4 for dividend in frame.dividends)
    return frame.floored and frame.plain and type(frame.payoff) is Put and small


def _between_barriers(
    frame: Frame, leg: Leg, room: float
) -> tuple[float, float, tuple[bool, bool]]:
    """A leg's ends, at least `room` apart, and which of them are walls."""
    barrier, dynamics = frame.option.barrier, frame.dynamics
    watched = dynamics.steady and {leg.start, leg.end} <= frame.watches
    if not barrier or not (watched or (frame.wall and not leg.motion)):
        return leg.low, leg.high, (False, False)
    levels = np.log(np.clip(np.array(barrier.levels) / frame.spot, 1e-300, 1e300))
    lower, upper = dynamics.unstretch(levels - leg.motion * leg.end).tolist()
    if watched:  # between two looks, what is far beyond a barrier cannot come back
        beyond = room + 6 * dynamics.deviation(leg.start, leg.end)
        beyond += abs(dynamics.drift) * (leg.end - leg.start)
        lower, upper = max(lower - beyond, leg.low), min(upper + beyond, leg.high)
        return min(lower, upper - room), max(upper, lower + room), (False, False)
    low, high = min(leg.low, upper - room), max(leg.high, lower + room)
    walls = (lower > low - room, upper < high + room)
    return lower if walls[0] else low, upper if walls[1] else high, walls


def _aligned(marks: list[float], cell: float) -> tuple[float, float]:
    """An anchor and a cell size that put two marks on nodes: if it can be, one on each side."""
    nearest, *others = sorted(marks, key=abs) or [0.0]
    across = [mark for mark in others if mark * nearest < 0 and abs(nearest) > 1e-9]
    for mark in across or [mark for mark in others if abs(mark - nearest) > cell / 2]:
        gap = abs(mark - nearest)
        return nearest, gap / (2 * math.ceil(gap / cell / 2 - 1e-9))  # even, so every level fits
    return nearest, cell


def _whole(steps: float) -> int:
    return 4 * max(1, math.ceil(steps / 4 - 1e-9))
