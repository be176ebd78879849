"""A knock-out barrier.

Watched at a date, it is an event: the value beyond it is zero. Watched all the time, it is a wall,
an absorbing end of a grid that stands still. An American holder exercises on the way into a wall,
so there the value is the payoff if that is positive.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.markets import Dividend
from mpdata_pricing.finance.options import Barrier
from mpdata_pricing.pricing.one_factor.curve import Curve
from mpdata_pricing.pricing.one_factor.dividends import path


def watch(barrier: Barrier, after: Curve, _: Array) -> Curve:
    """The event."""
    levels = [level for level in (barrier.lower, barrier.upper) if level]
    return Curve(
        lambda prices: np.where(barrier.reached(prices), 0.0, after.value(prices)),
        np.append(after.breaks[~barrier.reached(after.breaks)], levels),
    )


def survives(
    barrier: Barrier, spots: Array, times: Array, growth: float, dividends: Sequence[Dividend]
) -> NDArray[np.bool_]:
    """Whether a `path` has not been knocked out by `times`."""
    alive = np.full(np.broadcast_shapes(spots.shape, times.shape), True)
    if barrier.times:
        for date in barrier.times:
            alive &= (times < date) | ~barrier.reached(
                path(spots, np.array(date), growth, dividends)
            )
        return alive
    # Between two dividends the path is monotone, so it is enough to look at each piece's ends.
    starts, ends = [0.0, *(d.time for d in dividends)], [*(d.time for d in dividends), np.inf]
    for paid, (start, end) in enumerate(zip(starts, ends, strict=True)):
        for when in (np.array(start), np.clip(times, start, end)):
            alive &= (times < start) | ~barrier.reached(path(spots, when, growth, dividends[:paid]))
    return alive
