"""Barriers, dividends, Bermudan dates, local volatility and jumps, against other methods."""

import math
import pickle
import re
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
import QuantLib as ql
from implicit_oracle import implicit_price
from one_factor_references import (
    barrier_formula,
    formula,
    jump_series,
    one_dividend_integral,
    quantlib_grid,
)
from scipy.stats import multivariate_normal

from mpdata_pricing import (
    Barrier,
    BlackScholes,
    Call,
    Corridor,
    Digital,
    Dividend,
    LocalVolatility,
    Merton,
    Option,
    Put,
    price,
)
from mpdata_pricing.pricing.one_factor.black_scholes import black_scholes
from mpdata_pricing.pricing.one_factor.frame import Frame
from mpdata_pricing.pricing.one_factor.ladder import climb
from mpdata_pricing.pricing.one_factor.layout import lay_out
from mpdata_pricing.pricing.one_factor.trimming import trimmed
from mpdata_replication.runs import quantlib

MARKET = BlackScholes(100, 0.05, 0.25, dividend=0.01)
JUMPY = Merton(spot=100, rate=0.04, volatility=0.2, intensity=1, jump_mean=-0.2, jump_deviation=0.2)
CALL, PUT, QUARTERS = Call(100), Put(100), [0.25, 0.5, 0.75, 1]
CASH = [Dividend(0.2, cash=2), Dividend(0.7, cash=2)]


def skew(prices, time):
    return 0.25 - 0.1 * np.tanh(2 * np.log(prices / 100)) / (1 + time)


def draw(rng, kind):
    """A contract, its market, and its price by other means."""
    uniform, payoff = rng.uniform, (CALL, PUT)[rng.integers(2)]
    market = BlackScholes(
        uniform(85, 115), uniform(-0.01, 0.09), uniform(0.1, 0.5), uniform(0, 0.04)
    )
    option = Option(payoff, uniform(0.1, 3))
    if kind == "barrier":
        gaps = np.exp([-1, 1] * uniform(0.05, 2, 2) * market.volatility * option.maturity**0.5)
        levels = dict(zip(("lower", "upper"), market.spot * gaps, strict=True))
        levels.pop(rng.choice(["lower", "upper", "neither"]), None)
        if len(levels) == 2 and not levels["lower"] < 100 < levels["upper"]:
            del levels["upper"]  # QuantLib's series holds only for a strike between the two
        option = replace(option, barrier=Barrier(**levels, knock=rng.choice(["out", "in"])))
        return option, market, barrier_formula(option, market)
    if kind == "jumps":
        law = {"intensity": uniform(0.1, 3), "jump_mean": uniform(-0.4, 0.2)}
        asset = {name: getattr(market, name) for name in ("spot", "rate", "volatility", "dividend")}
        market = Merton(**asset, **law, jump_deviation=uniform(0, 0.4))
        return option, market, jump_series(option, market)
    if kind == "elasticity":
        beta, alpha = uniform(0, 0.9), market.volatility
        curve = quantlib.process(market, option.maturity).riskFreeRate()
        scale = alpha * option.maturity**0.5 * 100 ** (1 - beta)
        contract = ql.VanillaOption(quantlib.payoff(payoff), quantlib.exercise("european"))
        exact = quantlib.value(contract, ql.AnalyticCEVEngine(market.spot, scale, beta, curve))
        local = LocalVolatility(
            market.spot, market.rate, lambda s, t: alpha * (s / 100) ** (beta - 1), market.rate
        )
        return option, local, exact
    days = np.sort(rng.choice(np.arange(5, 360), 4, replace=False)) / 365
    if kind == "bermudan":
        option = Option(payoff, 1, [*days, 1])
    else:
        option = Option(payoff, 1, "american")
        market = replace(
            market, discrete_dividends=[Dividend(t, cash=uniform(0.3, 3)) for t in days]
        )
    return option, market, quantlib_grid(option, market)


# `slack` is the reference's own error.
@pytest.mark.parametrize(
    ("kind", "count", "slack"),
    [
        ("barrier", 150, 1e-9),
        ("jumps", 40, 1e-9),
        ("elasticity", 20, 1e-9),
        pytest.param("bermudan", 20, 1e-4, marks=pytest.mark.slow),
        pytest.param("dividends", 20, 2e-4, marks=pytest.mark.slow),
    ],
)
def test_random_contracts_are_within_the_tolerance_and_mostly_within_the_estimate(
    kind, count, slack
):
    rng, covered = np.random.default_rng(2015), []
    for _ in range(count):
        option, market, reference = draw(rng, kind)
        quote = price(option, market)
        assert abs(quote.price - reference) <= 1e-5 * max(market.spot, 100), (option, market)
        covered.append(abs(quote.price - reference) <= quote.error_estimate + slack)
    assert np.mean(covered) >= 0.95


@pytest.mark.parametrize(
    ("option", "market"),
    [
        (Option(PUT, 1, "american"), replace(MARKET, discrete_dividends=CASH)),
        (
            Option(CALL, 1, "american"),
            BlackScholes(100, 0.05, 0.25, 0, [Dividend(0.6, fraction=0.05)]),
        ),
        (Option(CALL, 1, "american", Barrier(upper=125)), MARKET),
        (Option(PUT, 1, QUARTERS, Barrier(upper=120, times=[0.4, 0.8])), MARKET),
        (Option(PUT, 1, barrier=Barrier(lower=80)), LocalVolatility(100, 0.05, skew, 0, CASH)),
        (Option(PUT, 1, "american"), LocalVolatility(100, 0.05, skew, 0.01, CASH)),
        (Option(PUT, 1), LocalVolatility(100, 0.03, lambda s, t: np.where(s < 93.3, 0.27, 0.2))),
        (Option(PUT, 0.5, "american"), JUMPY),
        (Option(CALL, 0.5, barrier=Barrier(lower=85)), JUMPY),
    ],
)
def test_terms_combine_as_implicit_differences_say(option, market):
    cells, steps = (1000, 150) if isinstance(market, Merton) else (4000, 150)
    reference = implicit_price(option, market, cells, steps, top=4)
    assert price(option, market).price == pytest.approx(reference, abs=1e-3)


@pytest.mark.parametrize(
    "paid", [{"cash": 1}, {"cash": 8}, {"fraction": 0.01}, {"fraction": 0.1}], ids=str
)
@pytest.mark.parametrize("last", [2.6, 2.97])
@pytest.mark.parametrize(("payoff", "rate", "dividend"), [(PUT, 0.08, 0), (CALL, 0.02, 0.1)])
def test_trimming_between_dividends_keeps_the_price(payoff, rate, dividend, last, paid):
    market = BlackScholes(100, rate, 0.2, dividend, [Dividend(t, **paid) for t in (0.4, 1.2, last)])
    frame = Frame.choose(Option(payoff, 3, "american"), black_scholes(market, 3))
    widest = lay_out(frame, 1e-4)
    narrow = trimmed(frame, widest, climb(frame, widest, 4).profiles, 1e-4)
    assert narrow.work(5) < 0.8 * widest.work(5)
    assert climb(frame, narrow, 5).price == pytest.approx(climb(frame, widest, 5).price, abs=2e-6)


@pytest.mark.parametrize("time", [0, 1e-6, 5 - 1e-6])
def test_a_dividend_at_the_very_start_or_end_of_a_long_put_takes_little_more_work(time):
    market = BlackScholes(91, 0.085, 0.16, discrete_dividends=[Dividend(time, cash=1)])
    option, at_the_end = Option(PUT, 5, "american"), [Dividend(5, cash=1)]
    alike = replace(market, spot=90, discrete_dividends=())
    expected = price(option, replace(market, discrete_dividends=at_the_end) if time > 1 else alike)
    quote = price(option, market)
    assert quote.price == pytest.approx(expected.price, abs=1e-3)
    assert quote.work < 10 * expected.work


@pytest.mark.parametrize(("days", "spot", "volatility"), [(1, 90, 0.9), (1, 95, 0.5), (7, 95, 0.3)])
def test_rho_of_a_short_american_put_is_that_of_quantlib(days, spot, volatility):
    market = BlackScholes(spot, 0.04, volatility)
    down, up = (quantlib.american(PUT, days / 365, replace(market, rate=r)) for r in (0.039, 0.041))
    rho = price(Option(PUT, days / 365, "american"), market).rho
    assert rho == pytest.approx((up - down) / 0.002, rel=0.01)


def test_memory_grows_no_faster_than_the_number_of_dates():
    def peak(count):
        barrier = Barrier(upper=130, times=np.linspace(0, 1, count + 1)[1:])
        tracemalloc.start()
        price(Option(CALL, 1, barrier=barrier), MARKET)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    peak(2)  # loads the kernels
    assert peak(250) < 10 * peak(25)


def test_an_american_corridor_between_two_barriers_is_exercised_at_its_lower_strike():
    quote = price(Option(Corridor(90, 110), 0.5, "american", Barrier(lower=70, upper=125)), MARKET)
    same = Option(Put(110), 0.5, "american", Barrier(lower=90, upper=125))
    assert quote.price == pytest.approx(implicit_price(same, MARKET, 1000, 200), abs=1e-3)


def test_a_digital_that_is_watched_once_before_its_end_is_a_bivariate_normal():
    option = Option(Digital(100), 1, barrier=Barrier(lower=103, times=[0.3]))
    drift = 0.04 - 0.25**2 / 2
    limits = [(math.log(100 / k) + drift * t) / (0.25 * t**0.5) for k, t in ((103, 0.3), (100, 1))]
    odds = multivariate_normal.cdf(limits, cov=[[1, 0.3**0.5], [0.3**0.5, 1]], abseps=1e-9)
    assert price(option, MARKET, tolerance=1e-6).price == pytest.approx(
        math.exp(-0.05) * odds, abs=1e-6
    )


@pytest.mark.parametrize("payoff", [CALL, PUT])
@pytest.mark.parametrize(
    ("time", "cash"), [(0.5, 3), (0.001, 10), (0.999, 3), (0.5, 90), (0.5, 5000)]
)
def test_a_dividend_drops_the_price_itself_to_no_less_than_zero(payoff, time, cash):
    option, market = (
        Option(payoff, 1),
        replace(MARKET, discrete_dividends=[Dividend(time, cash=cash)]),
    )
    quote = price(option, market)
    assert quote.price == pytest.approx(
        one_dividend_integral(option, market), abs=quote.error_estimate
    )


@pytest.mark.parametrize(
    ("dividend", "spot", "strike"),
    [
        (Dividend(0, cash=3), 97, 100),
        (Dividend(1, cash=3), 100, 103),
        (Dividend(1.01, cash=3), 100, 100),
    ],
)
def test_a_dividend_counts_today_and_at_maturity_but_not_after(dividend, spot, strike):
    quote = price(Option(CALL, 1), replace(MARKET, discrete_dividends=[dividend]))
    assert quote.price == pytest.approx(
        formula(Call(strike), 1, replace(MARKET, spot=spot)), abs=1e-4
    )


@pytest.mark.parametrize(
    ("volatility", "variance"),
    [
        (lambda s, t: 0.1 if t < 0.3337 else 0.4, 0.01 * 0.3337 + 0.16 * 0.6663),
        (lambda s, t: 0 if t < 0.5 else 0.4, 0.08),
        (lambda s, t: 1.5 if 0.2 < t < 0.203 else 0.2, 0.04 * 0.997 + 2.25 * 0.003),
        (lambda s, t: 0.2 * t**-0.2, 0.04 / 0.6),
    ],
)
def test_a_volatility_that_depends_on_time_alone_counts_by_its_mean_square(volatility, variance):
    quote = price(Option(PUT, 1), LocalVolatility(100, 0.03, volatility))
    exact = formula(PUT, 1, BlackScholes(100, 0.03, math.sqrt(variance)))
    assert quote.price == pytest.approx(exact, abs=quote.error_estimate)


@pytest.mark.parametrize(
    ("option", "market", "exact"),
    [
        (Option(CALL, 1, barrier=Barrier(upper=125)), MARKET, barrier_formula),
        (Option(PUT, 1, barrier=Barrier(lower=99.5, knock="in")), MARKET, barrier_formula),
        (
            Option(CALL, 1, barrier=Barrier(upper=110.5)),
            BlackScholes(100, 0.1, 0.01),
            barrier_formula,
        ),
        (Option(PUT, 1), JUMPY, jump_series),
        (Option(CALL, 1), JUMPY, jump_series),
    ],
)
def test_greeks_and_curve_are_those_of_the_formula(option, market, exact):
    quote = price(option, market)

    def moved(name, step):
        return [
            exact(option, replace(market, **{name: getattr(market, name) + k * step}))
            for k in (-1, 0, 1)
        ]

    sooner, later = (exact(replace(option, maturity=1 + k * 1e-5), market) for k in (-1, 1))
    slopes = {"delta": ("spot", 1e-2), "vega": ("volatility", 1e-6), "rho": ("rate", 1e-6)}
    greeks = {name: np.gradient(moved(*how), how[1])[1] for name, how in slopes.items()}
    greeks |= {"gamma": np.diff(moved("spot", 1e-2), 2)[0] / 1e-4, "theta": (sooner - later) / 2e-5}
    assert {name: getattr(quote, name) for name in greeks} == pytest.approx(greeks, rel=5e-3)
    for spot, value in zip(quote.spots[::8], quote.values[::8], strict=True):
        if option.barrier and option.barrier.reached(spot):
            plain = formula(option.payoff, 1, replace(market, spot=spot))
            assert value == pytest.approx(plain * (option.barrier.knock == "in"), abs=1e-3)
        else:
            assert value == pytest.approx(exact(option, replace(market, spot=spot)), abs=3e-3)


def test_a_flat_local_volatility_has_the_greeks_and_boundary_of_black_scholes():
    option, paying = Option(PUT, 1, "american"), replace(MARKET, discrete_dividends=CASH[:1])
    local, plain = (
        price(option, LocalVolatility(100, 0.05, lambda s, t: 0.25, 0.01, CASH[:1])),
        price(option, paying),
    )
    for name in ("price", "delta", "gamma", "theta", "vega", "rho"):
        assert getattr(local, name) == pytest.approx(getattr(plain, name), rel=2e-3)
    np.testing.assert_allclose(
        local.exercise_boundary.spots[-20:], plain.exercise_boundary.spots[-20:], rtol=3e-3
    )


def test_a_bermudan_boundary_is_where_the_rest_of_the_option_is_worth_the_payoff():
    boundary = price(Option(PUT, 1, [0.5, 1]), MARKET).exercise_boundary
    assert (list(boundary.times), list(boundary.exercise_below)) == ([0.5], [True])
    spot = boundary.spots[0]
    assert formula(PUT, 0.5, replace(MARKET, spot=spot)) == pytest.approx(100 - spot, abs=0.1)


@pytest.mark.parametrize("spot", [125, 140])
def test_a_spot_past_the_barrier_gives_the_exact_answer(spot):
    market = replace(MARKET, spot=spot)
    out = price(Option(CALL, 1, "american", Barrier(upper=125)), market)
    assert [out.price, out.error_estimate, out.delta, out.theta, out.vega, out.rho, out.work] == [
        0
    ] * 7
    knocked_in = price(Option(CALL, 1, barrier=Barrier(upper=125, knock="in")), market)
    assert knocked_in.price == price(Option(CALL, 1), market).price
    assert price(Option(CALL, 1, barrier=Barrier(upper=125, times=[0.5])), market).price > 1


def test_with_no_volatility_the_one_path_meets_its_dividends_and_its_barrier():
    market = BlackScholes(100, 0.05, 0, discrete_dividends=[Dividend(0.5, cash=8)])
    quote = price(Option(PUT, 1, "american"), market)
    assert quote.price == pytest.approx(108 * math.exp(-0.025) - 100)
    assert (quote.theta, quote.rho) == pytest.approx(
        (5.4 * math.exp(-0.025), -54 * math.exp(-0.025))
    )
    assert price(Option(PUT, 1, barrier=Barrier(lower=95)), market).price == 0
    unseen = price(Option(PUT, 1, barrier=Barrier(lower=95, times=[0.4, 1])), market)
    assert unseen.price == price(Option(PUT, 1), market).price > 0


def test_barriers_close_to_the_spot_in_a_strong_drift_keep_the_tolerance_and_the_estimate():
    rng, covered = np.random.default_rng(1), []
    for _ in range(100):
        gap, maturity, rate, volatility, dividend, strike = rng.uniform(
            [0.003, 1, -0.01, 0.08, 0, 90], [0.03, 5, 0.1, 0.3, 0.05, 110]
        )
        market = BlackScholes(100, rate, volatility, dividend)
        for option in (
            Option(Call(strike), maturity, barrier=Barrier(lower=100 * (1 - gap))),
            Option(Put(strike), maturity, barrier=Barrier(upper=100 * (1 + gap))),
        ):
            quote = price(option, market)
            error = abs(quote.price - barrier_formula(option, market))
            assert error <= 1e-5 * max(100, strike), (option, market)
            covered.append(error <= quote.error_estimate)
    assert np.mean(covered) >= 0.95


def test_a_knock_in_can_be_worth_less_than_nothing():
    barrier = Barrier(lower=55, knock="in")
    quote = price(Option(lambda s: 20 - 2 * np.maximum(70 - s, 0), 1, barrier=barrier), MARKET)
    puts = {k: barrier_formula(Option(Put(k), 1, barrier=barrier), MARKET) for k in (70, 999, 1000)}
    assert quote.price == pytest.approx(20 * (puts[1000] - puts[999]) - 2 * puts[70], abs=1e-4)
    assert quote.price < -0.01


def test_the_work_that_a_knock_in_asks_for_is_enough_for_both_of_its_parts():
    option = Option(CALL, 1, barrier=Barrier(upper=120, knock="in"))
    with pytest.raises(ValueError, match="max_work=1e\\+04") as refusal:
        price(option, MARKET, max_work=1e4)
    asked = float(re.search(r"take (\S+) cell-steps", str(refusal.value))[1])
    assert price(option, MARKET, max_work=asked).work <= asked


def test_a_worthless_option_whose_grid_holds_large_payoffs_is_worthless():
    option = Option(Call(200), 10, barrier=Barrier(lower=45))
    assert price(option, BlackScholes(100, 0, 0.05, 0.08), tolerance=1e-4).price < 1e-4


def test_a_date_today_acts_on_the_spot_itself():
    seen = price(Option(CALL, 1, barrier=Barrier(lower=99.99, times=[0])), MARKET)
    assert seen.price == pytest.approx(formula(CALL, 1, MARKET), abs=1e-4)
    assert price(Option(Digital(99.99), 1, [0, 1]), MARKET).price == pytest.approx(1)


def test_dates_that_differ_by_round_off_are_one_date():
    def priced(date):
        market = replace(MARKET, discrete_dividends=[Dividend(date, cash=8)])
        barrier = Barrier(upper=115, times=[0.3, date])
        options = Option(CALL, 0.3), Option(Call(90), 1, [0.3]), Option(CALL, 1, barrier=barrier)
        return [price(option, market).price for option in options]

    assert priced(0.1 * 3) == priced(0.3)


@pytest.mark.parametrize("day", [8, 9, 100, 411])
def test_one_odd_day_is_seen_in_a_long_life(day):
    market = LocalVolatility(100, 0.05, lambda s, t: 1.5 if day <= 365 * t < day + 1 else 0.2)
    exact = formula(CALL, 3, BlackScholes(100, 0.05, math.sqrt(0.04 + 2.21 / 1095)))
    assert price(Option(CALL, 3), market).price == pytest.approx(exact, abs=1e-4)


def test_a_function_that_has_changed_since_it_was_priced_gives_no_greek():
    level = [0.1]
    quote = price(Option(CALL, 1), LocalVolatility(100, 0.05, lambda s, t: level[0]))
    level[0] = 0.6
    for each in (quote, pickle.loads(pickle.dumps(quote))):
        with pytest.raises(ValueError, match="has changed since it was priced"):
            _ = each.rho
