"""A contract's price less a given one, at any volatility, for `implied_volatility()` to search.

Each price is only as accurate as it has to be to tell on which side of the given one it lies, and
all of them share one limit on their work.
"""

import math
from dataclasses import replace

import numpy as np

from mpdata_pricing.finance.markets import BlackScholes
from mpdata_pricing.finance.options import Option
from mpdata_pricing.pricing.defaults import MAX_WORK, default_tolerance
from mpdata_pricing.pricing.one_factor.events.exercise import STRONG_DRIFT
from mpdata_pricing.pricing.refinement import ToleranceError, WorkError
from mpdata_pricing.pricing.request import Request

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
