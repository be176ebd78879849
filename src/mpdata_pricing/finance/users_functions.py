"""Call a payoff or a volatility that a user has written, and check what it returns.

The built-in payoffs need none of this, so `payoffs.py` loads it on first use.
"""

import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from mpdata_pricing.arrays import Array

# So many steps of one are taken for rounding. A ladder that is meant seldom has more than a few.
MANY_STEPS = 8
# They are sought at these multiples of the spot, and then at those of them within a factor of two.
WIDELY = np.geomspace(1 / 32, 32, 4097)
BISECTIONS = 30  # They leave a gap of 1e-12 of the price, across which only a jump shows.


def called(
    name: str,
    function: Callable[..., object],
    prices: Array,
    example: str,
    times: Sequence[float] = (),
) -> Array:
    """Call a user's `function` on `prices`, and return one finite number for each price.

    A single number counts for all prices. Any other result is refused, and `example` is shown.
    A function that also takes a time is called for each of `times`, on that row of `prices`.
    Thousands of such calls then share one check, which would otherwise take longer than they do.
    """
    if not prices.size:
        return prices
    calls: list[tuple[float, ...]] = [(time,) for time in times] or [()]
    rows = prices.reshape(len(calls), -1)
    copies, values = rows.copy(), np.empty(rows.shape)  # The function may write to its argument.

    def named(row: int) -> str:
        return f"{name}(prices, t={times[row]:g})" if times else name

    with np.errstate(all="ignore"):
        for row, arguments in enumerate(calls):
            try:
                result = np.asarray(function(copies[row], *arguments))
                np.copyto(values[row], result.ravel(), casting="same_kind")
            except (TypeError, ValueError) as error:
                raise ValueError(
                    f"{named(row)} must turn an array of prices into as many real numbers, as "
                    f"{example} does; for prices from {rows[row].min():g} to {rows[row].max():g} "
                    f"this one gave: {error}"
                ) from error
    if not np.isfinite(values).all():
        row, at = np.argwhere(~np.isfinite(values))[0]
        raise ValueError(
            f"{named(row)} is {values[row, at]} at {rows[row, at]:g}: it must be finite"
        )
    return values.reshape(prices.shape)


def check_pointwise(name: str, prices: Array, together: Array, alone: Array) -> None:
    """Refuse a function whose values at `prices`, given `together`, are not those given `alone`.

    The usual cause is numpy.vectorize, which casts all results to the type of the first. If that is
    the integer 0, the others are rounded. The rounded values look like an honest payoff in whole
    numbers, and further arithmetic hides their type, so only this comparison tells the two apart.
    """
    # Round-off may depend on an array's length, and differences such as Dupire's magnify it.
    differs = ~np.isclose(together, alone, rtol=1e-4, atol=1e-10 * np.abs(alone).max())
    if differs.any():
        at = differs.argmax()
        raise ValueError(
            f"{name} at {prices[at]:g} is {alone[at]:g}, but {together[at]:g} if that price is "
            "part of an array. With numpy.vectorize, which rounds all results if the first is an "
            "integer, write 0.0 for 0 or pass otypes=[float]. For numpy.max, write numpy.maximum"
        )


def paid_by(payoff: Callable[[Array], Array], prices: Array) -> Array:
    """What a user's `payoff` pays at `prices`."""
    if isinstance(payoff, np.vectorize) and not (payoff.otypes or payoff.signature):
        # Left to itself, it would round all its results if the first were an integer such as 0.
        payoff = np.vectorize(payoff.pyfunc, otypes=[float])
    return called("payoff", payoff, prices, example="lambda s: numpy.maximum(s - 100, 0)")


def warn_if_rounded(payoff: Callable[[Array], Array], spot: float) -> None:
    """Warn the caller's caller of a payoff that returns integers which climb in many steps of one.

    NumPy drops the fractions of what is written into an array of integers, and does not say so.
    """
    if isinstance(payoff, np.vectorize) and not (payoff.otypes or payoff.signature):
        return  # `paid_by` has it return floats.
    for multiples in (WIDELY, WIDELY[np.abs(np.log2(WIDELY)) < 1]):
        steps = 0
        # The function need not be defined so far from the spot, and may fail in any way there.
        with suppress(Exception), np.errstate(all="ignore"):
            if np.asarray(payoff(np.array([spot]))).dtype.kind not in "iu":
                return
            steps = _steps_of_one(payoff, spot * multiples)
        if steps >= MANY_STEPS:
            warnings.warn(
                "the payoff returns integers that climb in many steps of one, as if it had been "
                "rounded by being written into an array of integers: write numpy.full(shape, 0.0) "
                "for numpy.full(shape, 0). If the steps are meant, return them as floats",
                RuntimeWarning,
                stacklevel=3,
            )
            return


def _steps_of_one(payoff: Callable[[Array], Array], prices: Array) -> int:
    """The number of gaps between `prices` in which an integer payoff is found to jump by one."""
    paid = np.asarray(payoff(prices.copy()))
    (gaps,) = np.nonzero(np.diff(paid))
    if paid.dtype.kind not in "iu" or len(gaps) < MANY_STEPS:
        return 0
    low, high = prices[gaps], prices[gaps + 1]
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        unchanged = paid_by(payoff, middle) == paid[gaps]
        low, high = np.where(unchanged, middle, low), np.where(unchanged, high, middle)
    return int((np.abs(paid_by(payoff, high) - paid[gaps]) == 1).sum())
