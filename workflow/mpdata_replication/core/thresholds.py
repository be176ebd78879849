"""Our thresholds. The paper states its claims in words, so every threshold is a choice of ours.

They were set with the data known. Each claim is therefore judged again with stricter and with more
lenient ones; see `variations.py`.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

# How far a fitted order may lie from a whole number, its standard error included, and still count
# as that order. It allows for grids of finite size, and keeps first and second order far apart.
MARGIN = 0.2
# The least oscillation that counts, as a share of the largest payoff. It is far above round-off and
# far below any scheme's error.
WIGGLE = 1e-6
# A value counts as negative below this, in currency units. Round-off on values near 100 is 1e-14.
ROUND_OFF = 1e-10


class Outcome(StrEnum):
    """How a criterion fares. Only `MET` is true, so `not` would pass an inconclusive one.

    Negate one with `opposite`, and join several with `all_of`.
    """

    MET = "met"
    NOT_MET = "not met"
    INCONCLUSIVE = "inconclusive"

    def __bool__(self) -> bool:
        """Whether the criterion is met."""
        return self is Outcome.MET

    @classmethod
    def of(cls, check: "bool | str") -> "Outcome":
        """The outcome that a plain truth, or an outcome's own words, stands for."""
        if isinstance(check, str):
            return cls(check)
        return cls.MET if check else cls.NOT_MET

    @property
    def opposite(self) -> "Outcome":
        """The outcome of the contrary criterion, which is no better decided than this one."""
        return self if self is Outcome.INCONCLUSIVE else Outcome.of(not self)


def all_of(*checks: bool | Outcome) -> Outcome:
    """Met if all the `checks` are, and not met if any is not, whatever the others may be."""
    outcomes = set(map(Outcome.of, checks))
    if Outcome.NOT_MET in outcomes:
        return Outcome.NOT_MET
    return Outcome.INCONCLUSIVE if Outcome.INCONCLUSIVE in outcomes else Outcome.MET


def surely_within(
    estimates: ArrayLike, errors: ArrayLike, low: float = -math.inf, high: float = math.inf
) -> Outcome:
    """Whether there are `estimates`, and all lie from `low` to `high`, give or take their `errors`.

    One whose error reaches across a limit is inconclusive, so noise never decides a criterion.
    """
    least, most = np.subtract(estimates, errors), np.add(estimates, errors)
    if within(least, low=low) and within(most, high=high):
        return Outcome.MET
    possible = within(most, low=low) and within(least, high=high)
    return Outcome.INCONCLUSIVE if possible else Outcome.NOT_MET


@dataclass(frozen=True, kw_only=True)
class Thresholds:
    """The thresholds of one judgement. `leeway` multiplies each tolerance that a claim sets itself.

    The methods take `fits`, which are rows of `tables/orders.csv`. With no rows they are not met.
    """

    margin: float = MARGIN
    wiggle: float = WIGGLE
    leeway: float = 1.0

    def at_least(self, order: int, fits: pd.DataFrame, measure: str = "rms") -> Outcome:
        """Whether each fit is of this order or a higher one."""
        orders, errors = fits[f"order_{measure}"], standard_errors(fits, measure)
        return surely_within(orders, errors, low=order - self.margin)

    def first_order(self, fits: pd.DataFrame) -> Outcome:
        """Whether each RMS error is of first order, and of no higher one."""
        orders, errors = fits["order_rms"], standard_errors(fits)
        return surely_within(orders, errors, 1 - self.margin, 1 + self.margin)

    def second_order(self, fits: pd.DataFrame) -> Outcome:
        """Whether each RMS error is of second order, or of a higher one."""
        return self.at_least(2, fits)


def standard_errors(fits: pd.DataFrame, measure: str = "rms") -> pd.Series:
    """The standard errors of some fitted orders. A fit through two grids has none, and gets 0."""
    return pd.to_numeric(fits[f"standard_error_{measure}"], errors="coerce").fillna(0.0)


def within(values: Iterable[float], low: float = -math.inf, high: float = math.inf) -> bool:
    """Whether there are values, and all lie from `low` to `high`."""
    numbers = list(values)
    return bool(numbers) and all(low <= number <= high for number in numbers)
