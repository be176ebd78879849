"""Tell whether a solution has blown up, and by how much it oscillates."""

import math

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.markets import BlackScholes

# Values are compared to this many binary digits of the largest, about 1e-11 of it. That hides the
# round-off of a long run, and is far below any oscillation that matters.
SIGNIFICANT_BITS = 36


def blew_up(values: Array, payoff: Array, market: BlackScholes, maturity: float) -> bool:
    """Whether a value is not finite, or is twice as large as any that the payoff could have."""
    growth = math.exp(maturity * max(0.0, -market.rate, -market.dividend))
    return not np.abs(values).max() <= 2 * growth * payoff.max()


def oscillation(values: Array, payoff: Array) -> float:
    """The largest rise or fall of `values` that the shape of the payoff does not account for.

    Diffusion makes no new extremum. So the smallest swing is removed, again and again, until the
    values have no more swings than the payoff. The last one removed is the result.
    """
    if len(swings := _swings(values)) <= 1:  # The values are monotone.
        return 0.0
    allowed, removed = max(1, len(_swings(payoff))), 0.0
    while len(swings) > allowed:
        i = int(np.abs(swings).argmin())
        removed = abs(swings[i])
        if 0 < i < len(swings) - 1:  # Its two neighbours go the same way, and become one swing.
            swings[i - 1 : i + 2] = [sum(swings[i - 1 : i + 2])]
        else:
            del swings[i]
    return removed


def _swings(values: Array) -> list[float]:
    """The change in `values` from each extremum to the next, ignoring round-off."""
    _, exponent = math.frexp(np.abs(values).max())
    resolution = 2.0 ** (exponent - SIGNIFICANT_BITS)
    changes = np.diff(np.round(values / resolution)) * resolution
    changes = changes[changes != 0]
    turns = np.flatnonzero(np.diff(np.sign(changes), prepend=0))
    return np.add.reduceat(changes, turns).tolist()
