import math
from dataclasses import replace

import numpy as np
import pytest
import QuantLib as ql
from two_factor_references import (
    HESTON,
    assert_agrees_with_the_reference,
    fourier,
    heston,
    reference_slope,
)

from mpdata_pricing import BlackScholes, Call, Corridor, Digital, Option, Put, price
from mpdata_pricing.finance.closed_forms import black_scholes
from mpdata_pricing.pricing.price import default_tolerance
from mpdata_replication.core import quantlib
from mpdata_replication.runners.references import reference_price

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")  # no Greek here may be unsettled


def like_equity(seed, count):
    """Contracts with strong negative correlation, mostly far from Feller's condition."""
    rng = np.random.default_rng(seed)
    for _ in range(count):
        time = rng.choice([0.1, 0.25, 0.5, 1, 1, 1.5, 2, 3, 5, 10, 15])
        strike = 100 * math.exp(rng.uniform(-0.35, 0.35) * min(1, math.sqrt(time)))
        kind = (Call, Call, Put, Digital)[rng.integers(4)]
        parameters = rng.uniform([0.018, 0.3, 0.02, 0.4, -0.96], [0.08, 3, 0.075, 1.35, -0.5])
        yield Option(kind(strike), time), heston(*parameters, rate=rng.choice([0, 0.03]))


def test_the_fourier_reference_agrees_with_quantlib():
    for option, market in like_equity(0, 12):
        if not isinstance(option.payoff, Digital):
            exact = reference_price(option, market)
            assert fourier(option, market)[0] == pytest.approx(exact, abs=1e-6)


@pytest.mark.parametrize(
    ("option", "market"),
    [
        (Option(Call(109), 1), heston(0.05, 1.7, 0.04, 0.9, -0.95)),
        (Option(Call(111), 1), heston(0.05, 1.3, 0.04, 1.2, -0.94)),
        (Option(Digital(123), 3), heston(0.02, 0.8, 0.04, 1.2, -0.9)),
        (Option(Call(70), 10), heston(0.04, 0.5, 0.04, 1, -0.9, rate=0)),  # Andersen (2008)
        (Option(Put(100), 1), heston(0.2, 2, 0.06, 0.05, 0.9)),
        (Option(Call(105), 1), heston(0.04, 2, 0.06, 0.6, 0.7)),
        (Option(Call(100), 1), heston(0.04, 2, 0.06, 0.4, 1)),
        (Option(Put(95), 1), heston(0.04, 2, 0.06, 0.4, -1)),
        (Option(Put(100), 1), heston(0.09, 0, 0.06, 0.4, -0.5)),
        (Option(Put(100), 1), heston(0.09, 1, 0, 0.3, -0.5)),
        (Option(Call(100), 1), heston(0, 2, 0.06, 0.5, -0.7)),
        (Option(Call(101), 0.01), heston(0.04, 2, 0.06, 1, -0.7)),
        (Option(Corridor(90, 110), 1), heston(0.04, 2, 0.06, 0.8, -0.7)),
        (Option(Digital(1e5), 1), heston(0.04, 2, 0.06, 0.6, -0.7, spot=1e5)),
    ],
)
def test_prices_and_greeks_agree_with_fourier_integrals(option, market):
    quote, (exact, delta, gamma) = price(option, market), fourier(option, market)
    assert quote.price == pytest.approx(exact, abs=quote.error_estimate)
    if isinstance(option.payoff, Call | Put):
        assert quote.delta == pytest.approx(delta, rel=0.01)
        assert quote.gamma == pytest.approx(gamma, rel=0.05)


@pytest.mark.slow
def test_a_sweep_of_equity_markets_keeps_the_tolerance_and_the_estimate_covers_it():
    covered = []
    for option, market in like_equity(1, 60):
        quote, (exact, delta, gamma) = price(option, market), fourier(option, market)
        assert quote.price == pytest.approx(exact, abs=default_tolerance(option, market))
        covered.append(abs(quote.price - exact) <= quote.error_estimate)
        if not isinstance(option.payoff, Digital):
            assert quote.delta == pytest.approx(delta, rel=0.01, abs=5e-5)
            assert quote.gamma == pytest.approx(gamma, rel=0.05, abs=2e-5)
    assert np.mean(covered) >= 0.95


def test_a_constant_variance_gives_black_scholes():
    quote = price(Option(Digital(100), 1), heston(0.04, 0, 0.04, 0, -0.7, rate=0.05))

    def exact(spot=100, maturity=1, rate=0.05, volatility=0.2):
        market = BlackScholes(spot, rate, volatility)
        return black_scholes(Digital(100), maturity, market, np.array([spot]))[0]

    assert quote.price == pytest.approx(exact(), abs=quote.error_estimate)
    expected = {
        "delta": (exact(spot=100.1) - exact(spot=99.9)) / 0.2,
        "gamma": (exact(spot=100.1) - 2 * exact() + exact(spot=99.9)) / 0.1**2,
        "theta": (exact(maturity=0.999) - exact(maturity=1.001)) / 0.002,
        "vega": (exact(volatility=0.201) - exact(volatility=0.199)) / 0.002,
        "rho": (exact(rate=0.051) - exact(rate=0.049)) / 0.002,
    }
    assert {name: getattr(quote, name) for name in expected} == pytest.approx(
        expected, rel=0.02, abs=1e-4
    )


@pytest.mark.slow
@pytest.mark.parametrize("spot", [84, 88])
def test_an_american_put_agrees_with_finite_differences_on_both_sides_of_its_boundary(spot):
    option, market = Option(Put(100), 1, "american"), heston(0.04, 2, 0.04, 0.5, -0.7, rate=0.05)
    market = replace(market, spot=spot)
    contract = ql.VanillaOption(quantlib.payoff(Put(100)), quantlib.exercise("american"))
    engine = ql.FdHestonVanillaEngine(quantlib.heston_model(market, 1), 600, 240, 50)
    quote = price(option, market)
    assert quote.price == pytest.approx(quantlib.value(contract, engine), abs=0.01)
    assert quote.delta == pytest.approx(contract.delta(), abs=3e-3)
    assert quote.gamma == pytest.approx(contract.gamma(), rel=0.05, abs=1e-3)
    assert quote.theta == pytest.approx(contract.theta(), rel=0.05, abs=0.01)


@pytest.mark.parametrize(
    ("payoff", "market"), [(Call(100), HESTON), (Put(90), replace(HESTON, xi=0.7))]
)
def test_european_prices_and_greeks_agree_with_an_independent_reference(payoff, market):
    option = Option(payoff, 1)
    assert_agrees_with_the_reference(price(option, market), option, market)


def far_from_feller(seed, count):
    """Calls and puts with a low variance and a large xi, whose value bends within a cell or two."""
    rng = np.random.default_rng(seed)
    for _ in range(count):
        time = rng.choice([0.5, 1, 2, 3])
        strike = 100 * math.exp(rng.uniform(-0.1, 0.15) * min(1, math.sqrt(time)))
        kind = (Call, Put)[rng.integers(2)]
        parameters = rng.uniform([0.004, 0.15, 0.015, 1, -0.8], [0.016, 0.6, 0.04, 1.6, -0.5])
        yield Option(kind(strike), time), heston(*parameters, rate=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(("option", "market"), list(far_from_feller(11, 6)))
def test_the_greeks_are_right_far_from_fellers_condition(option, market):
    quote, (exact, delta, gamma) = price(option, market), fourier(option, market)
    assert quote.price == pytest.approx(exact, abs=quote.error_estimate)
    assert quote.delta == pytest.approx(delta, rel=0.01, abs=5e-4)
    assert quote.gamma == pytest.approx(gamma, rel=0.05)
    assert quote.vega == pytest.approx(reference_slope(option, market, "volatility"), rel=0.01)


def test_gamma_ignores_the_ripples_that_a_perfect_correlation_leaves_undamped():
    option, market = Option(Call(111), 0.25), heston(0.03, 2.17, 0.05, 0.39, 1)
    assert price(option, market).gamma == pytest.approx(fourier(option, market)[2], rel=0.01)


def test_the_estimate_covers_the_error_where_the_errors_of_the_two_axes_cancel():
    # The extrapolations agree by chance here, to within two thirds of their error.
    option, market = Option(Call(107), 1), heston(0.02, 1.05, 0.09, 0.66, -0.17)
    quote = price(option, market)
    assert quote.price == pytest.approx(fourier(option, market)[0], abs=quote.error_estimate)
