"""Where the wiggles come from: the seeded grids, their references, and the remedies."""

from dataclasses import replace

import numpy as np
import pytest
from in_memory import built
from scipy.stats import lognorm

from mpdata_replication import cases
from mpdata_replication.checks.oscillation import wiggles, with_wiggles
from mpdata_replication.core.sweeps import cross
from mpdata_replication.experiment.plan import make_plan
from mpdata_replication.results import replay
from mpdata_replication.runners import run
from mpdata_replication.studies import limiter

OURS = ("monotone", "fourth-order")


@pytest.fixture(scope="module")
def evidence():
    return built(*limiter.STUDIES)


@pytest.fixture(scope="module")
def table(evidence):
    return evidence.table(limiter.TABLE).set_index(["variant", "scheme"]).sort_index()


def seeded_runs(evidence):
    names = [shape.name for shape in (*cases.MONOTONE_SHAPES, cases.TENT)]
    runs = evidence.runs("limiter") + evidence.runs("staircases")
    return [one for one in runs if one.point.variant in names]


def test_every_random_grid_is_within_eq_15_and_is_watched_at_each_step(evidence):
    runs = seeded_runs(evidence)
    assert all(abs(one.courant) + 1 / one.lambda2 <= 0.5 for one in runs)
    assert {len(one.history) for one in runs} == {cases.SEEDED_STEPS}
    assert {np.sign(one.courant) for one in runs} == {-1, 1}
    assert min(one.history[:, 1].min() for one in runs) >= 0


@pytest.mark.parametrize(
    ("payoff", "strikes"),
    [
        ("butterfly", [125]),
        ("staircase", [80, 88, 105, 110, 135, 140]),
        ("call-spread", [75, 125]),
        ("smooth-step", [100, 130]),
        ("inlet", [100]),
    ],
)
def test_a_reference_is_the_discounted_mean_of_its_payoff(payoff, strikes):
    (fig1,) = make_plan().points["fig1"].values()
    one = run(replace(fig1, payoff=payoff, strikes=strikes), may_blow_up=True)
    law = lognorm(0.6 * 0.5**0.5, scale=125 * np.exp((0.008 - 0.18) * 0.5))
    paid = one.point.make_payoff()(law.ppf((np.arange(200_000) + 0.5) / 200_000))
    assert one.reference[one.spot_index] == pytest.approx(np.exp(-0.004) * paid.mean(), rel=1e-4)


def test_narrow_bounds_cure_steps_and_ramps_but_not_butterflies_or_staircases(table):
    worst = table["worst_share"].groupby(["variant", "scheme"]).max().unstack()
    shapes = ["step", "ramp", "butterfly", "staircase"]
    assert (worst.loc[shapes, "mpdata"] > 0).all()
    assert list(worst.loc[shapes, "narrow-bounds"] > 0) == [False, False, True, True]


def test_steps_and_ramps_oscillate_only_in_the_infinite_gauge_but_staircases_do_without(evidence):
    rows = with_wiggles(evidence, "gauge").eval("wavy = worst_share > 0")
    wavy = rows.groupby(["variant", "scheme"])["wavy"].sum().unstack()
    assert list(wavy.loc[["step", "ramp", "staircase"], "no-gauge"] > 0) == [False, False, True]
    assert (wavy["mpdata"] > 0).all()
    assert (wavy["no-limiter"] == 24).all()


def test_the_corridor_rises_within_eq_15_unless_the_bounds_are_narrow(evidence):
    runs = (one for one in evidence.runs("limiter") if one.point.case == "within")
    within = {one.point.scheme: one for one in runs}
    assert np.diff(within["mpdata"].values).max() == pytest.approx(0.003, abs=1e-4)
    assert max(np.diff(psi).max() for _, psi in replay(within["narrow-bounds"])) < 1e-12


def test_the_first_pass_oscillates_just_beyond_harten_s_condition_and_not_within_it(table):
    assert (table.loc["harten-within", "worst_share"] == 0).all()
    assert (table.loc["harten-beyond", "worst_share"] > 0).all()


def test_our_passes_keep_each_monotone_payoff_monotone_but_cannot_mend_a_split_peak(table):
    worst = table["worst_share"].groupby(["variant", "scheme"]).max().unstack()
    assert worst.loc["peaked", "upwind"] > worst.loc["peaked", "mpdata"] / 2
    for scheme in OURS:
        assert list(worst.loc[["step", "ramp", "staircase"], scheme]) == [0, 0, 0]
        assert worst.loc["peaked", scheme] > 0.1


def oscillating(shape):
    """In how many of 500 runs MPDATA oscillates, and with narrow bounds, and each of ours."""
    drawn = cases.seeded(make_plan().settings, replace(shape, grids=500))
    schemes = limiter.BOUNDS + [each for each in limiter.REMEDIES if each["scheme"] in OURS]
    runs = ([run(x, watch_every_step=True) for x in cross("", drawn, [each])] for each in schemes)
    return [(wiggles(each)["worst_share"] > 0).sum() for each in runs]


@pytest.mark.slow
def test_most_staircases_that_oscillate_do_so_with_narrow_bounds_too():
    paper, narrow, *ours = oscillating(cases.STAIRCASE)
    assert 100 < paper / 2 < narrow < paper
    assert ours == [0, 0]


@pytest.mark.slow
@pytest.mark.parametrize("shape", [cases.STEP, cases.RAMP], ids=lambda shape: shape.name)
def test_no_step_or_ramp_oscillates_with_narrow_bounds_on_many_more_grids(shape):
    paper, *others = oscillating(shape)
    assert paper > 50
    assert others == [0, 0, 0]
