"""European two-factor prices that share no code and no method with the solver."""

import math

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
from mpdata_replication.runs import quantlib


def reference_price(option: Option, market: Market) -> float:
    """The price of a European call or put on an average, under Heston, or on two assets."""
    payoff = plain_payoff(option)
    if not isinstance(payoff, Call | Put) or option.exercise != "european":
        raise ValueError(f"{option} has no reference here")
    if isinstance(market, BlackScholes):
        return _asian(payoff, option.maturity, market)
    if isinstance(market, Heston):
        contract = ql.VanillaOption(quantlib.payoff(payoff), quantlib.exercise("european"))
        model = quantlib.heston_model(market, option.maturity)
        return quantlib.value(contract, ql.AnalyticHestonEngine(model, 1e-9, 1_000_000))
    if not isinstance(market, TwoAssets):
        raise ValueError(f"{market} has no reference here")
    if isinstance(option.payoff, Spread):
        return _spread(payoff, option.maturity, market)
    basket = ql.MinBasketPayoff if isinstance(option.payoff, Minimum) else ql.MaxBasketPayoff
    contract = ql.BasketOption(basket(quantlib.payoff(payoff)), quantlib.exercise("european"))
    processes = quantlib.two_processes(market, option.maturity)
    return quantlib.value(contract, ql.StulzEngine(*processes, market.correlation))


def _spread(payoff: Call | Put, maturity: float, market: TwoAssets) -> float:
    """Given the second asset's noise, the first is lognormal: integrate Black-Scholes over it."""
    rho, (s1, s2) = market.correlation, np.array(market.volatilities) * math.sqrt(maturity)
    left = market.volatilities[0] * math.sqrt(1 - rho**2)
    first = BlackScholes(market.spots[0], market.rate, left, market.dividends[0])
    forward = market.spots[1] * math.exp((market.rate - market.dividends[1]) * maturity)

    def given(z: float) -> float:
        struck = type(payoff)(payoff.strike + forward * math.exp(s2 * z - s2**2 / 2))
        spot = np.array([first.spot * math.exp(rho * s1 * z - (rho * s1) ** 2 / 2)])
        return float(black_scholes(struck, maturity, first, spot)[0]) * math.exp(-z * z / 2)

    return float(quad(given, -10, 10, limit=200)[0] / math.sqrt(2 * math.pi))


def _asian(payoff: Call | Put, maturity: float, market: BlackScholes) -> float:
    """Extrapolated Crank-Nicolson solutions of a one-factor equation, and parity for a put."""
    carry = (market.rate - market.dividend) * maturity
    deviation = market.volatility * math.sqrt(maturity)
    start = float(exprel(-carry)) - math.exp(-carry) * payoff.strike / market.spot
    coarse, fine = (_in_shares(start, carry, deviation, cells) for cells in (200, 400))
    call = fine + (fine - coarse) / 3
    share = market.spot * math.exp(-market.dividend * maturity)
    return share * (call if isinstance(payoff, Call) else call - start)


def _in_shares(start: float, carry: float, deviation: float, cells: int) -> float:
    """E[max(z, 0)] for the portfolio z that replicates the average less the strike.

    Counted in shares, z is a martingale with dz = deviation (holding - z) dW (Večeř's reduction).
    """
    width = deviation / 5
    far = math.asinh((abs(start) + math.exp(5 * deviation + abs(carry))) / width)
    z = width * np.sinh(np.linspace(-far, far, cells + 1))
    gaps, value = np.diff(z), np.maximum(z, 0.0)
    for left in (np.arange(cells) + 0.5) / cells:
        holding = left * exprel(-carry * left)
        half = (deviation * (z[1:-1] - holding)) ** 2 / (2 * cells * (gaps[1:] + gaps[:-1]))
        below, above = half / gaps[:-1], half / gaps[1:]
        bands = np.zeros((3, cells + 1))
        bands[0, 2:], bands[1], bands[2, :-2] = -above, 1.0, -below
        bands[1, 1:-1] += below + above
        value = 2 * solve_banded((1, 1), bands, value) - value
    return float(CubicSpline(z, value)(start))
