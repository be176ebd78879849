"""What `price()` was asked for, and its way to the pricer for one factor or for two."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.markets import (
    MARKETS,
    LocalVolatility,
    Market,
    OneFactorMarket,
    TwoFactorMarket,
)
from mpdata_pricing.finance.options import Option, plain_payoff, special_terms
from mpdata_pricing.finance.payoffs import evaluate, strikes
from mpdata_pricing.pricing import deterministic
from mpdata_pricing.pricing.factors import has_one_factor
from mpdata_pricing.pricing.one_factor import quoting as one_factor
from mpdata_pricing.pricing.one_factor.models.survey import volatilities
from mpdata_pricing.pricing.refinement import with_tested_hint
from mpdata_pricing.pricing.valuation import Valuation


def check_arguments(option: Option, market: Market) -> None:
    """Refuse arguments of the wrong kind, and terms that do not go together, and name them."""
    if not isinstance(option, Option):
        raise ValueError(f"option={option!r} must be an Option, such as Option(Put(100), 0.5)")
    if not isinstance(market, Market):
        kinds = ", ".join(kind.__name__ for kind in MARKETS.values())
        raise ValueError(f"market={market!r} must be one of {kinds}")
    if not has_one_factor(option, market) and (terms := special_terms(option, market)):
        raise ValueError(
            f"{option.payoff} with {terms} is not supported with market={type(market).__name__}: "
            "that takes a plain payoff, and BlackScholes, LocalVolatility or Merton"
        )


@dataclass(frozen=True, eq=False)
class Request:
    """The arguments of `price()`, and `samples` of the user's functions at `sampled_spots`.

    A quote keeps its request, to compute more on first use. A lambda that was made in a loop
    changes with the loop's variable. The samples reveal that, so that a Greek which is read later
    is never that of another contract.
    """

    option: Option
    market: Market
    tolerance: float
    max_work: float
    sampled_spots: Array | None = None
    samples: Array | None = None

    def fulfil(self, *, with_hint: bool = True) -> Valuation:
        """Value the contract. The arguments must have been checked.

        A refusal `with_hint` offers a tolerance that has been tried out, which takes further runs.
        """
        option, market = self.option, self.market
        try:
            with np.errstate(over="raise", invalid="raise", divide="raise", under="ignore"):
                if with_hint:
                    valuation = with_tested_hint(self._value, self.tolerance, self.max_work)
                else:
                    valuation = self._value(self.tolerance)
        except (OverflowError, FloatingPointError) as error:
            raise ValueError(
                f"{market} over maturity={option.maturity:g} takes prices beyond floating point; "
                "rates and volatilities are fractions per year, so 20% is 0.2"
            ) from error
        if valuation.sensitivity:
            return valuation

        def price_at(rate: float) -> float:  # The outcome is certain, and no grid was needed.
            return replace(self, market=replace(market, rate=rate)).fulfil().price

        return replace(valuation, sensitivity=partial(deterministic.slope, price_at, market.rate))

    def _value(self, tolerance: float) -> Valuation:
        """Hand the contract to the pricer for its number of factors."""
        option, market = self.option, self.market
        if isinstance(market, OneFactorMarket) and has_one_factor(option, market):
            return one_factor.quote(option, market, tolerance, self.max_work)
        if not isinstance(market, TwoFactorMarket):
            raise ValueError(
                f"{option.payoff} is not supported with market={type(market).__name__}: "
                "use a plain payoff"
            )
        from mpdata_pricing.pricing.two_factor import quoting  # It imports SciPy, which is slow.

        return quoting.quote(option, market, tolerance, self.max_work)

    def with_samples(self, spots: Array) -> "Request":
        """The request with its payoff and volatility sampled at `spots`, if either is a user's."""
        if strikes(plain_payoff(self.option)) and not isinstance(self.market, LocalVolatility):
            return self
        return replace(self, sampled_spots=spots.copy(), samples=self._sample(spots))

    def check_unchanged(self) -> None:
        """Refuse to go on if a user's function no longer gives the values that were sampled."""
        if self.sampled_spots is None or self.samples is None:
            return
        # A pickled quote may be opened on a machine that rounds differently.
        if not np.allclose(self._sample(self.sampled_spots), self.samples, rtol=1e-12, atol=0):
            raise ValueError(
                "the payoff or volatility function has changed since it was priced: in a loop, "
                "bind its variables, as in lambda s, k=k: ..., or read vega, rho and the boundary "
                "at once"
            )

    def _sample(self, spots: Array) -> Array:
        """The payoff at all `spots`, and any local volatility at nine of them and three times."""
        market, maturity = self.market, self.option.maturity
        samples = [evaluate(plain_payoff(self.option), spots)]
        if isinstance(market, LocalVolatility) and maturity:
            x = np.log(spots[:: 1 + len(spots) // 9] / market.spot)
            times = [share * maturity for share in (0.1, 0.5, 0.9)]
            samples.extend(volatilities(market, np.tile(x, (len(times), 1)), times))
        return np.concatenate(samples)
