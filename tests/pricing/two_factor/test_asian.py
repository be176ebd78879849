from dataclasses import replace

import pytest
from two_factor_references import ASSET, assert_agrees_with_the_reference

from mpdata_pricing import Average, BlackScholes, Call, Option, Put, price
from mpdata_replication.runners.references import reference_price

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")  # no Greek here may be unsettled


@pytest.mark.parametrize(
    ("payoff", "market"),
    [
        (Average(Call(100)), ASSET),
        pytest.param(
            Average(Put(90)), replace(ASSET, rate=0.02, volatility=0.45), marks=pytest.mark.slow
        ),
    ],
)
def test_european_prices_and_greeks_agree_with_an_independent_reference(payoff, market):
    option = Option(payoff, 1)
    assert_agrees_with_the_reference(price(option, market), option, market)


def test_an_asian_theta_holds_the_spot_while_the_average_accrues():
    def after(time):  # what is left is an option on the rest of the average
        rest = Option(Average(Call((105 - 100 * time) / (1 - time))), 1 - time)
        return (1 - time) * reference_price(rest, ASSET)

    theta = price(Option(Average(Call(105)), 1), ASSET).theta
    assert theta == pytest.approx((after(0.005) - after(-0.005)) / 0.01, rel=5e-3)


def test_the_asian_reference_matches_a_published_value():
    # Linetsky (2004), Table 3.
    value = reference_price(Option(Average(Call(2)), 1), BlackScholes(2, 0.05, 0.5))
    assert value == pytest.approx(0.2464156905, abs=1e-7)
