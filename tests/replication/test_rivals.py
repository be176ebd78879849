"""The terms of the contest between schemes, and how its results are read."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from mpdata_replication.core import regridding
from mpdata_replication.core.errors import row
from mpdata_replication.experiment.plan import make_plan
from mpdata_replication.files import PipelineError
from mpdata_replication.results import replay
from mpdata_replication.runners import best_grid, run, stand_in_for
from mpdata_replication.studies.contest import rivals, work_precision
from mpdata_replication.studies.contest import standings as contest
from mpdata_replication.studies.contest.entrants import entrants

PLAN = make_plan()
POINTS, NAMES = PLAN.points, list(entrants(PLAN.settings))


@pytest.mark.parametrize("scheme", NAMES)
@pytest.mark.parametrize("case", ["corridor_C0.04", "digital_Pe1_down", "digital_Pe30_down"])
def test_the_search_comes_near_the_best_of_a_whole_ladder_of_grids(case, scheme):
    point = POINTS["work_precision"][f"{case}_16384_{scheme}"]
    start, chosen = point.make_grid(), run(point, may_blow_up=True)
    budget = start.cells * start.steps
    widths = regridding.widest_cell(point) * 2 ** -np.arange(0, 7, 0.125)
    ladder = [
        best_grid.largest_error(regridding.spending(point, dx, budget), stand_in_for(point))
        for dx in widths
    ]
    assert chosen.cells * chosen.steps <= budget <= 16384
    assert row(chosen)["max_error"] < 1.15 * min(ladder)


@pytest.mark.parametrize(
    ("study", "name", "share"),
    [
        ("work_precision", "digital_Pe1_down_2048_rannacher", 0.5),
        ("work_precision_varied", "strike-0.25_digital_Pe1_down_2048_rannacher", 0.25),
    ],
)
def test_the_search_keeps_the_strike_s_place_between_two_nodes(study, name, share):
    chosen = run(POINTS[study][name], may_blow_up=True)
    below = chosen.spots[chosen.spots < 100].max()
    assert chosen.dx != pytest.approx(chosen.point.make_grid().dx)
    assert np.log(100 / below) / chosen.dx == pytest.approx(share)


@pytest.mark.parametrize("scheme", ["van-leer", "rannacher", "moving-frame"])
def test_the_other_sign_of_the_drift_only_mirrors_a_rival_s_errors(scheme):
    ours = (POINTS["rivals"][f"digital_Pe4_{way}_equal-grids_mpdata"] for way in ("down", "up"))
    falling, rising = (row(run(replace(point, scheme=scheme, options=None))) for point in ours)
    assert falling["max_error"] == pytest.approx(rising["max_error"], rel=1e-6)


@pytest.mark.parametrize("scheme", ["mpdata", "van-leer", "moving-frame"])
def test_a_run_on_a_chosen_grid_replays_to_its_stored_values(scheme):
    stored = run(POINTS["rivals"][f"digital_Pe4_down_equal-work_{scheme}"], may_blow_up=True)
    *_, (_, today) = replay(stored, frames=3)
    np.testing.assert_allclose(today, stored.values, atol=1e-12)


def test_a_run_on_a_plane_is_not_replayed():
    with pytest.raises(PipelineError, match="cannot be replayed"):
        next(replay(run(POINTS["unsplit"]["put_0.4_coarser_van-leer"])))


def test_the_work_for_an_error_is_read_off_a_power_law_or_given_as_a_bound():
    curve = pd.DataFrame({"cell_steps": [1e2, 1e4, 1e6], "error": [1e-1, 1e-2, 1e-3]})
    assert work_precision.work_for(2e-3, curve) == (pytest.approx(2.5e5), "exact")
    assert work_precision.work_for(1.0, curve) == (1e2, "at most")
    assert work_precision.work_for(1e-4, curve) == (1e6, "at least")


def test_a_rival_that_needs_four_times_the_cell_steps_breaks_even_at_four():
    rows = pd.DataFrame(
        [
            ["corridor_C0.04", scheme, f"{work}", work, constant / work**0.5, False]
            for scheme, constant in (("mpdata", 1), ("ftcs", 2))
            for work in (100, 1000, 10_000)
        ],
        columns=["case", "scheme", "variant", "cell_steps", "error", "blew_up"],
    )
    (found,) = work_precision.break_even(rows, 1000)
    assert found["ratio"] == pytest.approx(4)


def test_the_record_holds_the_least_error_of_the_rivals_that_stayed_in_bounds(evidence):
    schemes = ["mpdata", "mpdata-third-order", "ftcs", "van-leer", "upwind"]
    table = pd.DataFrame({"scheme": schemes, "max_error": [0.3, 0.1, 0.01, 0.2, 0.9]})
    table = table.assign(contract="digital", variant="equal-grids", peclet=4.0)
    table["blew_up"] = table["scheme"] == "ftcs"
    assert rivals.record(replace(evidence, tables={rivals.SUMMARY: table})) == {
        "rivals digital equal-grids Pe=4 best": 0.2,
        "rivals digital equal-grids Pe=4 mpdata": 0.3,
    }


def test_the_worse_sign_of_the_drift_counts_unless_a_setting_names_one(evidence):
    def error(setting):
        rows = contest.results(evidence, "rivals", setting)
        return rows.set_index(["case", "variant", "scheme"])["error"].loc[
            "digital_Pe30", "equal-grids", "mpdata"
        ]

    # The figures of the earlier release, whose shared grids are the same.
    assert error(contest.STANDARD) == pytest.approx(0.0904, abs=1e-4)
    assert error(contest.Setting("falling", way=contest.FALLING)) == pytest.approx(0.076, abs=1e-3)


def test_at_equal_work_a_scheme_spends_most_of_the_operations_and_no_more(evidence):
    table = evidence.table("tables/rivals.csv").set_index(["contract", "peclet"])
    budget = table.query("variant == 'equal-grids' and scheme == 'mpdata'")["operations"]
    shares = table.query("variant == 'equal-work' and not blew_up")["operations"] / budget
    assert len(shares) == 11 * len(NAMES)
    assert shares.between(0.85, 1).all()


def test_on_equal_grids_the_schemes_share_cells_and_steps(evidence):
    rows = evidence.rows("rivals").query("variant == 'equal-grids' and not blew_up")
    cases = rows.groupby(rows["point"].str.split("_equal").str[0])
    assert (cases[["dx", "cells", "steps"]].nunique() == 1).all(axis=None)
