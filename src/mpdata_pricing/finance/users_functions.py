"""Call a payoff or a volatility that a user has written, and check what it returns."""

import warnings
from collections.abc import Callable, Sequence

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.payoffs import strikes

# So many steps of one are taken for rounding. A ladder that is meant seldom has more than a few.
MANY_STEPS = 8
# A steep payoff takes several steps between two samples. It then changes at this many of them or
# more, and by amounts that have no common factor.
MANY_CHANGES = 100
# The steps are sought at so many prices, within each of these factors of the spot.
SAMPLES, FACTORS = 4097, (32, 2)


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
    return called("payoff", _unrounded(payoff), prices, "lambda s: numpy.maximum(s - 100, 0)")


def _unrounded(payoff: Callable[[Array], Array]) -> Callable[[Array], Array]:
    """Keep numpy.vectorize from rounding all its results if the first is an integer such as 0."""
    if isinstance(payoff, np.vectorize) and not (payoff.otypes or payoff.signature):
        return np.vectorize(payoff.pyfunc, otypes=[float])
    return payoff


def warn_if_rounded(payoff: Callable[[Array], Array], spot: float) -> None:
    """Warn the caller's caller of a payoff that returns integers which climb in many steps of one.

    NumPy drops the fractions of what is written into an array of integers, and does not say so.
    """
    if strikes(payoff) is not None:  # A built-in payoff is never rounded.
        return
    payoff = _unrounded(payoff)
    if any(_is_rounded(payoff, spot * np.geomspace(1 / k, k, SAMPLES)) for k in FACTORS):
        warnings.warn(
            "the payoff returns integers that climb in many steps of one, as if it had been "
            "rounded by being written into an array of integers: write numpy.full(shape, 0.0) for "
            "numpy.full(shape, 0). If the steps are meant, return them as floats",
            RuntimeWarning,
            stacklevel=3,
        )


def _is_rounded(payoff: Callable[[Array], Array], prices: Array) -> bool:
    """Whether a payoff gives integers at these rising `prices`, in many steps of one."""
    try:
        with np.errstate(all="ignore"):
            paid = np.ravel(payoff(prices))
    except Exception:  # It need not be defined so far from the spot, and may fail in any way there.
        return False
    if paid.dtype.kind not in "iu":
        return False
    changes = np.abs(np.diff(paid.astype(np.int64)))
    steep = np.count_nonzero(changes) >= MANY_CHANGES and np.gcd.reduce(changes) == 1
    return bool(steep or (changes == 1).sum() >= MANY_STEPS)
