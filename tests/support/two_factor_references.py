"""Markets and independent references that the tests of the two-factor prices share."""

import math
from dataclasses import replace

import numpy as np
import pytest

from mpdata_pricing import BlackScholes, Call, Corridor, Digital, Heston, Option, Put, TwoAssets
from mpdata_replication.runners.references import reference_price

ASSET = BlackScholes(100, 0.05, 0.3, dividend=0.02)
HESTON = Heston(spot=100, rate=0.03, dividend=0.01, v0=0.04, kappa=2, theta=0.06, xi=0.4, rho=-0.7)
PAIR = TwoAssets(
    spots=(100, 95), rate=0.05, volatilities=(0.3, 0.2), dividends=(0.06, 0.01), correlation=0.5
)
TOLERANCE = 0.01  # the default, for these markets


def heston(v0, kappa, theta, xi, rho, rate=0.03, spot=100):
    return Heston(spot=spot, rate=rate, v0=v0, kappa=kappa, theta=theta, xi=xi, rho=rho)


def fourier(option, market):
    """The Heston price, delta and gamma, as integrals of the characteristic function of ln(S / F).

    The market must pay no dividend.
    """
    payoff, time, xi, spot = option.payoff, option.maturity, market.xi, market.spot
    if isinstance(payoff, Corridor):
        upper, lower = (Option(Put(strike), time) for strike in (payoff.upper, payoff.lower))
        return fourier(upper, market) - fourier(lower, market)

    # Gauss's rule on ever longer pieces of the line Re z = 1/2.
    cuts, (points, weights) = np.arange(250.0) ** 2 / 4, np.polynomial.legendre.leggauss(40)
    z = 0.5 + 1j * (cuts[:-1, None] + np.outer(np.diff(cuts), points + 1) / 2).ravel()
    weights = np.outer(np.diff(cuts), weights).ravel()

    # The solution of the model's Riccati equations, in the form that keeps to one branch.
    b = market.kappa - market.rho * xi * z
    d = np.sqrt(b * b + xi**2 * z * (1 - z))
    root, g, decay = z * (z - 1) / (b + d), (b - d) / (b + d), np.exp(-d * time)
    of_theta = market.kappa * (root * time - 2 * np.log((1 - g * decay) / (1 - g)) / xi**2)
    of_v0 = root * (1 - decay) / (1 - g * decay)
    characteristic = np.exp(market.theta * of_theta + market.v0 * of_v0)

    cash = payoff.strike * math.exp(-market.rate * time)
    transform = cash / z / (payoff.strike if isinstance(payoff, Digital) else z - 1)
    terms = weights * characteristic * (spot / cash) ** z * transform / (2 * np.pi)
    residues = {Call: (spot, 1, 0), Put: (cash, 0, 0), Digital: (0, 0, 0)}[type(payoff)]
    return (np.array([z**0, z / spot, z * (z - 1) / spot**2]) @ terms).real + residues


def moved(market, name, shift):
    """The market with its (first) spot, its volatility or its rate shifted."""
    if isinstance(market, TwoAssets) and name != "rate":
        name = {"spot": "spots", "volatility": "volatilities"}[name]
        first, second = getattr(market, name)
        return replace(market, **{name: (first + shift, second)})
    if isinstance(market, Heston) and name == "volatility":
        return replace(market, v0=(math.sqrt(market.v0) + shift) ** 2)
    return replace(market, **{name: getattr(market, name) + shift})


def reference_slope(option, market, name):
    """The European reference price's slope in the "volatility" or in the "rate"."""
    down, up = (reference_price(option, moved(market, name, shift)) for shift in (-1e-4, 1e-4))
    return (up - down) / 2e-4


def assert_agrees_with_the_reference(quote, option, market):
    """Check a European quote's price, delta, gamma, vega and rho."""
    down, exact, up = (reference_price(option, moved(market, "spot", s)) for s in (-0.1, 0, 0.1))
    assert quote.error_estimate <= TOLERANCE
    assert quote.price == pytest.approx(exact, abs=quote.error_estimate)
    assert quote.delta == pytest.approx((up - down) / 0.2, abs=1e-3)
    assert quote.gamma == pytest.approx((up - 2 * exact + down) / 0.1**2, rel=0.02, abs=1e-4)
    for name, slope in (("volatility", quote.vega), ("rate", quote.rho)):
        expected = reference_slope(option, market, name)
        assert slope == pytest.approx(expected, rel=5e-3, abs=0.02), name
