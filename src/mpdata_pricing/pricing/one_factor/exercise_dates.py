"""Exercise at one date: a Bermudan holder's, or an American's just before another event."""

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.pricing.one_factor.curve import Curve

NOISE = 1e-10  # of the largest value; two curves that only touch make no kink


def exercise(payoff: Curve, held: Curve, prices: Array) -> Curve:
    """The event: the larger of the two curves, with a kink where they cross.

    Linear interpolation places it well enough, since its error costs only its square.
    """
    breaks = np.concatenate([payoff.breaks, held.breaks])
    prices = np.sort(np.concatenate([prices, breaks[(prices[0] < breaks) & (breaks < prices[-1])]]))
    paid = payoff.value(prices)
    gain = paid - held.value(prices)
    (i,) = np.nonzero((gain[:-1] > 0) != (gain[1:] > 0))
    i = i[np.abs(gain[i] - gain[i + 1]) > NOISE * np.abs(paid[i] + paid[i + 1]) + NOISE * prices[i]]
    crossings = prices[i] + (prices[i + 1] - prices[i]) * gain[i] / (gain[i] - gain[i + 1])

    # The payoff's own breaks matter only where it is taken, or beside such a place.
    taken = np.convolve(gain > 0, [1, 1, 1], "same")
    kept = payoff.breaks[np.interp(payoff.breaks, prices, taken) > 0]
    return Curve(
        lambda s: np.maximum(payoff.value(s), held.value(s)),
        np.concatenate([crossings, kept, held.breaks]),
    )
