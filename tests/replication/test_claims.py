"""What the paper's own experiment gives, through the real workflow."""

import numpy as np
import pandas as pd
import pytest

from mpdata_replication.checks.oscillation import worst_placements
from mpdata_replication.core.references import concentration
from mpdata_replication.core.thresholds import Thresholds
from mpdata_replication.replication import table1_layout as table1

CELLS = "tables/table1_comparison.csv"


def equal_cells(cells):
    return [group["agrees"].sum() for group in table1.groups(cells).values()]


def test_table_1_as_run_has_the_published_digits(evidence):
    cells = evidence.table(CELLS)
    assert len(cells) == 90
    assert equal_cells(cells) == [30, 15, 44]
    assert cells["units_apart"].max() == 1


def test_the_same_procedure_gives_the_later_version_s_table(evidence):
    assert equal_cells(evidence.table("tables/table1_later.csv")) == [30, 15, 45]


def test_every_single_change_loses_cells(evidence):
    moves = evidence.table("tables/table1_sensitivity.csv").set_index("variant")
    equal = moves["prices_equal"] + moves["errors_equal"]
    assert (equal.drop("standard") < equal["standard"]).sum() == 8


def test_as_described_the_table_is_near_the_converged_prices_and_never_below_the_payoff(evidence):
    table = evidence.table("tables/table1_as_described.csv")
    table = table.merge(evidence.table("reference/converged.csv"))
    assert (table["price"] - table["converged"]).abs().max() < 0.003
    assert list(table["price"][table["spot"] == 80]) == [20] * 3


def offset_and_sawtooth(run):
    """The shortfall below the payoff as a multiple of r S dt, and the sawtooth's amplitude."""
    # These prices are well clear of both the domain's edge and the exercise boundary.
    inside = (run.spots > run.point.strikes[0] / 10) & (run.spots < 0.7 * run.point.strikes[0])
    shortfall = (run.payoff - run.values)[inside]
    wave = np.diff(shortfall, 2) / 4  # minus the part that alternates from cell to cell
    smooth = shortfall[1:-1] + wave
    lag = run.point.market["rate"] * run.spots[inside][1:-1] * run.dt
    return float(np.median(smooth / lag)), float(np.abs(wave).max())


def test_the_lag_leaves_an_offset_and_a_sawtooth_that_only_the_larger_lambda2_damps(evidence):
    runs = [run for run in evidence.runs("exercise_region") if run.point.variant == "as-run"]
    (_, undamped), (offset, damped) = map(offset_and_sawtooth, runs)
    assert offset == pytest.approx(1, abs=0.02)
    assert damped < undamped / 100


def test_the_test_of_the_order_in_time_tells_first_from_second(evidence):
    fits = evidence.orders("time_order_changes", "mpdata").set_index("setting")
    assert Thresholds().first_order(fits.loc[["variant=start-of-step"]])
    assert Thresholds().second_order(fits.loc[["variant=constant", "variant=mid-step"]])


def test_the_plane_has_the_points_that_were_asked_for(evidence):
    rows = evidence.rows("monotonicity").query("not blew_up and variant == 'standard'")
    np.testing.assert_allclose(rows["courant"], rows["courant_requested"])
    assert set(rows["steps"]) == {100}


def test_a_long_run_goes_negative_and_blows_up_only_past_the_line(evidence):
    rows = evidence.rows("monotonicity_worst").query("blew_up or lowest < 0")
    assert (rows["courant"] + 1 / rows["lambda2"] > 0.5).all()
    assert rows["lambda2_requested"].max() == 2


def test_within_the_line_the_corridor_has_wiggles_that_its_last_step_hides(evidence):
    def wavy(study):
        grids = worst_placements(evidence.rows(study)).query("inside and variant == 'standard'")
        return (grids["oscillation"] > 5e-5).sum()

    assert wavy("monotonicity") == 0
    assert wavy("monotonicity_worst") > 0


def test_a_grid_is_judged_by_the_worst_placement_of_its_nodes():
    grid = {"variant": "standard", "courant_requested": 0.1, "lambda2_requested": 4, "courant": 0.1}
    runs = {"oscillation": [0, 2, 1], "lowest": [0, 0, -1], "blew_up": [True, False, False]}
    worst = worst_placements(pd.DataFrame(grid | runs))
    assert worst[[*runs, "inside"]].to_numpy().tolist() == [[2, -1, True, True]]


def test_a_wiggle_can_depend_on_where_the_strike_lies_between_two_nodes(evidence):
    sizes = evidence.rows("monotonicity_worst").set_index("point")["oscillation"]
    assert sizes["mpdata_coarse_C0.04_L2.2"] < 5e-5
    assert sizes["mpdata_coarse_C0.04_L2.2_nodes0.5"] > 1e-3


def test_as_run_the_put_loses_second_order_at_three_years_alone(evidence):
    fits = evidence.orders("table1_converged", "mpdata").set_index("setting")["order_rms"]
    orders = [fits[f"variant=as-run maturity={years} spot=100.0"] for years in (0.25, 0.5, 3.0)]
    assert orders == pytest.approx([1.94, 1.90, 1.40], abs=0.01)


def test_upwind_is_worse_than_mpdata_in_every_run_of_table_1(evidence):
    upwind, mpdata = (evidence.rows("table1", s)["error"].to_numpy() for s in ("upwind", "mpdata"))
    assert (upwind > mpdata).sum() == 45


@pytest.mark.parametrize(
    ("study", "scheme", "low", "high"),
    [
        ("fig2", "mpdata", 1.8, 2.2),
        ("fig2", "upwind", 0.8, 1.1),
        ("fig3", "mpdata", 1.65, 2.2),
        ("fig3", "upwind", 0.5, 1),
    ],
)
def test_the_rms_error_has_the_expected_order(evidence, study, scheme, low, high):
    assert list(evidence.orders(study, scheme)["order_rms"].between(low, high)) == [True] * 3


@pytest.mark.parametrize(("study", "bonus"), [("fig2", 1), ("fig3", 0.5)])
def test_the_slope_of_e_exceeds_the_order_by_what_the_guide_lines_assume(evidence, study, bonus):
    fits = evidence.orders(study)
    np.testing.assert_allclose(fits["order_error"] - fits["order_rms"], bonus, atol=0.02)


def test_the_time_only_study_keeps_one_grid(evidence):
    assert np.ptp(evidence.rows("time_only")["dx"]) < 1e-15


def test_a_blow_up_is_a_flagged_row_with_finite_numbers(evidence):
    assert evidence.rows("stability", "mpdata")["blew_up"].any()
    assert np.isfinite(evidence.table("errors.csv").select_dtypes("number")).all(axis=None)


def test_the_soil_column_s_solution_meets_its_equation_and_its_inlet():
    x, h = np.linspace(0, 5, 11), 1e-4
    behind, here, ahead = (concentration(x + k * h, 1) for k in (-1, 0, 1))
    rate = (concentration(x, 1 + h) - concentration(x, 1 - h)) / (2 * h)
    flow = (ahead - 2 * here + behind) / h**2 - (ahead - behind) / (2 * h)
    np.testing.assert_allclose(rate, flow, atol=1e-6)
    assert here[0] == pytest.approx(1)


def test_a_cell_that_differs_is_shown_as_differing(results):
    table = results.table("tables/table1.csv")
    table.loc[3, "european"] += 0.001
    differing = table1.compare(table).query("column == 'european' and not agrees")
    assert differing[["maturity", "spot"]].to_numpy().tolist() == [[0.25, 110]]
