"""Measured figures in words, for the claims and the article."""

import pandas as pd

from mpdata_replication.core.thresholds import standard_errors


def span(fits: pd.DataFrame, measure: str = "rms") -> str:
    """The range of some fitted orders, with the largest standard error: "1.88 to 1.99 (± 0.08)"."""
    if fits.empty:
        return "none"
    orders = extent(fits[f"order_{measure}"])
    error = standard_errors(fits, measure).max()
    if not error:
        return orders
    spread = f"± {max(error, 0.01):.2f}"  # never finer than the digits shown
    return f"{orders} ({spread})" if " to " in orders else f"{orders} {spread}"


def extent(values: pd.Series, decimals: int = 2) -> str:
    """The range of some values, as "0.45 to 0.52", or as one number if both ends print alike."""
    # Adding 0 turns a rounded -0.0 into 0.0.
    low, high = (f"{round(end, decimals) + 0:.{decimals}f}" for end in (values.min(), values.max()))
    return low if low == high else f"{low} to {high}"


def count(flags: pd.Series) -> str:
    """How many of the `flags` hold, as "44 of 45"."""
    return f"{flags.sum()} of {len(flags)}"


def two_digits(number: float) -> str:
    """A positive number to two significant digits, without an exponent: "0.052", "3.0", "120"."""
    rounded = f"{number:.1e}"
    return f"{float(rounded):.{max(0, 1 - int(rounded.split('e')[1]))}f}"


def range_of(numbers: pd.Series) -> str:
    """The range of some positive numbers to two digits, or one number if both ends print alike."""
    if numbers.empty:
        return "none"
    low, high = two_digits(numbers.min()), two_digits(numbers.max())
    return low if low == high else f"{low} to {high}"
