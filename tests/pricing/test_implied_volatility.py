"""`implied_volatility()` inverts other pricers, and says when a price has no one volatility."""

import re
from dataclasses import replace

import numpy as np
import pytest
from one_factor_references import CALL, MARKET, PUT, barrier_formula, formula

from mpdata_pricing import (
    Average,
    Barrier,
    BlackScholes,
    Call,
    Digital,
    LocalVolatility,
    Option,
    Put,
    Spread,
    implied_volatility,
)
from mpdata_pricing.pricing.implied import Excess
from mpdata_replication.core import quantlib
from mpdata_replication.runners.references import reference_price

pytestmark = pytest.mark.filterwarnings("error")
AMERICAN, DEEP = Option(PUT, 1, "american"), replace(MARKET, spot=70)
UP_AND_OUT = Option(CALL, 1, barrier=Barrier(upper=125))
SLOW_DIGITAL = Option(Digital(116.209), 30, "american")
SLOW_MARKET = BlackScholes(100, 0.07, 0.023, dividend=0.047)


def at(volatility, market=MARKET):
    return replace(market, volatility=volatility)


@pytest.mark.parametrize(
    ("payoff", "maturity", "volatility"),
    [
        (CALL, 1, 0.02),
        (PUT, 1, 0.2),
        (CALL, 10, 1.5),
        (PUT, 1 / 365, 9),
        (Call(170), 1, 0.15),  # Its price is about the default tolerance.
        (Digital(90), 1, 0.2),
    ],
)
def test_the_closed_form_is_inverted(payoff, maturity, volatility):
    quoted = formula(payoff, maturity, at(volatility))
    found = implied_volatility(Option(payoff, maturity), MARKET, quoted)
    assert found == pytest.approx(volatility, rel=1e-4)


def test_a_price_far_below_the_default_tolerance_is_inverted_to_the_stated_precision():
    quoted = formula(Call(200), 1, at(0.14))
    assert quoted < 1e-5
    found = implied_volatility(Option(Call(200), 1), MARKET, quoted)
    assert found == pytest.approx(0.14, rel=1e-3)


@pytest.mark.parametrize("payoff", [Call(50), Call(70), Put(200), Digital(140)])
@pytest.mark.parametrize("volatility", [0.4, 2])
def test_the_true_price_is_never_put_on_one_side_of_itself(payoff, volatility):
    excess = Excess(Option(payoff, 1), MARKET, formula(payoff, 1, at(volatility)))
    assert [excess.side(volatility, finest) for finest in (100, 1, 0.1)] == [0, 0, 0]


def test_a_put_deep_in_the_money_has_the_volatility_of_its_call():
    market = BlackScholes(95_000, 0, 0.2)
    found = implied_volatility(Option(Put(300_000), 30 / 365), market, 205_000.05)
    assert formula(Call(300_000), 30 / 365, at(found, market)) == pytest.approx(0.05, rel=0.01)
    assert found == pytest.approx(0.912, abs=1e-3)


def test_the_jump_of_a_digital_s_price_at_no_volatility_is_no_root():
    found = implied_volatility(Option(Digital(100), 1), BlackScholes(100, 0, 0.2), 0.460172)
    assert found == pytest.approx(0.2, rel=1e-3)


def test_a_root_that_is_too_costly_to_price_is_named_by_its_bracket():
    # The forward passes 105 just before maturity, so a little noise lowers the price steeply.
    one_touch = Option(lambda s: 0 * s, 1, barrier=Barrier(upper=105, rebate=1))
    with pytest.raises(ValueError, match=r"such as one in \(0, 0.0024\) and 0.2:") as refusal:
        implied_volatility(one_touch, BlackScholes(100, 0.05, 0.2), 0.828521)
    assert "max_work" not in str(refusal.value)


def test_a_search_says_when_its_work_is_spent(monkeypatch):
    monkeypatch.setattr("mpdata_pricing.pricing.implied.SEARCH_WORK", 1e8)
    with pytest.raises(ValueError, match=r"spent its limit of work.*nearest at a volatility of"):
        implied_volatility(SLOW_DIGITAL, SLOW_MARKET, 0.639517)


@pytest.mark.slow
def test_an_american_digital_that_is_slow_at_low_volatilities_is_inverted_within_the_limit():
    assert implied_volatility(SLOW_DIGITAL, SLOW_MARKET, 0.639517) == pytest.approx(0.023, rel=1e-2)


def test_an_american_price_of_quantlib_s_is_inverted_whatever_the_market_s_volatility():
    quoted = quantlib.american(PUT, 1, at(0.4, DEEP))
    first, second = (implied_volatility(AMERICAN, at(each, DEEP), quoted) for each in (0, 3))
    assert first == second == pytest.approx(0.4, rel=1e-4)


def test_a_price_that_falls_with_the_volatility_is_inverted():
    quoted = barrier_formula(UP_AND_OUT, at(0.3))
    assert implied_volatility(UP_AND_OUT, MARKET, quoted) == pytest.approx(0.3, rel=1e-4)


def test_a_payoff_that_cannot_be_priced_at_the_highest_volatilities_is_inverted():
    quoted = formula(CALL, 1, at(0.3)) + formula(PUT, 1, at(0.3))
    straddle = Option(lambda s: abs(s - 100), 1)
    assert implied_volatility(straddle, MARKET, quoted) == pytest.approx(0.3, rel=1e-4)


@pytest.mark.slow
def test_an_asian_price_is_inverted():
    option = Option(Average(CALL), 1)
    quoted = reference_price(option, at(0.3))
    assert implied_volatility(option, MARKET, quoted) == pytest.approx(0.3, rel=1e-3)


def test_a_call_at_the_forward_that_costs_nothing_has_no_volatility():
    assert implied_volatility(Option(CALL, 1), BlackScholes(100, 0, 0.2), 0) == 0


@pytest.mark.parametrize(
    ("option", "market", "quoted", "fault"),
    [
        (AMERICAN, DEEP, 29.9, "low.* 30, at a volatility of 0"),
        (Option(PUT, 1), MARKET, -1, "low"),
        (Option(CALL, 1), MARKET, 101, "high"),
        (Option(CALL, 0), MARKET, 1, "high"),
        (Option(Digital(110), 1), MARKET, 0.36, "high"),  # Its peak is 0.352.
    ],
)
def test_a_price_that_no_volatility_gives_is_refused(option, market, quoted, fault):
    with pytest.raises(ValueError, match=f"^no volatility gives price={quoted}: it is too {fault}"):
        implied_volatility(option, market, quoted)


@pytest.mark.parametrize(
    ("option", "market", "quoted"),
    [
        (AMERICAN, DEEP, 30),
        (AMERICAN, DEEP, 30 + 1e-8),
        (Option(Call(150), 1), MARKET, 0),
        (Option(CALL, 0), MARKET, 0),
        (UP_AND_OUT, replace(MARKET, spot=130), 0),
    ],
)
def test_a_price_that_a_range_of_volatilities_gives_is_refused(option, market, quoted):
    with pytest.raises(ValueError, match=r"^many volatilities give"):
        implied_volatility(option, market, quoted)


@pytest.mark.parametrize("quoted", [0.3, 0.3516])  # No volatility of the scan reaches the second.
def test_both_volatilities_that_give_a_digital_s_price_are_named(quoted):
    with pytest.raises(ValueError, match=r"^many volatilities give") as refusal:
        implied_volatility(Option(Digital(110), 1), MARKET, quoted)
    low, high = map(float, re.search(r"such as (\S+) and (\S+):", str(refusal.value)).groups())
    assert low < 0.33 < high
    assert [formula(Digital(110), 1, at(each)) for each in (low, high)] == pytest.approx(
        [quoted, quoted], abs=1e-4
    )


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ({"price": np.nan}, "price=nan"),
        ({"option": PUT}, "must be an Option"),
        ({"option": Option(Spread(CALL), 1)}, "Spread.*use TwoAssets"),
        ({"market": LocalVolatility(100, 0, np.hypot)}, "must be a BlackScholes"),
    ],
)
def test_bad_input_is_named(arguments, named):
    with pytest.raises(ValueError, match=named):
        implied_volatility(**{"option": AMERICAN, "market": MARKET, "price": 5} | arguments)
