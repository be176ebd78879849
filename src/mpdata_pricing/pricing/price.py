"""A price to a tolerance, with the grid chosen for the caller."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.markets import (
    MARKETS,
    LocalVolatility,
    Market,
    OneFactorMarket,
    TwoAssets,
    TwoFactorMarket,
)
from mpdata_pricing.finance.options import Option, Underlying, plain_payoff, special_terms
from mpdata_pricing.finance.payoffs import Digital, evaluate, strikes
from mpdata_pricing.pricing.one_factor import quoting as one_factor
from mpdata_pricing.pricing.one_factor.survey import volatilities
from mpdata_pricing.pricing.quote import Quote, guarded
from mpdata_pricing.pricing.refinement import with_tested_hint
from mpdata_pricing.validation import positive

ONE_FACTOR_TOLERANCE = 1e-5  # times the largest of spots and strikes
TWO_FACTOR_TOLERANCE = 1e-4
DIGITAL_SCALE = 10.0  # in their place for a digital, which pays 1 in any currency
MAX_WORK = 2e9  # cell-steps
RATE_BUMP = 1e-7


def price(
    option: Option, market: Market, *, tolerance: float | None = None, max_work: float = MAX_WORK
) -> Quote:
    """Price `option` with MPDATA, to within an absolute `tolerance`.

    The default tolerance is 1e-5 times the largest of spots and strikes, or 1e-4 for a digital;
    with two factors, ten times that. If it would take more than `max_work` cell-steps, a ValueError
    says what is reachable.
    """
    _check(option, market)
    if tolerance is None:
        tolerance = default_tolerance(option, market)
    tolerance, max_work = positive("tolerance", tolerance), positive("max_work", max_work)
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise", under="ignore"):
            quote = with_tested_hint(partial(_quote, option, market, max_work), tolerance, max_work)
    except (OverflowError, FloatingPointError) as error:
        raise ValueError(
            f"{market} over maturity={option.maturity:g} takes prices beyond floating point; "
            "rates and volatilities are fractions per year, so 20% is 0.2"
        ) from error
    if not quote.work:
        quote = replace(quote, _sensitivity=partial(_slope_of_a_limit, option, market))
    if strikes(plain_payoff(option)) and not isinstance(market, LocalVolatility):
        return quote
    return guarded(quote, partial(_callers_functions, option, market, quote.spots))


def _callers_functions(option: Option, market: Market, spots: Array) -> Array:
    """Some values of the payoff and of any local volatility."""
    samples = [evaluate(plain_payoff(option), spots)]
    if isinstance(market, LocalVolatility) and option.maturity:
        x = np.log(spots[:: 1 + len(spots) // 9] / market.spot)
        samples += [volatilities(market, x, share * option.maturity) for share in (0.1, 0.5, 0.9)]
    return np.concatenate(samples)


def _quote(option: Option, market: Market, max_work: float, tolerance: float) -> Quote:
    if isinstance(market, OneFactorMarket) and _has_one_factor(option, market):
        return one_factor.quote(option, market, tolerance, max_work)
    if not isinstance(market, TwoFactorMarket):
        raise ValueError(
            f"{option.payoff} is not supported with market={type(market).__name__}: "
            "use a plain payoff"
        )
    from mpdata_pricing.pricing.two_factor import quoting  # here, to keep start-up short

    return quoting.quote(option, market, tolerance, max_work)


def default_tolerance(option: Option, market: Market) -> float:
    """The tolerance that `price()` takes if it is given none."""
    spots = market.spots if isinstance(market, TwoAssets) else (market.spot,)
    share = ONE_FACTOR_TOLERANCE if _has_one_factor(option, market) else TWO_FACTOR_TOLERANCE
    if isinstance(payoff := plain_payoff(option), Digital):
        return share * DIGITAL_SCALE
    return share * max(*spots, *map(abs, strikes(payoff) or ()), 0.0)


def _has_one_factor(option: Option, market: Market) -> bool:
    return isinstance(market, OneFactorMarket) and not isinstance(option.payoff, Underlying)


def _check(option: Option, market: Market) -> None:
    """Refuse, by name, what is no contract or market, and terms that do not go together."""
    if not isinstance(option, Option):
        raise ValueError(f"option={option!r} must be an Option, such as Option(Put(100), 0.5)")
    if not isinstance(market, Market):
        kinds = ", ".join(kind.__name__ for kind in MARKETS.values())
        raise ValueError(f"market={market!r} must be one of {kinds}")
    if not _has_one_factor(option, market) and (terms := special_terms(option, market)):
        raise ValueError(
            f"{option.payoff} with {terms} is not supported with market={type(market).__name__}: "
            "that takes a plain payoff, and BlackScholes, LocalVolatility or Merton"
        )
    if option.barrier and option.barrier.knock == "in" and option.exercise != "european":
        kind = "American" if option.exercise == "american" else "Bermudan"
        raise ValueError(
            f"a barrier with knock='in' is not supported with {kind} exercise="
            f"{option.exercise!r}: use exercise='european'"
        )


def _slope_of_a_limit(option: Option, market: Market, parameter: str) -> float:
    """With nothing random, a little volatility changes nothing, unless the path ends on a kink."""
    down, level, up = (
        price(option, replace(market, rate=market.rate + k * RATE_BUMP)).price for k in (-1, 0, 1)
    )
    if abs(up - 2 * level + down) > 1e-3 * abs(up - down) + 1e-12 * abs(level):
        return math.nan
    return (up - down) / (2 * RATE_BUMP) if parameter == "rate" else 0.0
