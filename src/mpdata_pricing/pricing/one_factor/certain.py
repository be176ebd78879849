"""One-factor quotes that need no grid."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.markets import OneFactorMarket, dividends_until
from mpdata_pricing.finance.options import Barrier, Option, plain_payoff, special_terms
from mpdata_pricing.finance.payoffs import evaluate
from mpdata_pricing.pricing import deterministic
from mpdata_pricing.pricing.one_factor.barriers import survives
from mpdata_pricing.pricing.one_factor.dividends import path
from mpdata_pricing.pricing.quote import Quote


def already_knocked(barrier: Barrier, spot: float, plain: Callable[[], Quote]) -> Quote:
    """With the spot past the barrier: the `plain` option or nothing, over spots past it."""
    if barrier.knock == "in":
        quote = plain()
        past = barrier.reached(quote.spots)
        return replace(quote, spots=quote.spots[past], values=quote.values[past])
    nothing = deterministic.limit(lambda s, t: 0 * s * t, Option(np.zeros_like, 0), spot, 0.0, 0.0)
    past = barrier.reached(nothing.spots)
    return replace(nothing, spots=nothing.spots[past], values=nothing.values[past])


def without_noise(option: Option, market: OneFactorMarket, deviation: float) -> Quote:
    """Follow the one possible path of the price, through its dividends and up to any barrier."""
    payoff, carry = plain_payoff(option), market.rate - market.dividend
    dividends = dividends_until(market, option.maturity)

    def payment(spots: Array, times: Array) -> Array:
        paid = evaluate(payoff, path(spots, times, carry, dividends))
        if option.barrier:
            paid = paid * survives(option.barrier, spots, times, carry, dividends)
        if option.exercise == "american":  # before anything else happens today
            paid = np.where(times == 0, np.maximum(paid, evaluate(payoff, spots)), paid)
        return paid

    quote = deterministic.limit(payment, option, market.spot, market.rate, deviation)
    if not special_terms(option, market):
        return quote
    # Passing time brings the dates nearer too, and is not just a shorter life: use eq. 5.
    theta = market.rate * quote.price - carry * market.spot * quote.delta
    taken = option.exercise == "american" and quote.price <= evaluate(payoff, np.array(market.spot))
    return replace(quote, theta=min(theta, 0.0) if taken else theta)
