import math
from dataclasses import replace

import numpy as np
import pytest
import QuantLib as ql

from mpdata_pricing import (
    Average,
    BlackScholes,
    Call,
    Digital,
    Heston,
    Maximum,
    Minimum,
    Option,
    Put,
    Spread,
    TwoAssets,
    price,
)
from mpdata_replication.runs import quantlib
from mpdata_replication.runs.extension_references import reference_price

ASSET = BlackScholes(100, 0.05, 0.3, dividend=0.02)
HESTON = Heston(spot=100, rate=0.03, dividend=0.01, v0=0.04, kappa=2, theta=0.06, xi=0.4, rho=-0.7)
PAIR = TwoAssets(
    spots=(100, 95), rate=0.05, volatilities=(0.3, 0.2), dividends=(0.06, 0.01), correlation=0.5
)
TOLERANCE = 0.01


@pytest.mark.parametrize(
    ("payoff", "market"),
    [
        (Average(Call(100)), ASSET),
        (Average(Put(90)), replace(ASSET, rate=0.02, volatility=0.45)),
        (Call(100), HESTON),
        (Put(90), replace(HESTON, kappa=1, xi=0.9)),  # far from Feller's condition
        (Put(100), replace(HESTON, v0=0.2, xi=0.05, rho=0.9)),
        (Minimum(Call(100)), replace(PAIR, correlation=0.9)),
        (Maximum(Put(100)), replace(PAIR, correlation=-0.9)),
        (Maximum(Call(100)), replace(PAIR, correlation=1 - 1e-12)),
        (Spread(Call(0)), PAIR),
        (Spread(Put(8)), replace(PAIR, correlation=0.95)),
    ],
)
def test_european_prices_and_deltas_agree_with_independent_references(payoff, market):
    option = Option(payoff, 1)
    quote = price(option, market)
    assert quote.error_estimate <= TOLERANCE
    assert quote.price == pytest.approx(reference_price(option, market), abs=quote.error_estimate)
    moved = (
        {"spots": (s, 95)} if isinstance(market, TwoAssets) else {"spot": s} for s in (99.9, 100.1)
    )
    down, up = (reference_price(option, replace(market, **keys)) for keys in moved)
    assert quote.delta == pytest.approx((up - down) / 0.2, abs=5e-3)
    assert quote.surface.values.min() >= 0


def test_the_asian_reference_matches_a_published_value():
    # Linetsky (2004), Table 3.
    value = reference_price(Option(Average(Call(2)), 1), BlackScholes(2, 0.05, 0.5))
    assert value == pytest.approx(0.2464156905, abs=1e-7)


@pytest.mark.parametrize("option", [Option(Digital(100), 1), Option(Put(100), 1, "american")])
def test_heston_with_a_constant_variance_is_black_scholes(option):
    flat = price(option, replace(HESTON, theta=0.04, xi=0))
    plain = price(option, BlackScholes(100, 0.03, 0.2, 0.01))
    assert flat.price == pytest.approx(plain.price, abs=flat.error_estimate)
    for greek in ("delta", "gamma", "theta"):
        assert getattr(flat, greek) == pytest.approx(getattr(plain, greek), rel=0.01)


def test_an_american_put_under_heston_agrees_with_finite_differences():
    market = replace(HESTON, rate=0.06, kappa=1, xi=0.6)
    contract = ql.VanillaOption(quantlib.payoff(Put(100)), quantlib.exercise("american"))
    engine = ql.FdHestonVanillaEngine(quantlib.heston_model(market, 0.5), 600, 200, 60)
    ours = price(Option(Put(100), 0.5, "american"), market).price
    assert ours == pytest.approx(quantlib.value(contract, engine), abs=TOLERANCE)


def test_an_american_exchange_option_is_a_call_in_units_of_the_second_asset():
    volatility = math.sqrt(0.3**2 + 0.2**2 - 2 * 0.5 * 0.3 * 0.2)
    exact = quantlib.american(Call(95), 1, BlackScholes(100, 0.01, volatility, 0.06))
    quote = price(Option(Spread(Call(0)), 1, "american"), PAIR)
    assert quote.price == pytest.approx(exact, abs=quote.error_estimate)


def test_an_american_option_on_the_minimum_is_a_one_factor_option_on_the_ratio():
    # min(S1, S2) = S2 min(S1 / S2, 1), which keeps a kink where the two are equal.
    volatility = math.sqrt(0.3**2 + 0.2**2 - 2 * 0.5 * 0.3 * 0.2)
    ratio = price(
        Option(lambda s: np.minimum(s, 95), 1, "american"),
        BlackScholes(100, 0.01, volatility, 0.06),
    )
    quote = price(Option(Minimum(Call(0)), 1, "american"), PAIR)
    assert quote.price == pytest.approx(ratio.price, abs=TOLERANCE)


def test_no_volatility_gives_the_exact_limit():
    average = 100 * math.expm1(0.03) / 0.03
    quote = price(Option(Average(Call(100)), 1), replace(ASSET, volatility=0))
    assert quote.price == pytest.approx(math.exp(-0.05) * (average - 100), rel=1e-12)
    assert price(Option(Spread(Call(2)), 0), PAIR).price == 3


@pytest.mark.parametrize(
    ("make", "named"),
    [
        (lambda: price(Option(Average(Call(100)), 1, "american"), ASSET), "american.*Average"),
        (lambda: price(Option(Average(Call(100)), 1), HESTON), "Average.*Heston"),
        (lambda: price(Option(Minimum(Call(100)), 1), ASSET), "Minimum.*BlackScholes"),
        (lambda: price(Option(Call(100), 1), PAIR), "Call.*TwoAssets"),
        (lambda: price(Option(Spread(Digital(1)), 1), PAIR), "Spread of Digital"),
        (lambda: Average(Minimum(Call(100))), "Average of Minimum"),
        (lambda: replace(PAIR, correlation=1.2), "correlation=1.2"),
        (lambda: replace(PAIR, spots=(100,)), "spots="),
        (lambda: replace(HESTON, rho=-1.01), "rho=-1.01"),
    ],
)
def test_what_is_not_supported_is_refused_by_name(make, named):
    with pytest.raises(ValueError, match=named):
        make()
