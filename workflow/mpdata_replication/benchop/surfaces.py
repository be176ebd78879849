"""The two local volatilities of problem 3."""

import math
from typing import Any

import numpy as np

from mpdata_pricing.arrays import Array


def smooth(prices: Array, time: float) -> Array:
    """A formula in the price and the time."""
    s = prices / 100
    return 0.15 + 0.15 * (0.5 + 2 * time) * (s - 1.2) ** 2 / (s**2 + 1.44)


def _smile(k: Array, time: complex) -> tuple[Any, Any, Any]:
    """The implied variance at k = ln(strike / forward), and its first two derivatives in k."""
    root, late = time**0.5, (time + 0.04) ** 0.5
    rise, fall = 0.06 * (1 - 0.87 * root), 0.31 * (1 - 0.7 * root)
    tilt, wings = (rise - fall) / 2, (rise + fall) / 2
    offset, rounding = k - 0.03 - 0.01 * time, 0.15 * (0.4 + 0.6 * late)
    radius = np.sqrt(offset**2 + rounding**2)
    variance = 0.01 + 0.03 * late + tilt * offset + wings * radius
    return variance, tilt + wings * offset / radius, wings * rounding**2 / radius**3


def implied(spot: float, rate: float, prices: Array, time: float) -> Array:
    """The volatility that reproduces the smile, by Dupire's formula.

    The derivative in time is taken by a complex step, which loses no digits.
    """
    k, step = np.log(prices / spot) - rate * time, 1e-20 * math.sqrt(time)
    variance, slope, bend = _smile(k, time)
    growth = variance + time * np.imag(_smile(k, complex(time, step))[0]) / step
    shape = (1 - k * slope / (2 * variance)) ** 2 + time * bend / 2
    return np.sqrt(growth / (shape - time * slope**2 * (1 / variance + time / 4) / 4))
