import math
from dataclasses import replace

import numpy as np
import pytest
from two_factor_references import (
    PAIR,
    TOLERANCE,
    assert_agrees_with_the_reference,
)

from mpdata_pricing import Call, Maximum, Minimum, Option, Put, Spread, TwoAssets, price
from mpdata_replication.runners.references import reference_price

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")  # no Greek here may be unsettled


@pytest.mark.parametrize(
    ("payoff", "market"),
    [
        (Minimum(Call(100)), replace(PAIR, correlation=0.9)),
        (Maximum(Put(100)), replace(PAIR, correlation=-0.9)),
        (Maximum(Call(100)), replace(PAIR, correlation=1 - 1e-12)),
        (Spread(Put(2)), replace(PAIR, volatilities=(0.3, 0.29), correlation=0.9999)),
        (Spread(Call(0)), PAIR),
        (Spread(Put(8)), replace(PAIR, correlation=0.95)),
    ],
)
def test_european_prices_and_greeks_agree_with_an_independent_reference(payoff, market):
    option = Option(payoff, 1)
    assert_agrees_with_the_reference(price(option, market), option, market)


@pytest.mark.parametrize(
    ("volatilities", "correlation"), [((0.3, 0.3), -1), ((0.3, 0.29), 1), ((0.3, 0), 0.5)]
)
def test_gamma_is_right_when_one_noise_drives_both_assets(volatilities, correlation):
    z = np.linspace(-8, 8, 400_001)
    first, second = (
        np.exp(0.03 - s**2 / 2 + sign * s * z)
        for s, sign in zip(volatilities, (1, correlation), strict=True)
    )
    paid = Call(100)(np.maximum(np.outer([99.5, 100, 100.5], first), 95 * second))
    down, exact, up = math.exp(-0.03) * np.average(paid, axis=1, weights=np.exp(-z * z / 2))
    market = TwoAssets(
        spots=(100, 95), rate=0.03, volatilities=volatilities, correlation=correlation
    )
    quote = price(Option(Maximum(Call(100)), 1), market)
    assert quote.price == pytest.approx(exact, abs=quote.error_estimate)
    assert quote.delta == pytest.approx(up - down, abs=1e-3)
    assert quote.gamma == pytest.approx((up - 2 * exact + down) / 0.25, rel=0.02)


@pytest.mark.parametrize(
    ("payoff", "correlation", "exact"),
    [
        (Spread(Call(0)), 1, 0),
        (Maximum(Call(0)), 1, 100),
        (Spread(Put(0)), 1 - 1e-11, 100 * 0.3 * math.sqrt(1e-11 / math.pi)),  # Margrabe's formula
    ],
)
def test_the_estimate_covers_the_error_on_two_identical_assets(payoff, correlation, exact):
    market = TwoAssets(
        spots=(100, 100), rate=0.05, volatilities=(0.3, 0.3), correlation=correlation
    )
    with pytest.warns(RuntimeWarning, match="gamma"):  # The value has a kink at the spot.
        quote = price(Option(payoff, 1), market, max_work=1e7)
    assert quote.price == pytest.approx(exact, abs=quote.error_estimate)


def test_a_spread_call_struck_below_zero_is_a_put_on_the_opposite_spread():
    turned = replace(PAIR, spots=(95, 100), volatilities=(0.2, 0.3), dividends=(0.01, 0.06))
    quote = price(Option(Spread(Call(-5)), 1), PAIR)
    exact = reference_price(Option(Spread(Put(5)), 1), turned)
    assert quote.price == pytest.approx(exact, abs=quote.error_estimate)


def test_the_first_grid_follows_the_tolerance():
    option = Option(Minimum(Call(100)), 1)
    loose, usual, tight = (price(option, PAIR, tolerance=t) for t in (0.02, 0.01, 0.002))
    # The work of the first five levels goes as 1 / tolerance, give or take the cells at the edges.
    assert usual.work < 2e6
    assert 1.5 < usual.work / loose.work < 2.5
    assert 3.5 < tight.work / usual.work < 6.5
    for quote in (loose, usual, tight):
        assert quote.price == pytest.approx(reference_price(option, PAIR), abs=quote.error_estimate)


def test_an_american_option_on_the_minimum_agrees_with_a_tree_for_the_ratio():
    # min(S1, S2) = S2 min(S1 / S2, 1). In units of the second asset, that is an option on the ratio
    # with a kink at 1, where the rate is the second dividend yield and the yield the first.
    variance, rate, dividend = 0.3**2 + 0.2**2 - 2 * 0.5 * 0.3 * 0.2, 0.01, 0.06
    cell, steps = math.log(100 / 95) / 10, 4000  # so that the spot and the kink are both on nodes
    paid = np.minimum(95 * np.exp(cell * np.arange(10 - steps, 11 + steps)), 95)
    spread, drift = variance / cell**2 / steps, (rate - dividend - variance / 2) / cell / steps
    chances = np.array([(spread - drift) / 2, 1 - spread, (spread + drift) / 2])
    values = paid
    for step in range(1, steps + 1):
        held = np.correlate(values, chances) * math.exp(-rate / steps)
        values = np.maximum(held, paid[step:-step])

    quote = price(Option(Minimum(Call(0)), 1, "american"), PAIR)
    assert quote.price == pytest.approx(values[0], abs=TOLERANCE)


def random_pairs(seed, count):
    """European calls and puts on the minimum, the maximum or the spread."""
    rng = np.random.default_rng(seed)
    for _ in range(count):
        underlying, kind = (Minimum, Maximum, Spread)[rng.integers(3)], (Call, Put)[rng.integers(2)]
        strike = rng.uniform(0, 15) if underlying is Spread else rng.uniform(80, 120)
        option = Option(underlying(kind(strike)), rng.choice([0.1, 0.25, 0.5, 1, 2, 5]))
        market = TwoAssets(
            spots=(100, rng.uniform(80, 120)),
            rate=rng.uniform(0, 0.08),
            volatilities=tuple(rng.uniform(0.08, 0.55, 2)),
            dividends=tuple(rng.uniform(0, 0.07, 2)),
            correlation=rng.uniform(-0.95, 0.95),
        )
        yield option, market


@pytest.mark.slow
def test_a_sweep_of_random_pairs_agrees_with_the_references():
    for option, market in random_pairs(7, 30):
        assert_agrees_with_the_reference(price(option, market), option, market)
