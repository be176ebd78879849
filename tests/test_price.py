import datetime
import math
import pickle
import re
import signal
import subprocess
import sys
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import QuantLib as ql
from hypothesis import given
from hypothesis import strategies as st
from implicit_oracle import implicit_price
from scipy.special import ndtr

from mpdata_pricing import BlackScholes, Call, Corridor, Digital, Option, Put, Spread, price
from mpdata_pricing.finance.closed_forms import black_scholes
from mpdata_pricing.finance.payoffs import Forward
from mpdata_replication.runs import quantlib

MARKET = BlackScholes(spot=100, rate=0.08, volatility=0.2)
AMERICAN_PUT = Option(Put(100), 0.5, "american")
markets = st.builds(
    BlackScholes,
    spot=st.floats(60, 150),
    rate=st.floats(-0.05, 0.15),
    volatility=st.floats(0.02, 0.8),
    dividend=st.floats(-0.05, 0.1),
)


def formula(payoff, maturity, market, spots=None):
    spots = np.asarray(market.spot if spots is None else spots, dtype=float)
    return black_scholes(payoff, maturity, market, spots)


def test_random_contracts_are_within_the_tolerance_and_mostly_within_the_estimate():
    rng, covered = np.random.default_rng(2020), []
    for i in range(200):
        maturity, volatility = np.exp(rng.uniform(np.log([0.02, 0.03]), np.log([5, 0.8])))
        market = BlackScholes(
            rng.uniform(70, 130), rng.uniform(0, 0.12), volatility, rng.uniform(0, 0.08)
        )
        payoff, exercise = (Call, Put)[i % 2](100), ("european", "american")[i // 2 % 2]
        reference = quantlib.american if exercise == "american" else formula
        quote = price(Option(payoff, maturity, exercise), market)
        error = abs(quote.price - reference(payoff, maturity, market))
        assert max(error, quote.error_estimate) <= 1e-5 * max(market.spot, 100), (payoff, market)
        covered.append(error <= quote.error_estimate)
    assert np.mean(covered) >= 0.95


@pytest.mark.parametrize(
    ("payoff", "maturity", "market"),
    [
        (Put(100), 0.5, BlackScholes(100, 0.05, 0.001, 0.02)),  # a thin layer at the strike
        (Put(100), 1, BlackScholes(100, 0.02, 0.2)),  # no drift
        (Put(100), 4.4, BlackScholes(110, 0.44, 0.27)),  # a boundary that stands still
        (Put(100), 7, BlackScholes(95, 0.1, 0.01, 0.14)),  # a drift into the money
        (Put(7.67), 1.65, BlackScholes(7.05, 0.133, 0.215, 0.013)),  # next to the boundary
        (Call(100), 10, BlackScholes(100, 0.05, 1.0, 0.02)),  # a large variance
    ],
)
def test_awkward_american_options_are_within_the_tolerance(payoff, maturity, market):
    quote = price(Option(payoff, maturity, "american"), market, tolerance=1e-5 * payoff.strike)
    assert abs(quote.price - quantlib.american(payoff, maturity, market)) <= 1e-5 * payoff.strike


def test_negative_rates_can_give_two_exercise_boundaries():
    market = BlackScholes(80, -0.005, 0.2, dividend=-0.05)
    quote = price(Option(Put(100), 1, "american"), market)
    contract = ql.VanillaOption(quantlib.payoff(Put(100)), quantlib.exercise("american"))
    engine = ql.FdBlackScholesVanillaEngine(quantlib.process(market, 1), 2000, 2000)
    assert quote.price == pytest.approx(quantlib.value(contract, engine), abs=1e-3)
    boundary = quote.exercise_boundary
    assert list(boundary.exercise_below[boundary.times == 0]) == [False, True]
    # Close to maturity they tend to strike * rate / dividend and to the strike.
    np.testing.assert_allclose(boundary.spots[-2:], [10, 100], rtol=0.02)


def test_the_boundary_is_where_the_converged_price_leaves_the_payoff():
    today = price(AMERICAN_PUT, MARKET).exercise_boundary.spots[0]
    below, above = (
        quantlib.american(Put(100), 0.5, BlackScholes(spot, 0.08, 0.2)) - (100 - spot)
        for spot in (today * 0.997, today * 1.003)
    )
    assert below < 1e-5 < above


@pytest.mark.parametrize("payoff", [Call(100), Put(100), Digital(100), Corridor(99, 101)])
@pytest.mark.parametrize(("maturity", "volatility"), [(0.02, 0.1), (1, 0.3), (10, 1.0)])
def test_european_greeks_and_curve_agree_with_the_closed_forms(payoff, maturity, volatility):
    deviation, base = volatility * math.sqrt(maturity), BlackScholes(100, 0.05, volatility, 0.02)
    spots = 100 * np.exp(deviation * np.linspace(-2, 2, 9))
    h = 1e-3 * deviation * spots
    down, level, up = (formula(payoff, maturity, base, spots + k * h) for k in (-1, 0, 1))
    sooner, later = (formula(payoff, maturity + k * 1e-6, base, spots) for k in (-1, 1))
    exact = {
        "delta": (up - down) / (2 * h),
        "gamma": (up - 2 * level + down) / h**2,
        "theta": (sooner - later) / 2e-6,
    }
    quotes = [
        price(Option(payoff, maturity), BlackScholes(s, 0.05, volatility, 0.02)) for s in spots
    ]
    for name, values in exact.items():
        ours = [getattr(quote, name) for quote in quotes]
        np.testing.assert_allclose(ours, values, rtol=0, atol=1e-3 * np.abs(values).max())
    curve = formula(payoff, maturity, base, quotes[4].spots)
    np.testing.assert_allclose(quotes[4].values, curve, rtol=1e-5, atol=1e-3)


@pytest.mark.parametrize("payoff", [Forward(100), Digital(103.7), Corridor(99, 99.5)])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("volatility", [0.2, 2.0])
def test_a_payoff_given_as_a_function_is_priced_like_the_built_in_one(payoff, sign, volatility):
    market = BlackScholes(100, 0.05, volatility, 0.02)
    quote = price(Option(lambda spots: sign * payoff(spots), 3), market)
    assert quote.price == pytest.approx(sign * formula(payoff, 3, market), abs=quote.error_estimate)


@pytest.mark.parametrize("payoff", [Digital(100), lambda spots: spots > 100])
@pytest.mark.parametrize("spot", [80, 99.9])
def test_an_american_digital_is_worth_a_payment_at_first_touch(payoff, spot):
    drift, gap = 0.05 - 0.25**2 / 2, math.log(100 / spot)
    speed = math.sqrt(drift**2 + 2 * 0.05 * 0.25**2)

    def exact(maturity):
        return sum(
            math.exp(gap * (drift - k * speed) / 0.25**2)
            * ndtr((k * speed * maturity - gap) / (0.25 * math.sqrt(maturity)))
            for k in (1, -1)
        )

    quote = price(Option(payoff, 1, "american"), BlackScholes(spot, 0.05, 0.25), tolerance=1e-5)
    assert quote.price == pytest.approx(exact(1), abs=1e-5)
    assert quote.theta == pytest.approx((exact(0.999) - exact(1.001)) / 0.002, rel=0.01)


@given(markets, st.floats(0.01, 2))
def test_calls_and_puts_keep_their_parity_and_their_symmetry(market, maturity):
    call, put = (price(Option(kind(100), maturity), market) for kind in (Call, Put))
    slack = call.error_estimate + put.error_estimate
    assert call.price - put.price == pytest.approx(
        formula(Forward(100), maturity, market), abs=slack
    )
    # An American call is a put with the asset and the cash exchanged; one is solved in shares.
    mirror = BlackScholes(100, market.dividend, market.volatility, market.rate)
    call = price(Option(Call(100), maturity, "american"), market)
    put = price(Option(Put(market.spot), maturity, "american"), mirror)
    assert call.price == pytest.approx(put.price, abs=call.error_estimate + put.error_estimate)


def test_american_vega_rho_and_theta_are_the_converged_price_s():
    rng = np.random.default_rng(13)
    for payoff in (Put(100), Call(100)) * 8:
        maturity, *numbers = rng.uniform([0.1, 85, 0.01, 0.15, 0.01], [3, 115, 0.1, 0.5, 0.06])
        quote = price(Option(payoff, maturity, "american"), BlackScholes(*numbers))
        for name, index in (("theta", 0), ("rho", 2), ("vega", 3)):
            moved = [np.array([maturity, *numbers]) + k * 1e-4 * np.eye(5)[index] for k in (-1, 1)]
            down, up = (quantlib.american(payoff, t, BlackScholes(*rest)) for t, *rest in moved)
            slope = (up - down) / 2e-4 * (-1 if name == "theta" else 1)
            assert getattr(quote, name) == pytest.approx(slope, rel=5e-3, abs=0.01)


@pytest.mark.parametrize("gap", [0.001, 0.002, 0.004, 0.01])
@pytest.mark.parametrize(
    ("option", "market"),
    [
        (Option(Put(100), 1, "american"), BlackScholes(100, 0.05, 0.2)),
        (Option(Put(100), 0.25, "american"), BlackScholes(100, 0.08, 0.35, 0.02)),
        (Option(Call(100), 1, "american"), BlackScholes(100, 0.02, 0.2, 0.07)),
    ],
)
def test_greeks_are_right_on_both_sides_of_an_exercise_boundary(option, market, gap):
    boundary = price(option, market).exercise_boundary
    outward = 1 if boundary.exercise_below[0] else -1
    inside, spot = boundary.spots[0] * (1 + outward * gap * np.array([-1, 1]))
    quote, step = price(option, replace(market, spot=spot)), spot * gap / 2
    down, level, up = (
        quantlib.american(option.payoff, option.maturity, replace(market, spot=spot + k * step))
        for k in (-1, 0, 1)
    )
    assert quote.delta == pytest.approx((up - down) / (2 * step), abs=1e-3)
    assert quote.gamma == pytest.approx((up - 2 * level + down) / step**2, rel=0.03)
    exercised = price(option, replace(market, spot=inside))
    assert (exercised.delta, exercised.gamma, exercised.theta) == pytest.approx((-outward, 0, 0))


@pytest.mark.parametrize("payoff", [Put(100), lambda spots: np.maximum(100 - spots, 0)])
def test_a_pickled_quote_keeps_what_it_computes_on_first_use(payoff):
    quote = price(Option(payoff, 0.5, "american"), MARKET)
    copy = pickle.loads(pickle.dumps(quote))
    assert (copy.price, copy.vega, copy.rho) == (quote.price, quote.vega, quote.rho)
    assert list(copy.exercise_boundary.spots) == list(quote.exercise_boundary.spots)


@pytest.mark.parametrize("unit", [1e-3, 1, 1e5])
def test_a_digital_s_default_tolerance_is_the_same_in_any_currency(unit):
    option, market = Option(Digital(103 * unit), 1), BlackScholes(100 * unit, 0.05, 0.2)
    assert (
        price(option, market).error_estimate == price(option, market, tolerance=1e-4).error_estimate
    )


@pytest.mark.parametrize("number", [Decimal("0.5"), np.array(0.5), np.float32(0.5), Fraction(1, 2)])
def test_any_kind_of_real_number_will_do(number):
    assert Option(Put(number), number) == Option(Put(0.5), 0.5)


@pytest.mark.parametrize(
    ("maturity", "named"),
    [
        (np.timedelta64(30, "ns"), "duration.*365"),
        (np.array(np.timedelta64(30, "D")), "duration.*365"),
        (datetime.timedelta(days=30), "duration.*365"),
        (np.datetime64("2030-01-01"), "date.*365"),
        (datetime.date(2030, 1, 1), "date.*365"),
        (np.array([0.5, 1]), "one contract is priced at a time"),
        ([0.5], "one contract is priced at a time"),
        (Decimal("sNaN"), "not a finite number"),
        (10**400, "not a finite number"),
        (np.True_, "not a finite number"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_what_is_not_a_number_of_years_is_refused_with_a_mend(maturity, named):
    with pytest.raises(ValueError, match=f"maturity.*{named}"):
        Option(Put(100), maturity)


def test_a_staircase_with_the_spot_on_a_step_waits_for_the_next():
    option = Option(lambda s: np.floor(np.minimum(s, 200) / 10), 1, "american")
    market = BlackScholes(110, 0, 0.05, -0.02)
    exact = implicit_price(option, market, 8000, 100, top=2)
    assert price(option, market).price == pytest.approx(exact, abs=2e-3)


def test_payoffs_that_grow_fast_are_priced_at_a_large_variance():
    square = price(Option(lambda s: s * s / 100, 5), BlackScholes(300, 0, 1, 0.06))
    assert square.price == pytest.approx(900 * math.exp(4.4), abs=square.error_estimate)
    forward = price(Option(Forward(100), 10), BlackScholes(100, 0.05, 1.5))
    assert forward.price == pytest.approx(100 - 100 * math.exp(-0.5), abs=1e-3)


def test_only_a_spread_takes_a_negative_strike():
    assert Option(Spread(Call(-5)), 1).payoff.payoff.strike == -5
    with pytest.raises(ValueError, match="strike=-5"):
        Option(Call(-5), 1)


@pytest.mark.parametrize("unit", [1e-6, 1e4])
@pytest.mark.parametrize("exercise", ["european", "american"])
def test_prices_scale_with_the_currency_unit(unit, exercise):
    one, scaled = (
        price(Option(Put(100 * u), 1, exercise), BlackScholes(95 * u, 0.05, 0.3)) for u in (1, unit)
    )
    assert scaled.price / unit == pytest.approx(one.price, rel=1e-9)


def test_no_time_or_no_volatility_gives_the_exact_limit():
    now = price(Option(Call(100), 0), BlackScholes(105, 0.05, 0.2))
    assert (now.price, now.error_estimate, now.gamma) == (5, 0, 0)
    assert now.delta == pytest.approx(1)
    certain = BlackScholes(100, 0.02, 0, dividend=0.2)
    assert price(Option(Put(100), 30), certain).price == pytest.approx(
        formula(Put(100), 30, certain)
    )
    best = math.log(0.2 / 0.02) / 0.18  # when the two yields balance
    exact = 100 * (math.exp(-0.02 * best) - math.exp(-0.2 * best))
    assert price(Option(Put(100), 30, "american"), certain).price == pytest.approx(exact, rel=1e-12)


@pytest.mark.parametrize("exercise", ["european", "american"])
def test_a_tolerance_out_of_reach_says_what_is_reachable(exercise):
    option = Option(Put(100), 0.5, exercise)
    with pytest.raises(ValueError, match="tolerance=1e-13 is out of reach") as refusal:
        price(option, MARKET, tolerance=1e-13, max_work=1e8)
    reachable = float(re.search(r"about (\S+) is reachable", str(refusal.value))[1])
    assert price(option, MARKET, tolerance=reachable, max_work=1e8).error_estimate <= reachable


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ({"tolerance": 0}, "tolerance=0"),
        ({"max_work": 10}, "max_work=10"),
        ({"option": Put(100)}, "must be an Option"),
        ({"market": BlackScholes(100, 0.05, 2000)}, "20% is 0.2"),
        ({"option": Option(lambda s: s**60, 1)}, "grows too fast"),
    ],
)
def test_what_cannot_be_priced_is_named(arguments, named):
    with pytest.raises(ValueError, match=named):
        price(**{"option": AMERICAN_PUT, "market": MARKET} | arguments)


def test_ctrl_c_stops_a_solve_that_would_take_hours():
    script = """
import os, signal, threading
from mpdata_pricing import *
signal.signal(signal.SIGINT, signal.default_int_handler)
case = Option(Put(100), 1), BlackScholes(100, 0.08, 0.2)
price(*case)
threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
solve(*case, courant=1e-5, lambda2=2, domain=(1, 1000))
"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, timeout=60, check=False
    )
    assert done.returncode == -signal.SIGINT


def test_a_quote_prints_its_figures_and_no_arrays():
    quote = price(AMERICAN_PUT, MARKET)
    for text in (repr(quote), str(quote), quote._repr_html_()):
        assert "4.191" in text
        assert "gamma" in text
        assert len(text) < 300
