"""`implied_volatility()`: the volatility at which a contract has a given price.

The contract is priced at a rising series of volatilities, to see where its price crosses the given
one. Only for a call or a put is the first crossing sure to be the only one: the price of a digital,
or of a barrier option, can rise and fall again. Brent's method then closes in on the crossing.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from mpdata_pricing.finance.markets import BlackScholes
from mpdata_pricing.finance.options import Option, plain_payoff
from mpdata_pricing.finance.payoffs import traits
from mpdata_pricing.finance.users_functions import warn_if_rounded
from mpdata_pricing.pricing.deterministic import NEGLIGIBLE_DEVIATION
from mpdata_pricing.pricing.excess import TOLERANCES, Excess, UnpricedError
from mpdata_pricing.pricing.request import check_arguments
from mpdata_pricing.validation import finite

# The standard deviations of ln S that are tried, besides zero. Each is 1.5 times the last. At the
# largest, a call at the money is within 1e-4 of its limit, the spot.
DEVIATIONS = np.geomspace(0.0024, 8, 21)
USUAL_DEVIATION = 0.3  # a price that only rises need not be scanned below this
# Where the price jumps at a volatility of zero, the scan starts from this deviation instead.
PAST_THE_JUMP = 100 * NEGLIGIBLE_DEVIATION
# The result is checked to this share of itself or, if the prices cannot tell that, to the second.
PRECISION, LEAST_PRECISION = 1e-3, 1e-2


def implied_volatility(option: Option, market: BlackScholes, price: float) -> float:
    """The volatility at which `option` has this `price`. That of `market` is ignored.

    The result is good to 0.1% of itself, or to 1% where the price hardly depends on it. If no
    volatility gives the price, or more than one does, or the search takes too much work, a
    ValueError says so.
    """
    if not isinstance(market, BlackScholes):
        raise ValueError(f"market={market!r} must be a BlackScholes, which has one volatility")
    check_arguments(option, market)
    warn_if_rounded(plain_payoff(option), market.spot)
    excess = Excess(option, market, finite("price", price))
    sides, refusal = _scan(excess)
    sides = dict(sorted((sides | _turning_points(excess, sides)).items()))

    clear = [volatility for volatility, side in sides.items() if side]
    crossings = [(low, high) for low, high in pairwise(clear) if sides[low] != sides[high]]
    touches = [
        volatility
        for volatility, side in sides.items()
        if not side and not any(low < volatility < high for low, high in crossings)
    ]
    if touches == [0.0] and not crossings:
        return 0.0
    if len(crossings) == 1 and not touches:
        low, high = crossings[0]
        try:
            return _checked_root(excess, low, high)
        except UnpricedError as error:
            raise ValueError(
                f"the volatility that gives price={excess.target:.12g} is between {low:.3g} and "
                f"{high:.3g}, but cannot be found. {error}"
            ) from None
    if crossings or touches:
        raise _many(excess, touches, crossings)
    nearest = min(sides, key=lambda volatility: abs(excess(volatility)))
    raise ValueError(
        f"no volatility gives price={excess.target:.12g}: it is too "
        f"{'low' if sides[nearest] > 0 else 'high'}. The nearest price found is "
        f"{excess.target + excess(nearest):.6g}, at a volatility of {nearest:.3g}{refusal}"
    )


def _scan(excess: Excess) -> tuple[dict[float, int], str]:
    """The side of the excess at rising volatilities, and a remark if some could not be priced."""
    option = excess.option
    only_rises = traits(plain_payoff(option)).vanilla and not option.barrier
    last = 0.0 if only_rises else _least_volatility(excess)
    sides, refusal = {last: excess.side(last)}, ""
    least = USUAL_DEVIATION if only_rises and sides[last] < 0 else 0.0
    for volatility in (DEVIATIONS[least < DEVIATIONS] / math.sqrt(option.maturity or 1)).tolist():
        if only_rises and (sides[last] > 0 or refusal):
            break
        try:
            sides[volatility] = excess.side(volatility)
        except UnpricedError as error:
            refusal = refusal or f". {error}"
            continue
        if sides[last] == sides[volatility] == 0:
            raise _many(excess, [last, volatility])
        last = volatility
    return sides, refusal


def _least_volatility(excess: Excess) -> float:
    """Zero or, if the price may jump across the target there, a volatility just above it.

    If the certain path ends on a jump of the payoff, the least noise takes half of the paths across
    it. A price that neglects its noise shows that in an error estimate as large as the jump.
    """
    root_of_time = math.sqrt(excess.option.maturity or 1)
    with suppress(UnpricedError):
        if excess.side(0.0) and not excess.side(NEGLIGIBLE_DEVIATION / 2 / root_of_time, finest=1):
            excess.side(PAST_THE_JUMP / root_of_time)  # This makes sure that it can be priced.
            return PAST_THE_JUMP / root_of_time
    return 0.0


def _turning_points(excess: Excess, sides: dict[float, int]) -> dict[float, int]:
    """The side at each turn of the price that may cross the target and return between samples."""

    def distance(volatility: float, side: int) -> float:
        return side * excess(volatility)

    turns, tried = {}, list(sides)
    for low, middle, high in zip(tried, tried[1:], tried[2:], strict=False):
        side = sides[middle]
        before, least, after = (distance(each, side) for each in (low, middle, high))
        # A turn is unlikely to overshoot its nearest sample by as much as the samples differ.
        if 0 < least < min(before, after) and least < max(before, after) - least:
            with suppress(UnpricedError):  # As in the scan, what cannot be priced is passed over.
                options = {"xatol": PRECISION * middle}
                turn = minimize_scalar(
                    distance, bounds=(low, high), args=(side,), options=options
                ).x
                turns[float(turn)] = excess.side(float(turn))
    return turns


def _root(excess: Excess, low: float, high: float, finest: float = 1) -> float:
    """A volatility between `low` and `high` at which the excess is zero, to that tolerance."""

    def without_noise(volatility: float) -> float:
        value = excess(volatility, finest)
        return value if abs(value) > excess.error(volatility) / 10 else 0.0

    return float(brentq(without_noise, low, high, rtol=PRECISION / 1000))


def _checked_root(excess: Excess, low: float, high: float) -> float:
    """The root, from ever finer prices until those just beside it are clear of the target."""

    def is_within(share: float, finest: float) -> bool:
        below, above = (excess.side(root * (1 + each), finest) for each in (-share, share))
        return below * above < 0

    for finest in TOLERANCES[TOLERANCES.index(1) :]:
        root = _root(excess, low, high, finest)
        if is_within(PRECISION, finest):
            return root
    if is_within(LEAST_PRECISION, TOLERANCES[-1]):
        return root
    raise _many(excess, [root * (1 - LEAST_PRECISION), root * (1 + LEAST_PRECISION)])


def _many(
    excess: Excess, volatilities: list[float], crossings: Sequence[tuple[float, float]] = ()
) -> ValueError:
    """The error for a price that these `volatilities` give, and one within each of `crossings`."""
    named = {volatility: f"{volatility:.4g}" for volatility in volatilities}
    for low, high in crossings:
        named[low] = f"one in ({low:.3g}, {high:.3g})"
        with suppress(ValueError):  # That there are several is known, even if the work is spent.
            named[low] = f"{_root(excess, low, high):.4g}"
    listed = " and ".join(named[volatility] for volatility in sorted(named))
    return ValueError(
        f"many volatilities give price={excess.target:.12g}, as far as it can be computed, such "
        f"as {listed}: this price does not determine the volatility"
    )
