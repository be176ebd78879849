"""Runs, run files, fits, and what a study declares."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import DATA
from scipy.stats import linregress

from mpdata_pricing import MPDATA, Scheme, solve
from mpdata_pricing.transport.edges import geometric
from mpdata_pricing.transport.line import Line
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import Sweep, fit, stalled_sweeps, standard_error
from mpdata_replication.core.run_file import load_run
from mpdata_replication.experiment.plan import make_plan
from mpdata_replication.experiment.registry import STUDIES
from mpdata_replication.files import PipelineError
from mpdata_replication.results import NotBuiltError, Results, replay
from mpdata_replication.runners import run
from mpdata_replication.runners.lagged_exercise import Constrained

POINTS = make_plan().points
FIG1 = POINTS["fig1"]["mpdata_C0.04_L2"]
PUT = "mpdata_T0.25_S100_C0.02_L2"


@pytest.mark.parametrize("point", [FIG1, POINTS["as_described"][PUT]])
@pytest.mark.parametrize("unit", [1, 1e-20])
def test_the_pipeline_gives_the_bits_that_solve_does(point, unit):
    point = replace(
        point,
        strikes=[unit * strike for strike in point.strikes],
        domain=[unit * end for end in point.domain],
        market=point.market | {"spot": unit * point.market["spot"]},
    )
    grid = {key: getattr(point, key) for key in ("courant", "lambda2", "domain", "edges")}
    public = solve(point.make_option(), point.make_market(), scheme=Scheme(**point.options), **grid)
    assert (run(point).values == public.values).all()


@pytest.mark.parametrize(
    "point",
    [
        FIG1,
        POINTS["table1"][PUT],
        POINTS["as_described"][PUT],
        POINTS["stability"]["mpdata_C0.01_L1.5"],
        replace(FIG1, study="stability", scheme="rannacher", options=None),
    ],
    ids=lambda point: point.study,
)
def test_a_replay_goes_from_the_terminal_condition_to_the_stored_values(point):
    stored = run(point, **STUDIES[point.study].terms)
    times, fields = zip(*replay(stored, frames=4), strict=True)
    assert len(times) == 5
    assert times[-1] == pytest.approx(point.maturity - stored.steps * stored.dt)
    np.testing.assert_allclose([fields[0], fields[-1]], [stored.terminal, stored.values], atol=1e-9)


def test_as_run_a_time_has_one_point_of_the_boundary_in_spite_of_the_sawtooth():
    name = "mpdata_T3_S80_C0.01_L2"
    lagged, printed = (run(POINTS[study][name]).boundary for study in ("table1", "as_described"))
    assert len(set(lagged[:, 0])) == len(lagged) > 40
    np.testing.assert_allclose(lagged[:, 1], np.interp(lagged[:, 0], *printed.T), rtol=0.03)


def test_a_standard_error_is_that_of_linear_regression():
    x, y = np.array([1, 2, 4, 8, 16.0]), np.array([1, 5, 14, 70, 230.0])
    assert standard_error(x, y) == pytest.approx(linregress(np.log(x), np.log(y)).stderr)


@pytest.mark.parametrize("study", ["", "asian", "heston", "two_assets"])
def test_a_run_file_of_format_1_opens_whole_and_names_its_model(study, tmp_path):
    path = DATA / f"run_format_1{study and '_'}{study}.npz"
    stored = load_run(path)
    assert stored.point == (POINTS[study]["mpdata_level0"] if study else FIG1)
    stored.save(tmp_path / "again.npz")
    with np.load(path) as old, np.load(tmp_path / "again.npz") as new:
        assert (old["format_version"], new["format_version"]) == (1, 5)
        for name in set(old) - {"format_version", "header"}:
            np.testing.assert_array_equal(new[name], old[name])
        before, after = (json.loads(file["header"].item()) for file in (old, new))
    assert after.pop("point").items() >= before.pop("point").items()
    assert after == before | {"fault": ""}


@pytest.mark.parametrize(("constraint", "raised"), [("old-time", 5), ("before-step", 4)])
def test_the_exercise_orders_of_format_1_lag_the_payoff_by_a_step(constraint, raised):
    payoff, edges = np.maximum(np.linspace(1, -1, 21), 0), (geometric(1.0), geometric(1.0))
    ours, plain = (
        Line(payoff * np.exp(-0.05), courant=-0.02, diffusion=0.2, scheme=MPDATA, edges=edges)
        for _ in range(2)
    )
    Constrained(ours, constraint).advance(5, payoff, 0.01)
    for step in range(5):
        plain.advance(1)
        if step < raised:
            lag = 5 - step if constraint == "old-time" else 4 - step
            plain.field[:] = np.maximum(plain.field, payoff * np.exp(-0.01 * lag))
    np.testing.assert_allclose(ours.field, plain.field, atol=1e-14)


def test_a_run_file_of_format_3_opens_whole_and_replays():
    stored = load_run(DATA / "run_format_3.npz")
    point = POINTS["monotonicity"]["mpdata_butterfly_C0.04_L2.2"]
    today = run(point, **STUDIES["monotonicity"].terms)
    assert stored.point == replace(point, case="")
    np.testing.assert_allclose(stored.history, today.history, atol=1e-9)
    np.testing.assert_allclose(list(replay(stored))[-1][1], stored.values, atol=1e-9)


@pytest.mark.parametrize("path", sorted(DATA.glob("run_format_4_*.npz")), ids=lambda x: x.stem)
def test_a_run_file_of_format_4_replays_and_is_the_run_that_is_made_today(path):
    stored = load_run(path)
    today = run(POINTS[stored.point.study][stored.point.name])
    np.testing.assert_allclose(list(replay(stored))[-1][1], stored.values, atol=1e-9)
    np.testing.assert_allclose(today.values, stored.values, atol=1e-9)
    np.testing.assert_allclose(today.reference, stored.reference, atol=1e-9)


def test_a_run_file_of_format_2_opens_whole_and_is_the_run_that_is_made_today():
    stored, today = load_run(DATA / "run_format_2.npz"), run(POINTS["table1"][PUT])
    assert stored.point == replace(today.point, case="")
    for name in ("spots", "values", "reference", "payoff", "terminal", "boundary", "history"):
        np.testing.assert_allclose(getattr(stored, name), getattr(today, name), atol=1e-9)


def test_a_watched_run_has_the_same_values_and_the_history_of_each_step():
    plain, watched = run(FIG1), run(FIG1, watch_every_step=True)
    np.testing.assert_array_equal(watched.values, plain.values)
    fields = [field for _, field in replay(plain, frames=plain.steps)][1:]
    rises = [(field - np.minimum.accumulate(field)).max() for field in fields]
    np.testing.assert_allclose(watched.history[:, 0], rises, atol=1e-8)


def curve(**columns):
    """Rows of errors on three grids, at second order unless `columns` say otherwise."""
    dx = np.array([0.4, 0.2, 0.1])
    usual = {"study": "mine", "point": "p", "scheme": "mpdata", "variant": "standard"}
    grids = {"dx": dx, "courant_requested": dx, "lambda2_requested": 2, "maturity": 1}
    return pd.DataFrame(usual | grids | {"rms": dx**2, "error": dx**3, "blew_up": False} | columns)


@pytest.mark.parametrize(
    "other", [{}, {"variant": "other"}, {"lambda2_requested": 4}, {"maturity": 2}]
)
def test_two_cases_are_not_pooled_into_one_fit(other):
    rows = pd.concat([curve(), curve(dx=[0.3, 0.15, 0.075], **other)])
    with pytest.raises(PipelineError, match=r"study mine.*`variant`.*`fixed`"):
        fit(rows, {"mine": Sweep("dx")})
    if other:
        assert len(fit(rows, {"mine": Sweep("dx", fixed=tuple(other))})) == 2


@pytest.mark.parametrize(("rms", "flagged"), [([100, 99, 98], 1), ([1, 2, 4], 1), ([4, 3, 2], 0)])
def test_a_sweep_whose_error_does_not_fall_is_flagged_with_its_causes(rms, flagged):
    sweeps = {"mine": Sweep("dx", causes="the edges")}
    warnings = stalled_sweeps(fit(curve(rms=rms), sweeps), sweeps)
    assert ["the edges" in warning for warning in warnings] == [True] * flagged


def test_fig_1_has_the_values_that_were_stored_in_format_1():
    stored = load_run(DATA / "run_format_1.npz")
    np.testing.assert_allclose(run(FIG1).values, stored.values, atol=1e-10)


@pytest.mark.parametrize(
    ("name", "command"),
    [("errors.csv", ""), ("errors/heston.csv", " extensions"), ("extensions/x.csv", " extensions")],
)
def test_a_missing_result_names_the_target_that_makes_it(name, command, tmp_path):
    with pytest.raises(NotBuiltError, match=f"Run ./reproduce{command} in"):
        Results(tmp_path).table(name)


def test_a_table_cannot_read_what_it_did_not_declare(tmp_path):
    with pytest.raises(LookupError, match=r"errors/fig2\.csv"):
        Evidence(tmp_path, inputs=("errors/fig1.csv",)).rows("fig2")
