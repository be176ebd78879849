"""`price()`: check the arguments, have the contract valued, and return its quote."""

import warnings

from mpdata_pricing.finance.markets import Market, TwoAssets
from mpdata_pricing.finance.options import Option, plain_payoff
from mpdata_pricing.finance.users_functions import warn_if_rounded
from mpdata_pricing.pricing import old_pickles
from mpdata_pricing.pricing.defaults import MAX_WORK, default_tolerance
from mpdata_pricing.pricing.quote import Quote, quote_of
from mpdata_pricing.pricing.request import Request, check_arguments
from mpdata_pricing.pricing.settling import warning_about
from mpdata_pricing.validation import positive

__all__ = ["MAX_WORK", "default_tolerance", "price"]


def price(
    option: Option, market: Market, *, tolerance: float | None = None, max_work: float = MAX_WORK
) -> Quote:
    """Price `option` with MPDATA, to within an absolute `tolerance`.

    The default tolerance is 1e-5 times the contract's size, or 1e-4 times with two factors. That
    size is the largest of spots, strikes, the rebate and what a payoff function pays near the spot;
    a digital's is 10. If the tolerance would take more than `max_work` cell-steps, a ValueError
    says what is reachable. A Greek that the grids cannot settle gets a RuntimeWarning, as does a
    payoff that seems to have been rounded to integers.
    """
    check_arguments(option, market)
    if tolerance is None:
        tolerance = default_tolerance(option, market)
    tolerance, max_work = positive("tolerance", tolerance), positive("max_work", max_work)
    request = Request(option, market, tolerance, max_work)
    valuation = request.fulfil()
    if not isinstance(market, TwoAssets):  # Two assets take no payoff function.
        warn_if_rounded(plain_payoff(option), market.spot)
    for name, doubt in valuation.doubts.items():
        message = warning_about(name, getattr(valuation, name), doubt)
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    return quote_of(valuation, request.with_samples(valuation.spots))


globals().update(old_pickles.stand_ins(__name__))
