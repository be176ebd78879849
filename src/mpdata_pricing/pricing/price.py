"""A price to a tolerance, with the grid chosen for the caller."""

import numpy as np

from mpdata_pricing.finance.markets import BlackScholes, Market, TwoAssets
from mpdata_pricing.finance.options import Option, Underlying, plain_payoff
from mpdata_pricing.finance.payoffs import Digital, strikes
from mpdata_pricing.pricing.one_factor import quoting as one_factor
from mpdata_pricing.pricing.quote import Quote
from mpdata_pricing.validation import positive

ONE_FACTOR_TOLERANCE = 1e-5  # times the largest of spots and strikes
TWO_FACTOR_TOLERANCE = 1e-4
DIGITAL_SCALE = 10.0  # in their place for a digital, which pays 1 in any currency
MAX_WORK = 2e9  # cell-steps


def price(
    option: Option, market: Market, *, tolerance: float | None = None, max_work: float = MAX_WORK
) -> Quote:
    """Price `option` with MPDATA, to within an absolute `tolerance`.

    The default tolerance is 1e-5 times the largest of spots and strikes, or 1e-4 times with two
    factors. If it would take more than `max_work` cell-steps, a ValueError says what is reachable.
    """
    if not isinstance(option, Option):
        raise ValueError(f"option={option!r} must be an Option, such as Option(Put(100), 0.5)")
    if not isinstance(market, Market):
        raise ValueError(f"market={market!r} must be a BlackScholes, Heston or TwoAssets")
    if tolerance is None:
        tolerance = default_tolerance(option, market)
    limits = positive("tolerance", tolerance), positive("max_work", max_work)
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise", under="ignore"):
            if isinstance(market, BlackScholes) and _has_one_factor(option, market):
                return one_factor.quote(option, market, *limits)
            # Imported here, to keep start-up short.
            from mpdata_pricing.pricing.two_factor import quoting as two_factor

            return two_factor.quote(option, market, *limits)
    except (OverflowError, FloatingPointError) as error:
        raise ValueError(
            f"{market} over maturity={option.maturity:g} takes prices beyond floating point; "
            "rates and volatilities are fractions per year, so 20% is 0.2"
        ) from error


def default_tolerance(option: Option, market: Market) -> float:
    """The tolerance that `price()` takes if it is given none."""
    spots = market.spots if isinstance(market, TwoAssets) else (market.spot,)
    share = ONE_FACTOR_TOLERANCE if _has_one_factor(option, market) else TWO_FACTOR_TOLERANCE
    if isinstance(payoff := plain_payoff(option), Digital):
        return share * DIGITAL_SCALE
    return share * max(*spots, *map(abs, strikes(payoff) or ()), 0.0)


def _has_one_factor(option: Option, market: Market) -> bool:
    return isinstance(market, BlackScholes) and not isinstance(option.payoff, Underlying)
