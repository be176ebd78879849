"""Where Heston's variance goes over an option's life, closely enough to lay a grid on."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import exprel

from mpdata_pricing.finance.markets import Heston

_TIMES = (np.arange(64) + 0.5) / 64


def mean_variance(market: Heston, maturity: float) -> float:
    """The expected variance, averaged over the option's life."""
    return market.theta + (market.v0 - market.theta) * float(exprel(-market.kappa * maturity))


@dataclass(frozen=True)
class Variance:
    """The sizes of v, and of its integral I over the option's life."""

    least: float  # v stays between these two
    most: float
    scale: float  # the distance from the least v over which the value bends
    spread: float  # the deviation of I over its mean, if v did not revert before maturity
    calm: float  # I on a quiet path: near its mean for a small spread, and far below for a large
    wild: float  # I stays below this
    scatter: float  # the deviation of I among quiet paths


def survey(market: Heston, reversion: float, maturity: float, reach: float) -> Variance:
    """Follow dv = (kappa theta - reversion v) dt + xi sqrt(v) dW out to `reach` deviations."""
    xi, feed, times = market.xi, market.kappa * market.theta, maturity * np.append(_TIMES, 1.0)
    memories = times * exprel(-reversion * times)
    means = market.v0 * np.exp(-reversion * times) + feed * memories
    typical, last, memory = float(means[:-1].mean()), float(means[-1]), float(memories[-1])

    # The root of v has roughly normal tails. Its drift points inwards at both edges, so these
    # can be a deviation nearer than `reach`.
    tail = max((reach - 1) * xi * math.sqrt(memory) / 2, 0.2 * math.sqrt(typical))
    # I is roughly inverse Gaussian. `calm` is the c for which the mean of exp(-I / c) is 1 / e.
    total = typical * maturity
    spread = xi * math.sqrt(total) / (market.v0 + feed * maturity)
    calm = total / (1 + spread**2 / 2)
    swing = xi / math.hypot(max(reversion, 0.0), math.pi / maturity)  # twice that of its root
    return Variance(
        least=max(0.0, math.sqrt(min(market.v0, last)) - 1.5 * tail) ** 2,
        most=(math.sqrt(max(market.v0, last)) + tail) ** 2,
        scale=calm / maturity + min(xi * math.sqrt(calm), xi**2 * memory),
        spread=spread,
        calm=calm,
        wild=(math.sqrt(total) + reach * swing) ** 2,
        scatter=swing * calm / math.sqrt(total),
    )
