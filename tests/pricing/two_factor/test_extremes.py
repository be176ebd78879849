"""Contracts at the edge of what the models can do, each of which needs one of their safeguards."""

import math
from dataclasses import replace

import numpy as np
import pytest
from two_factor_references import ASSET, HESTON, PAIR, TOLERANCE, fourier, heston, moved

from mpdata_pricing import (
    Average,
    BlackScholes,
    Call,
    Digital,
    Maximum,
    Minimum,
    Option,
    Put,
    Spread,
    TwoAssets,
    price,
)
from mpdata_pricing.finance.payoffs import Forward
from mpdata_pricing.pricing.two_factor.quoting import make_model
from mpdata_replication.runners.references import reference_price

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.mark.parametrize("payoff", [Call(0), Forward(150)])
def test_a_linear_payoff_is_worth_its_forward_value(payoff):
    exact = 100 * math.exp(-0.01) - payoff.strike * math.exp(-0.03)
    quote = price(Option(payoff, 1), HESTON)
    assert quote.price == pytest.approx(exact, abs=quote.error_estimate)


def test_a_payoff_that_is_zero_on_the_whole_grid_is_worthless():
    quote = price(Option(Minimum(Call(1e6)), 1), PAIR)
    assert (quote.price, quote.delta) == pytest.approx((0, 0), abs=1e-12)


def test_a_tolerance_below_the_round_off_of_the_lifted_field_is_refused():
    # All grids agree that this is worth 0, but their round-off could hide 1e-13.
    with pytest.raises(ValueError, match="out of reach"):
        price(Option(Minimum(Call(1e6)), 1), PAIR, tolerance=1e-14, max_work=1e8)


@pytest.mark.parametrize(
    ("option", "market"),
    [
        # The shear cancels the drift of ln S exactly.
        (Option(Call(100), 1), heston(0.04, 2, 0.04, 1, 0.25)),
        # In shares, this digital would be so large at its strike as to take 2e8 cell-steps.
        (Option(Digital(0.001), 5), heston(0.2, 1, 0.2, 1, -0.7)),
    ],
)
def test_an_extreme_heston_market_agrees_with_its_fourier_integral(option, market):
    quote = price(option, market, max_work=5e7)
    assert quote.price == pytest.approx(fourier(option, market)[0], abs=quote.error_estimate)


def test_a_grid_whose_corners_lie_beyond_floating_point_still_gives_a_price():
    option, market = Option(Call(100), 30, "american"), heston(0.04, 0.1, 0.04, 1, 0)
    with np.errstate(over="raise", invalid="raise"):
        coarsest = make_model(option, market, TOLERANCE).sample(0)
    # With no dividend, the call is never exercised early.
    assert coarsest.price == pytest.approx(fourier(option, market)[0], rel=0.05)


def test_a_variance_that_stays_at_zero_gives_the_forward_payoff():
    quote = price(Option(Call(90), 1), heston(0, 1e-18, 0.04, 0.5, -0.5))
    assert quote.price == pytest.approx(100 - 90 * math.exp(-0.03))


@pytest.mark.parametrize(
    ("option", "market"),
    [
        (Option(Average(Call(100)), 1), ASSET),
        (Option(Put(30), 0.25, "american"), replace(HESTON, rate=0)),
    ],
)
def test_errors_do_not_give_the_wrong_sign_to_what_is_nearly_zero(option, market):
    quote = price(option, market)
    assert quote.surface.values.min() >= 0
    assert quote.gamma >= 0
    assert quote.theta <= 0


@pytest.mark.parametrize(
    "market",
    [
        # The kink at S1 = S2 is off the grid, and in the second market it races across it too.
        replace(PAIR, spots=(100, 10), dividends=(0, 0)),
        TwoAssets(
            spots=(100, 80),
            rate=0.05,
            volatilities=(0.2, 0.2),
            correlation=0.9999,
            dividends=(0, 0.3),
        ),
    ],
)
def test_an_american_call_on_a_certain_maximum_with_no_dividend_is_worth_the_european(market):
    quote = price(Option(Maximum(Call(100)), 1, "american"), market, max_work=1e8)
    exact = reference_price(Option(Maximum(Call(100)), 1), market)
    assert quote.price == pytest.approx(exact, abs=TOLERANCE)


def test_a_gamma_that_is_infinite_gets_a_warning():
    # The two assets are one and the same, so the value has a kink at today's spot.
    market = TwoAssets(spots=(100, 100), rate=0.05, volatilities=(0.3, 0.3), correlation=1)
    with pytest.warns(RuntimeWarning, match="gamma=.* has not settled"):
        price(Option(Minimum(Call(100)), 1), market, max_work=2e7)


@pytest.mark.slow
def test_delta_is_right_close_to_the_kink_that_a_riskless_asset_leaves():
    # The first asset ends at 100.02 for certain, just above the strike. So it counts whenever the
    # second ends below that, and delta is the chance of this.
    spot = 100.02 * math.exp(-0.05)
    market = TwoAssets(spots=(spot, 95), rate=0.05, volatilities=(0, 0.2), correlation=0)
    distance = (np.log(spot / 95) + 0.2**2 / 2) / 0.2
    quote = price(Option(Maximum(Call(100)), 1), market)
    assert quote.delta == pytest.approx((1 + math.erf(distance / math.sqrt(2))) / 2, rel=0.01)


def test_vega_at_a_volatility_of_zero_is_the_slope_from_above():
    option, market = Option(Spread(Call(5)), 1), replace(PAIR, volatilities=(0, 0.2))
    low, high = (reference_price(option, moved(market, "volatility", s)) for s in (1e-3, 2e-3))
    assert price(option, market).vega == pytest.approx((high - low) / 1e-3, rel=0.02)


def test_rho_is_right_when_the_usual_shift_of_the_rate_would_exceed_the_volatility():
    option, market = Option(Average(Call(102.5)), 1), BlackScholes(100, 0.05, 0.001)
    down, up = (reference_price(option, moved(market, "rate", s)) for s in (-1e-6, 1e-6))
    assert price(option, market).rho == pytest.approx((up - down) / 2e-6, rel=0.005)


@pytest.mark.filterwarnings("ignore:.*has not settled")  # the work limit is low on purpose
def test_a_strip_of_holding_too_narrow_to_fit_still_gives_a_delta():
    # So deep in the money, the put is held only while it is unclear which asset is the cheaper.
    # The two are alike, so they share the payoff's slope of -1 equally.
    market = TwoAssets(spots=(30, 30), rate=0.05, volatilities=(0.2, 0.2), correlation=0.5)
    quote = price(Option(Minimum(Put(100)), 1, "american"), market, tolerance=0.02, max_work=5e7)
    assert quote.delta == pytest.approx(-0.5, abs=0.03)
