"""Narrow an American option's grids to the part that a coarser level found to be in play."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mpdata_pricing.pricing.one_factor.curve import WIDE
from mpdata_pricing.pricing.one_factor.frame import Frame
from mpdata_pricing.pricing.one_factor.layout import Layout
from mpdata_pricing.pricing.one_factor.legs import FEWEST_CELLS, Leg
from mpdata_pricing.pricing.one_factor.marching import MUCH_COARSER, Profile
from mpdata_pricing.pricing.refinement import TRUNCATION

MARGIN = 2  # cells kept beyond the part of the line that is still in play
RETREAT = 3.0  # and a leg's standard deviations, where a dividend at its end moves the boundary
MOST_TRIMMED = 16  # legs; each keeps a profile in memory, and many short ones gain little


def trimmed(frame: Frame, widest: Layout, profiles: Sequence[Profile], tolerance: float) -> Layout:
    """Drop the ends that are exercised or worthless at the start of each leg.

    If nothing changes with time, they are so until its end. Before a dividend exercise may stop,
    but far from its boundary a call or a put stays linear in the price, as an edge takes it to be.
    """
    if widest.legs[0].motion or not frame.dynamics.steady or (widest.events and not frame.plain):
        return widest
    legs: list[Leg] = []
    for leg, start in zip(widest.legs, reversed(profiles), strict=False):
        # A much coarser leg averages over this one's nodes, and would only sample beyond them.
        averaged = legs and legs[-1].cell > MUCH_COARSER * leg.cell
        legs.append(leg if averaged else _leg(frame, widest, leg, start, tolerance))
    return replace(widest, legs=(*legs, *widest.legs[len(legs) :]))


def _leg(frame: Frame, widest: Layout, leg: Leg, start: Profile, tolerance: float) -> Leg:
    """A coarse grid can end a thin tail too soon, so a worthless end gets a wide margin.

    By that margin the next level can also grow again.
    """
    dynamics, y, cell = frame.dynamics, start.mesh.y, start.mesh.cell
    # What an end gets wrong shows in the curve as it is, but in the price only by the odds of
    # getting there.
    deviation = dynamics.deviation(0.0, dynamics.maturity)
    carried = abs(dynamics.drift) * dynamics.maturity + widest.legs[0].high - leg.high
    odds = np.exp(-((np.maximum(np.abs(y) - carried, 0.0) / deviation) ** 2) / 2)
    felt = np.abs(start.values) * np.maximum(odds, 2 * TRUNCATION)
    worthless = felt < TRUNCATION * tolerance / 2
    (in_play,) = np.nonzero(~(start.exercised | worthless))
    if not in_play.size:
        return leg
    tail = min(deviation / 2, 8 * MARGIN * cell)
    retreat = WIDE * cell if leg.start else 0.0  # room for the next leg to interpolate in
    if leg.end in widest.events:
        travel = abs(dynamics.drift) * (leg.end - leg.start)
        retreat += RETREAT * dynamics.deviation(leg.start, leg.end) + travel
    below, above = (MARGIN * cell + (tail if worthless[end] else retreat) for end in (0, -1))
    low = min(y[in_play[0]] - below, -FEWEST_CELLS * cell / 2)
    high = max(y[in_play[-1]] + above, FEWEST_CELLS * cell / 2)
    low, high = leg.low if leg.walls[0] else low, leg.high if leg.walls[1] else high
    return replace(leg, low=max(leg.low, low), high=min(leg.high, high))
