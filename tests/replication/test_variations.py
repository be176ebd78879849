"""Each claim is judged again under other fair choices, on runs that really differ as they say."""

from dataclasses import replace

import numpy as np
import pytest

from mpdata_pricing import BlackScholes, Corridor, Option, solve
from mpdata_replication.claims.figures import order_in_space
from mpdata_replication.claims.findings import Claim
from mpdata_replication.claims.ledger import judge, under
from mpdata_replication.core import variations
from mpdata_replication.core.orders import slope
from mpdata_replication.experiment.plan import make_plan
from mpdata_replication.files import PipelineError

PLAN = make_plan()
STUDIES = PLAN.studies()


def test_most_claims_have_four_variations_or_more(results):
    assert (results.table("claims.csv")["variations"] >= 4).sum() >= 12


def test_the_ledger_counts_the_trials_that_keep_its_verdict_and_its_criteria(results):
    trials = results.table("tables/variations.csv")
    for row in results.table("claims.csv").itertuples():
        own = trials[trials["number"] == int(row.claim.partition(".")[0])]
        assert (row.variations, row.agreeing) == (len(own), (own["verdict"] == row.verdict).sum())
        assert row.unchanged == (own["turned"] == "").sum()


def test_looking_at_another_step_changes_what_is_measured(results):
    tried = set(results.table("tables/variations.csv")["variation"])
    assert {variations.EVERY_STEP.name, variations.LAST_STEP.name} <= tried


def test_moved_nodes_lie_half_way_between_ours(evidence):
    (ours,), (moved,) = (
        evidence.runs("fig1"),
        under(variations.HALF_CELL, evidence, STUDIES).runs("fig1"),
    )
    cells = np.log(moved.spots / ours.spots[0]) / ours.dx
    np.testing.assert_allclose(cells % 1, 0.5)


def test_a_varied_run_is_what_solve_gives_on_that_domain(evidence):
    (run,) = under(variations.WIDER, evidence, STUDIES).runs("fig1")
    option, market = Option(Corridor(75, 125), 0.5), BlackScholes(125, 0.008, 0.6)
    direct = solve(option, market, courant=0.04, lambda2=2, domain=(2.5, 8000))
    np.testing.assert_array_equal(run.values, direct.values)


def test_rounding_down_takes_one_step_fewer(evidence):
    down = under(variations.ROUNDED_DOWN, evidence, STUDIES)
    assert set(evidence.rows("fig2")["steps"] - down.rows("fig2")["steps"]) == {1}


def test_a_derived_table_is_derived_again_from_the_varied_runs(evidence):
    varied = under(variations.DX_KEPT, evidence, STUDIES).table("tables/table1_comparison.csv")
    ablation = evidence.table("tables/table1_sensitivity.csv").set_index("variant").loc["dx-kept"]
    assert varied["agrees"].sum() == 30 + ablation["prices_equal"] + ablation["errors_equal"] < 89


@pytest.mark.parametrize(
    ("variation", "kept"), [(variations.FINER, slice(4)), (variations.COARSER, slice(4, 8))]
)
def test_half_of_a_sweep_is_fitted_on_its_own(evidence, variation, kept):
    curve = evidence.rows("fig2", "mpdata").query("lambda2_requested == 2").sort_values("dx")[kept]
    fitted = under(variation, evidence, STUDIES).orders("fig2", "mpdata")["order_rms"].iloc[0]
    assert fitted == pytest.approx(slope(curve["dx"], curve["rms"]))


def test_a_variation_whose_runs_a_claim_never_reads_is_refused(evidence):
    with pytest.raises(PipelineError, match=r"claim 2.*`reruns`"):
        judge(Claim(order_in_space, [variations.DX_KEPT]), evidence, STUDIES)


def test_a_variation_s_thresholds_reach_the_verdict(evidence):
    exacting = replace(variations.STRICT, thresholds=replace(evidence.thresholds, margin=-0.5))
    entry = judge(Claim(order_in_space, [exacting]), evidence, STUDIES)
    assert [trial.verdict for trial in entry.dissenting] == ["not reproduced"]
