"""`implied_volatility()`: the volatility at which a contract has a given price.

The contract is priced at a rising series of volatilities, to see where its price crosses the given
one. Only for a call or a put is the first crossing sure to be the only one: the price of a digital,
or of a barrier option, can rise and fall again. Brent's method then closes in on the crossing.

Each price is only as accurate as it has to be to tell on which side of the given one it lies, and
all of them share one limit on their work.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from mpdata_pricing.finance.markets import BlackScholes
from mpdata_pricing.finance.options import Option, plain_payoff
from mpdata_pricing.finance.payoffs import traits
from mpdata_pricing.finance.users_functions import warn_if_rounded
from mpdata_pricing.pricing.defaults import MAX_WORK, default_tolerance
from mpdata_pricing.pricing.deterministic import NEGLIGIBLE_DEVIATION
from mpdata_pricing.pricing.one_factor.events.exercise import STRONG_DRIFT
from mpdata_pricing.pricing.refinement import ToleranceError, WorkError
from mpdata_pricing.pricing.request import Request, check_arguments
from mpdata_pricing.validation import finite

# The standard deviations of ln S that are tried, besides zero. Each is 1.5 times the last. At the
# largest, a call at the money is within 1e-4 of its limit, the spot.
DEVIATIONS = np.geomspace(0.0024, 8, 21)
USUAL_DEVIATION = 0.3  # a price that only rises need not be scanned below this
# Where the price jumps at a volatility of zero, the scan starts from this deviation instead.
PAST_THE_JUMP = 100 * NEGLIGIBLE_DEVIATION
# The result is checked to this share of itself or, if the prices cannot tell that, to the second.
PRECISION, LEAST_PRECISION = 1e-3, 1e-2
# The tolerances that are tried in turn, as multiples of the default one.
TOLERANCES = (100, 10, 1, 0.1, 0.01, 1e-3, 1e-4, 1e-5, 1e-6)
ROUND_OFF = 1e-8  # the least error of a price, as such a multiple
# With early exercise, a price within this share of the one at no volatility is trusted to no more.
# Another pricer's noise would otherwise lift an option off its payoff, and so single out one
# volatility among many.
LAST_DIGIT = 1e-7
# The limit on the work for a tolerance below the default. It takes under a second, and a search
# may run into it a dozen times.
FINER_WORK = 3e8
# The limit for a whole search. It takes a minute or two, and few searches need a tenth of it.
SEARCH_WORK = 10 * MAX_WORK
# In a strong drift an American grid moves, unless a continuous barrier holds it. It then works out
# the payoff anew at each step, which was timed to make a cell-step this many times as slow.
COST_OF_MOVING = 40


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


class UnpricedError(ValueError):
    """At some volatility, the contract cannot be priced well enough to compare with the target."""


class Excess:
    """The contract's price less the `target`, as a function of the volatility."""

    def __init__(self, option: Option, market: BlackScholes, target: float) -> None:
        self.option, self.market, self.target = option, market, target
        self._default = default_tolerance(option, market)
        self._least_error = ROUND_OFF * self._default
        self._work_left = SEARCH_WORK
        # By volatility: the excess, a bound on its error, and the tolerances not yet tried.
        self._known: dict[float, tuple[float, float, list[float]]] = {}
        if option.exercise != "european" and abs(self(0.0)) <= LAST_DIGIT * abs(target):
            self._least_error += LAST_DIGIT * abs(target)
            self._known.clear()

    def __call__(self, volatility: float, finest: float = 1) -> float:
        """The excess, refined until its sign is clear, or down to the `finest` of `TOLERANCES`."""
        excess, error, untried = self._known.get(volatility, (0.0, math.inf, [*TOLERANCES]))
        while untried and untried[0] >= finest and abs(excess) <= error:
            multiple = untried.pop(0)
            try:
                price, estimate = self._price(volatility, multiple)
            except UnpricedError:
                if multiple >= 1:  # So rough a price would pass for one that equals the target.
                    raise
                untried = []
            else:
                excess = price - self.target
                # An estimate is no bound, and a wrong side would mislead the whole search.
                error = max(2 * estimate, self._least_error)
        self._known[volatility] = excess, error, untried
        return excess

    def error(self, volatility: float) -> float:
        """The bound on the error of the excess that was last worked out at this volatility."""
        return self._known[volatility][1]

    def side(self, volatility: float, finest: float = 0) -> int:
        """The sign of the excess, or 0 if even the `finest` tolerance leaves it in doubt."""
        excess = self(volatility, finest)
        return int(np.sign(excess)) if abs(excess) > self.error(volatility) else 0

    def _price(self, volatility: float, multiple: float) -> tuple[float, float]:
        """The price and its error estimate, to this `multiple` of the default tolerance."""
        if self._work_left <= 0:
            nearest = min(self._known, key=lambda each: abs(self._known[each][0]))
            raise ValueError(
                f"the search for price={self.target:.12g} has spent its limit of work, "
                f"{SEARCH_WORK:.2g} cell-steps, since this contract is slow to price. It came "
                f"nearest at a volatility of {nearest:.4g}: go on from there with price()"
            )
        market = replace(self.market, volatility=volatility)
        cost = _cost_of_a_cell_step(self.option, market)
        work = (MAX_WORK if multiple >= 1 else FINER_WORK) / cost
        request = Request(self.option, market, multiple * self._default, work)
        try:
            valuation = request.fulfil(with_hint=False)
        except ValueError as error:
            self._work_left -= cost * (error.spent if isinstance(error, ToleranceError) else 0)
            # The advice in these two is about arguments that only `price()` has.
            too_slow = isinstance(error, ToleranceError | WorkError)
            reason = "its grids would take too much work" if too_slow else error
            message = f"At {volatility:.3g} the contract cannot be priced: {reason}"
            raise UnpricedError(message) from None
        self._work_left -= cost * valuation.work
        return valuation.price, valuation.error_estimate


def _cost_of_a_cell_step(option: Option, market: BlackScholes) -> int:
    """How many of the usual cell-steps one of this contract's counts for."""
    if option.exercise != "american" or (option.barrier and not option.barrier.times):
        return 1
    drift = abs(market.rate - market.dividend) * math.sqrt(option.maturity)
    return COST_OF_MOVING if drift > STRONG_DRIFT * market.volatility else 1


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
