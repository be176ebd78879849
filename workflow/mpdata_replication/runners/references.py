"""Reference prices for the two-factor models, which share no code and no method with MPDATA."""

import math
from functools import cache

import numpy as np
import QuantLib as ql
from scipy.integrate import quad
from scipy.interpolate import CubicSpline
from scipy.linalg import solve_banded
from scipy.special import exprel

from mpdata_pricing.finance.closed_forms import black_scholes
from mpdata_pricing.finance.markets import BlackScholes, Heston, Market, TwoAssets
from mpdata_pricing.finance.options import Minimum, Option, Spread, plain_payoff
from mpdata_pricing.finance.payoffs import Call, Put
from mpdata_replication.core import quantlib

HESTON_TOLERANCE, HESTON_EVALUATIONS = 1e-9, 1_000_000  # for QuantLib's Fourier integral
SPREAD_DEVIATIONS = 10  # the quadrature's range, beyond which the normal density is below 1e-22
# The coarser of the Asian reference's two grids. With it, the extrapolated price matches the value
# of Linetsky (2004) in the tests to 1e-7.
ASIAN_CELLS = 200


def reference_price(option: Option, market: Market) -> float:
    """Return the price of a European call or put on an average, under Heston, or on two assets."""
    payoff = plain_payoff(option)
    if not isinstance(payoff, Call | Put) or option.exercise != "european":
        raise ValueError(f"{option} has no reference here")
    if isinstance(market, BlackScholes):
        return _asian(payoff, option.maturity, market)
    if isinstance(market, Heston):
        contract = ql.VanillaOption(quantlib.payoff(payoff), quantlib.exercise("european"))
        model = quantlib.heston_model(market, option.maturity)
        engine = ql.AnalyticHestonEngine(model, HESTON_TOLERANCE, HESTON_EVALUATIONS)
        return quantlib.value(contract, engine)
    if not isinstance(market, TwoAssets):
        raise ValueError(f"{market} has no reference here")
    if isinstance(option.payoff, Spread):
        return _spread(payoff, option.maturity, market)
    basket = ql.MinBasketPayoff if isinstance(option.payoff, Minimum) else ql.MaxBasketPayoff
    contract = ql.BasketOption(basket(quantlib.payoff(payoff)), quantlib.exercise("european"))
    processes = quantlib.two_processes(market, option.maturity)
    return quantlib.value(contract, ql.StulzEngine(*processes, market.correlation))


def _spread(payoff: Call | Put, maturity: float, market: TwoAssets) -> float:
    """Price an option on S1 - S2 by quadrature over the second asset's standard normal noise.

    Given that noise, S2 is known and S1 is still lognormal. The option is then a plain one on S1,
    with S2 added to its strike, and has a Black-Scholes price.
    """
    rho = market.correlation
    first_deviation, second_deviation = np.array(market.volatilities) * math.sqrt(maturity)
    shared_deviation = rho * first_deviation
    own_volatility = market.volatilities[0] * math.sqrt(1 - rho**2)
    first = BlackScholes(market.spots[0], market.rate, own_volatility, market.dividends[0])
    second_forward = market.spots[1] * math.exp((market.rate - market.dividends[1]) * maturity)

    def weighted_price(noise: float) -> float:
        second = second_forward * math.exp(second_deviation * noise - second_deviation**2 / 2)
        spot = first.spot * math.exp(shared_deviation * noise - shared_deviation**2 / 2)
        plain = type(payoff)(payoff.strike + second)
        (price,) = black_scholes(plain, maturity, first, np.array([spot]))
        return float(price) * math.exp(-noise * noise / 2)

    integral, _ = quad(weighted_price, -SPREAD_DEVIATIONS, SPREAD_DEVIATIONS, limit=200)
    return float(integral / math.sqrt(2 * math.pi))


def _asian(payoff: Call | Put, maturity: float, market: BlackScholes) -> float:
    """Price an option on the average by Večeř's reduction to one factor.

    A portfolio of shares and cash can be made to end at the average less the strike. The call is
    an option on that portfolio, and the put follows from put-call parity.
    """
    total_carry = (market.rate - market.dividend) * maturity
    deviation = market.volatility * math.sqrt(maturity)
    # Values are counted in shares that are delivered at maturity.
    share = market.spot * math.exp(-market.dividend * maturity)
    portfolio = float(exprel(-total_carry)) - math.exp(-total_carry) * payoff.strike / market.spot
    coarse = _call_on_portfolio(portfolio, total_carry, deviation, ASIAN_CELLS)
    fine = _call_on_portfolio(portfolio, total_carry, deviation, 2 * ASIAN_CELLS)
    call = fine + (fine - coarse) / 3  # Richardson's extrapolation
    return share * (call if isinstance(payoff, Call) else call - portfolio)


@cache  # a call and a put share it, as do all the schemes and grids that are compared with it
def _call_on_portfolio(start: float, total_carry: float, deviation: float, cells: int) -> float:
    """Return the mean of max(z, 0) at maturity, for a portfolio z that is worth `start` today.

    Counted in shares, z is a martingale with dz = deviation (holding - z) dW, where `holding` is
    the number of shares in it. The equation is solved by Crank-Nicolson, with as many steps as
    `cells`. The cells are finest at the payoff's kink, and reach five standard deviations out.
    """
    scale = deviation / 5
    end = math.asinh((abs(start) + math.exp(5 * deviation + abs(total_carry))) / scale)
    z = scale * np.sinh(np.linspace(-end, end, cells + 1))
    gaps, value = np.diff(z), np.maximum(z, 0.0)
    for time_left in (np.arange(cells) + 0.5) / cells:
        holding = time_left * exprel(-total_carry * time_left)
        variance = (deviation * (z[1:-1] - holding)) ** 2
        half_step = variance / (2 * cells * (gaps[1:] + gaps[:-1]))
        below, above = half_step / gaps[:-1], half_step / gaps[1:]
        bands = np.zeros((3, cells + 1))
        bands[0, 2:], bands[1], bands[2, :-2] = -above, 1.0, -below
        bands[1, 1:-1] += below + above
        # A Crank-Nicolson step is an implicit half step, continued in a line for as long again.
        value = 2 * solve_banded((1, 1), bands, value) - value
    return float(CubicSpline(z, value)(start))
