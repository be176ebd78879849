"""A discrete dividend: the price drops and the value does not, so V(S) before = V(S - D) after."""

from collections.abc import Iterable

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.markets import Dividend
from mpdata_pricing.pricing.one_factor.curve import Curve


def pay(dividend: Dividend, after: Curve, _: Array) -> Curve:
    """The event. A price that the dividend takes to zero is a kink of its own."""
    cash, kept = dividend.cash or 0.0, 1 - (dividend.fraction or 0.0)
    breaks = [(place + cash) / kept for place in [*after.breaks.tolist(), 0.0] if place + cash > 0]
    return Curve(lambda prices: after.value(dividend.drop(prices)), np.array(breaks))


def path(spots: Array, times: Array, growth: float, dividends: Iterable[Dividend]) -> Array:
    """Prices that grow at a fixed rate from `spots`, and pay the dividends due by `times`."""
    today = spots + 0 * times  # each price, as a spot that would grow to it with no dividends
    for dividend in dividends:
        grown = np.exp(growth * dividend.time)
        today = np.where(times >= dividend.time, dividend.drop(today * grown) / grown, today)
    return today * np.exp(growth * times)
