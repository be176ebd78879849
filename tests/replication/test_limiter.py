"""The study of the limiter's bounds: its grids, its references and its findings."""

from dataclasses import replace

import numpy as np
import pytest
from in_memory import built
from mpdata_replication.studies.remedies import OURS
from mpdata_replication.studies.seeded import REMEDIES, STEPS, seeded_points
from scipy.stats import lognorm

from mpdata_replication.core.thresholds import WIGGLE
from mpdata_replication.experiment.plan import make_plan
from mpdata_replication.results import replay
from mpdata_replication.runners import run
from mpdata_replication.studies import limiter, staircases


@pytest.fixture(scope="module")
def evidence():
    return built(limiter.STUDY, staircases.STUDY)


@pytest.fixture(scope="module")
def numbers(evidence):
    return {key.removeprefix("limiter."): text for key, text in limiter.numbers(evidence).items()}


def seeded_runs(evidence):
    runs = evidence.runs("limiter") + evidence.runs("staircases")
    return [one for one in runs if one.point.variant in limiter.SEEDED]


def test_every_random_grid_is_within_eq_15_and_is_watched_at_each_step(evidence):
    runs = seeded_runs(evidence)
    assert all(abs(one.courant) + 1 / one.lambda2 <= 0.5 for one in runs)
    assert {len(one.history) for one in runs} == {STEPS}
    assert {np.sign(one.courant) for one in runs} == {-1, 1}
    assert min(one.history[:, 1].min() for one in runs) >= 0


@pytest.mark.parametrize(
    ("variant", "payoff"), [("butterfly", limiter.butterfly), ("staircase", staircases.staircase)]
)
def test_a_reference_is_the_discounted_mean_of_its_payoff(evidence, variant, payoff):
    one = next(one for one in seeded_runs(evidence) if one.point.variant == variant)
    market, maturity = one.point.market, one.point.maturity
    drift = market["rate"] - market["dividend"] - market["volatility"] ** 2 / 2
    prices = lognorm(
        market["volatility"] * maturity**0.5, scale=market["spot"] * np.exp(drift * maturity)
    ).ppf((np.arange(200_000) + 0.5) / 200_000)
    expected = np.exp(-market["rate"] * maturity) * payoff(prices).mean()
    assert one.reference[one.spot_index] == pytest.approx(expected, rel=1e-4)


def test_narrow_bounds_cure_steps_and_ramps_but_not_butterflies_or_staircases(numbers):
    assert not numbers["steps-and-ramps.paper"].startswith("0 of")
    assert numbers["steps-and-ramps.narrow"] == "0 of 48"
    for shape in ("butterfly", "staircase"):
        assert not numbers[f"{shape}.narrow"].startswith("0 of")


def test_the_corridor_rises_within_eq_15_unless_the_bounds_are_narrow(evidence, numbers):
    within = {
        one.point.scheme: one for one in evidence.runs("limiter") if "_within" in one.point.name
    }
    assert np.diff(within["mpdata"].values).max() == pytest.approx(0.003, abs=1e-4)
    assert (numbers["within.paper_final"], numbers["within.paper_worst"]) == ("0.003", "0.015")
    assert max(np.diff(psi).max() for _, psi in replay(within["narrow-bounds"])) < 1e-12


def test_at_lambda2_of_2_the_first_pass_oscillates_and_narrow_bounds_cannot_cure_it(numbers):
    assert float(numbers["fig1.first_worst"]) > 0
    assert 0 < float(numbers["fig1.narrow_worst"]) < float(numbers["fig1.paper_worst"])
    assert (numbers["harten.within"], numbers["harten.beyond"]) == ("0 of 3", "3 of 3")


def test_narrow_bounds_keep_the_corridor_s_accuracy(numbers):
    low, high = map(float, numbers["accuracy.rms_ratio"].split(" to "))
    assert 0.95 < low <= high < 1.05


def test_our_passes_keep_each_monotone_payoff_monotone_but_cannot_mend_a_split_peak(numbers):
    assert float(numbers["peaked.first_worst"]) > float(numbers["peaked.paper_worst"]) / 2
    for scheme in OURS:
        assert numbers[f"one-way.{scheme}"] == "0 of 72"
        assert float(numbers[f"peaked.{scheme}_worst"]) > 1


def oscillating(study, shape, grids):
    """How many runs oscillate with the paper's bounds, with narrow ones, and by each of ours."""
    counts = dict.fromkeys(("mpdata", "narrow-bounds", *REMEDIES), 0)
    for point in seeded_points("more", make_plan().settings, replace(shape, grids=grids)):
        one = run(point, **study.terms)
        counts[point.scheme] += one.history[:, 0].max() > WIGGLE * one.terminal.max()
    return tuple(counts[name] for name in ("mpdata", "narrow-bounds", *OURS))


@pytest.mark.slow
def test_most_staircases_that_oscillate_do_so_with_narrow_bounds_too():
    paper, narrow, *ours = oscillating(staircases.STUDY, staircases.STAIRCASE, 500)
    assert 100 < paper / 2 < narrow < paper
    assert ours == [0, 0]


@pytest.mark.slow
@pytest.mark.parametrize("shape", limiter.SHAPES[:2], ids=lambda shape: shape.name)
def test_no_step_or_ramp_oscillates_with_narrow_bounds_on_many_more_grids(shape):
    paper, *others = oscillating(limiter.STUDY, shape, 500)
    assert paper > 50
    assert others == [0, 0, 0]
