"""A user's payoff or volatility is never rounded by NumPy on its way to a price."""

import math

import numpy as np
import pytest
from one_factor_references import formula

from mpdata_pricing import (
    Barrier,
    BlackScholes,
    Call,
    Digital,
    LocalVolatility,
    Option,
    Put,
    price,
    solve,
)

MARKET = BlackScholes(100, 0.05, 0.25)
GRID = {"courant": 0.002, "lambda2": 4, "domain": (20, 500)}
# Each of these gives the integer 0 where it pays nothing.
CALL = np.vectorize(lambda s, strike=100: max(s - strike, 0))
PUT = np.vectorize(lambda s, strike=100: max(strike - s, 0))
ROUNDED = "payoff at .* write 0.0 for 0"


@pytest.mark.parametrize("spot", [100, 1.1])
@pytest.mark.parametrize("exercise", ["european", "american"])
def test_a_vectorized_call_has_the_price_of_a_call(spot, exercise):
    market = BlackScholes(spot, 0.05, 0.25)
    option = Option(np.vectorize(lambda s: max(s - spot, 0)), 1, exercise)
    exact = formula(Call(spot), 1, market)
    assert price(option, market).price == pytest.approx(exact, abs=1e-5 * spot)


def test_a_vectorized_call_is_solved_as_a_call():
    vectorized, built_in = (solve(Option(each, 1), MARKET, **GRID) for each in (CALL, Call(100)))
    np.testing.assert_array_equal(vectorized.values, built_in.values)


@pytest.mark.parametrize(
    "payoff",
    [
        lambda s: CALL(s, 100),
        lambda s: 0.5 * CALL(s),
        lambda s: PUT(s, 90) + CALL(s, 110),
        lambda s: np.apply_along_axis(lambda row: max(row[0] - 100, 0), 1, s[:, None]),
        lambda s: np.max(s - 100, 0),
    ],
)
def test_a_payoff_that_depends_on_the_rest_of_its_array_is_refused(payoff):
    option = Option(payoff, 1)
    for market in (MARKET, BlackScholes(100, 0.05, 0)):
        with pytest.raises(ValueError, match=ROUNDED):
            price(option, market)
    with pytest.raises(ValueError, match=ROUNDED):
        solve(option, MARKET, **GRID)


def test_rounding_that_only_a_barrier_brings_about_is_refused():
    # The grid starts at the barrier, where this pays the integer 0.
    strangle = np.vectorize(lambda s: max(80 - s, s - 110, 0))
    with pytest.raises(ValueError, match=ROUNDED):
        price(Option(lambda s: 2 * strangle(s), 1, barrier=Barrier(lower=90)), MARKET)


@pytest.mark.parametrize(
    ("payoff", "same"),
    [
        (lambda s: np.where(s > 100, 1, 0), Digital(100)),
        (lambda s: s > 100, Digital(100)),
        (np.vectorize(lambda s: 1 if s > 100 else 0), Digital(100)),
        (lambda s: PUT(s, 100), Put(100)),  # Its first result is a float, so nothing is rounded.
    ],
)
def test_a_payoff_that_is_not_rounded_is_priced(payoff, same):
    assert price(Option(payoff, 1), MARKET).price == pytest.approx(
        formula(same, 1, MARKET), abs=1e-4
    )
    ours, built_in = (solve(Option(each, 1), MARKET, **GRID).price for each in (payoff, same))
    assert ours == built_in


def written_into_integers(payoff):
    def rounded(spots):
        paid = np.full(spots.shape, 0)
        paid[:] = payoff(spots)
        return paid

    return rounded


@pytest.mark.parametrize(
    ("payoff", "spot"),
    [(Call(50), 52), (Put(50), 52), (Call(5), 5), (Put(5000), 5000), (lambda s: 100 * s, 52)],
)
def test_a_payoff_that_was_written_into_integers_gets_a_warning(payoff, spot):
    option = Option(written_into_integers(payoff), 0.75)
    with pytest.warns(RuntimeWarning, match="steps of one") as caught:
        price(option, BlackScholes(spot, 0.03, 0.25), tolerance=0.1 * spot)
    assert caught[0].filename == __file__


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "payoff",
    [
        lambda s: np.where(s > 100, 1, 0),
        lambda s: np.digitize(s, [80, 90, 100, 110, 120]),
        lambda s: 10 * np.digitize(s, np.arange(50, 200, 10)),
        lambda s: np.digitize(s, np.arange(50, 200, 10)).astype(float),
        CALL,
    ],
)
def test_whole_numbers_that_are_meant_get_no_warning(payoff):
    price(Option(payoff, 1), MARKET)


def test_a_payoff_that_is_one_whole_number_is_cash():
    assert price(Option(lambda s: 7, 1), MARKET).price == pytest.approx(7 * math.exp(-0.05))


@pytest.mark.parametrize(
    "volatility",
    [
        np.vectorize(lambda s, t: 0 if s < 60 else 0.25),
        lambda s, t: 0.2 + CALL(s / 100, 1),
    ],
)
def test_a_rounded_volatility_is_refused(volatility):
    with pytest.raises(ValueError, match=r"volatility.*write 0\.0 for 0"):
        price(Option(Put(100), 1), LocalVolatility(100, 0.05, volatility))
