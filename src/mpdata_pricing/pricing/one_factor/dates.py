"""Dates that differ only by round-off, such as 0.3 and 3 * 0.1, are one date."""

from dataclasses import replace
from itertools import pairwise

from mpdata_pricing.finance.markets import Merton, OneFactorMarket
from mpdata_pricing.finance.options import SAME_DATE, Option


def with_dates_merged(option: Option, market: OneFactorMarket) -> tuple[Option, OneFactorMarket]:
    """It matters, since the order of the events on one date is fixed."""
    dividends = () if isinstance(market, Merton) else market.discrete_dividends
    rights = () if isinstance(option.exercise, str) else option.exercise
    watches = (option.barrier and option.barrier.times) or ()
    ends, gap = (0.0, option.maturity), SAME_DATE * option.maturity
    merged: dict[float, float] = {}
    for earlier, time in pairwise(sorted({*ends, *rights, *watches, *(d.time for d in dividends)})):
        if abs(time - option.maturity) <= gap:
            merged[time] = option.maturity
        elif time - earlier <= gap:
            merged[time] = merged.get(earlier, earlier)
    if all(time == date for time, date in merged.items()):
        return option, market
    if rights:
        option = replace(option, exercise=[merged.get(time, time) for time in rights])
    if option.barrier and watches:
        barrier = replace(option.barrier, times=[merged.get(time, time) for time in watches])
        option = replace(option, barrier=barrier)
    if isinstance(market, Merton):
        return option, market
    moved = [replace(each, time=merged.get(each.time, each.time)) for each in dividends]
    return option, replace(market, discrete_dividends=moved)
