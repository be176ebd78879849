"""The exact limit when nothing is random: no time left, or no volatility."""

from collections.abc import Callable

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.options import Option
from mpdata_pricing.pricing.quote import Quote

NEGLIGIBLE_DEVIATION = 1e-9  # of ln S; a grid this fine would be mostly round-off
BUMP = 1e-4

# What the contract pays, undiscounted, given today's spots and the times of payment.
Payment = Callable[[Array, Array], Array]


def limit(payment: Payment, option: Option, spot: float, rate: float, deviation: float) -> Quote:
    """Follow the one possible path, and exercise at its best moment if that is allowed."""

    def value(spots: Array, maturity: float = option.maturity) -> Array:
        def discounted(times: Array) -> Array:
            return np.exp(-rate * times) * payment(spots[:, None], times)

        if option.exercise == "american":
            return _best(discounted, maturity)
        dates = () if isinstance(option.exercise, str) else option.exercise
        return np.asarray(discounted(np.array([[*dates, maturity]])).max(axis=1))

    centre = np.array([spot])
    price = float(value(centre)[0])
    delta, gamma = differences(value, spot)
    later = value(centre, option.maturity + BUMP), value(centre, option.maturity + 2 * BUMP)
    spots = spot * np.exp(np.linspace(-0.5, 0.5, 101))
    return Quote(
        price=price,
        error_estimate=float(np.ptp(value(spot * np.exp([-5 * deviation, 0, 5 * deviation])))),
        delta=delta,
        gamma=gamma,
        theta=float((3 * price - 4 * later[0][0] + later[1][0]) / (2 * BUMP)) + 0.0,
        spots=spots,
        values=value(spots),
        work=0,
    )


def differences(value: Callable[[Array], Array], spot: float) -> tuple[float, float]:
    """Delta and gamma, from each side apart, so that a kink at the spot does no harm."""
    sides = value(spot * (1 + BUMP * np.array([-3.0, -2, -1, 1, 2, 3]))).reshape(2, 3)
    bends = np.diff(sides, 2).ravel()
    bends[np.abs(bends) < 1e-14 * (spot + np.abs(sides).max())] = 0.0  # round-off
    slopes = (sides[:, 2] - sides[:, 0]) / 2 + 2 * bends * [1, -1]
    step = spot * BUMP
    return float(slopes.mean() / step), float(bends[np.abs(bends).argmin()] / step**2)


def _best(discounted: Callable[[Array], Array], end: float) -> Array:
    """The maximum over time in each row, by sampling ever closer around the best time so far."""
    times = np.linspace(0, end, 1025)[None, :]
    for zoom in range(10):
        values = discounted(times)
        centres = np.take_along_axis(times, values.argmax(axis=1)[:, None], axis=1)
        reach = end / 1024 / 16**zoom
        times = np.clip(centres + reach * np.linspace(-1, 1, 33), 0, end)
    return np.asarray(discounted(times).max(axis=1))
