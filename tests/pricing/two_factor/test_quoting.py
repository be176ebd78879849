import itertools
import math
import re
from dataclasses import replace

import pytest
from two_factor_references import (
    ASSET,
    HESTON,
    PAIR,
    TOLERANCE,
)

from mpdata_pricing import (
    Average,
    Call,
    Digital,
    Maximum,
    Minimum,
    Option,
    Put,
    Spread,
    price,
)
from mpdata_pricing.pricing.refinement import ToleranceError, with_tested_hint
from mpdata_replication.runners.references import reference_price

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")  # no Greek here may be unsettled


@pytest.mark.parametrize(
    ("payoff", "market"), [(Put(100), replace(HESTON, xi=0.7)), (Maximum(Call(100)), PAIR)]
)
def test_the_surface_and_theta_agree_with_independent_references(payoff, market):
    option = Option(payoff, 1)
    quote = price(option, market)
    for place in itertools.product((0, 13, 40), (0, 40)):
        spot, other = quote.surface.spots[place], quote.surface.factors[place]
        state = {"spots": (spot, other)} if market is PAIR else {"spot": spot, "v0": other}
        exact = reference_price(option, replace(market, **state))
        assert quote.surface.values[place] == pytest.approx(exact, abs=TOLERANCE)
    sooner, later = (reference_price(Option(payoff, t), market) for t in (0.999, 1.001))
    assert quote.theta == pytest.approx((sooner - later) / 0.002, rel=5e-3)


@pytest.mark.parametrize(
    ("payoff", "market"),
    [
        (Call(90), replace(HESTON, dividend=0)),
        (Call(110), replace(HESTON, dividend=0)),
        (Put(100), replace(HESTON, rate=0)),
        (Maximum(Call(100)), replace(PAIR, dividends=(0, 0))),
        (Spread(Call(5)), replace(PAIR, dividends=(0, 0))),
    ],
)
def test_an_american_that_is_never_exercised_is_worth_the_european_and_no_less(payoff, market):
    american, european = (price(Option(payoff, 0.5, e), market) for e in ("american", "european"))
    exact = reference_price(Option(payoff, 0.5), market)
    assert american.price == pytest.approx(exact, abs=american.error_estimate)
    assert american.price >= european.price


@pytest.mark.parametrize(
    ("option", "market"),
    [
        (Option(Average(Call(100)), 1), ASSET),
        (Option(Digital(110), 1), replace(HESTON, xi=0.6)),
        (Option(Put(100), 1, "american"), HESTON),
        (Option(Minimum(Call(100)), 1, "american"), PAIR),
    ],
)
@pytest.mark.filterwarnings("ignore:.*has not settled")  # the work limit is low on purpose
def test_a_refusal_names_a_tolerance_that_works(option, market):
    with pytest.raises(ValueError, match="out of reach") as refusal:
        price(option, market, tolerance=1e-9, max_work=4e7)
    hint = float(re.search(r"about (\S+) is reachable", str(refusal.value))[1])
    assert hint < 0.05
    price(option, market, tolerance=hint, max_work=4e7)


def test_a_hint_that_fails_when_it_is_tried_is_raised_until_it_works():
    def quote(tolerance):
        if tolerance < 0.5:
            raise ToleranceError(tolerance, 1e9, 1.01 * tolerance)

    with pytest.raises(ToleranceError, match=r"tolerance=0\.1 .* about 0\.5\d? is reachable"):
        with_tested_hint(quote, 0.1, 1e9)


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
