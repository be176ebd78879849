"""What a variation does to the evidence, and how the ledger counts it. No build is needed."""

from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from in_memory import built

from mpdata_replication.claims.american import table_1
from mpdata_replication.claims.figures import figure_1
from mpdata_replication.claims.findings import PAPERS, Claim, Finding
from mpdata_replication.claims.ledger import judge, read_ledger, under, write_ledger
from mpdata_replication.config.sections import published
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import Sweep, fit
from mpdata_replication.core.study import varied
from mpdata_replication.core.thresholds import Outcome, Thresholds
from mpdata_replication.core.variations import EVERY_STEP, LAST_STEP, STRICT, Variation
from mpdata_replication.csv_files import read_csv
from mpdata_replication.documents.numbers import count_verdicts
from mpdata_replication.replication import fig1, table1_layout

MET, NOT_MET, INCONCLUSIVE = Outcome
TOY = Evidence(Path("nowhere"), tables={"errors/toy.csv": pd.DataFrame({"size": [1, 2, 3]})})
SMALL, ALL = (
    Variation(name=name, choice="range", words=f"{name} sizes", where=where)
    for name, where in (("small", "size < 3"), ("all", "size < 4"))
)


def toy_claim(*variations, ours=MET, theirs=MET):
    """Its last criterion is `ours` on all the rows and `theirs` on fewer. It is always partly."""

    def finding(evidence):
        rows = len(evidence.rows("toy"))
        checks = {"always": True, "never": False, "it depends": ours if rows == 3 else theirs}
        words = dict.fromkeys(("key", "claim", "where", "published"), "toy")
        facts = {"rows": f"{rows}"}
        return Finding(
            number=1, kind=PAPERS, measured="{rows}", checks=checks, facts=facts, **words
        )

    return Claim(finding, variations)


def test_a_variation_s_query_keeps_only_the_rows_that_match():
    assert list(under(SMALL, TOY, []).rows("toy")["size"]) == [1, 2]


@pytest.mark.parametrize("ours", Outcome)
@pytest.mark.parametrize("theirs", Outcome)
def test_a_criterion_that_turns_any_way_counts_though_the_verdict_stays(ours, theirs):
    entry = judge(toy_claim(SMALL, ours=ours, theirs=theirs), TOY, [])
    row, (trial,), same = entry.row(), entry.trials, ours == theirs
    assert (row["variations"], row["agreeing"], row["unchanged"]) == (1, 1, same)
    assert row["steady_criteria"] == 2 + same
    assert entry.trial_row(trial)["turned"] == ("" if same else f"it depends [{theirs}]")
    assert count_verdicts([entry])["count.dissenting"] == "0"


def test_a_variation_that_moves_no_figure_and_no_threshold_is_left_out():
    entry = judge(toy_claim(SMALL, ALL, STRICT), TOY, [])
    assert [trial.variation for trial in entry.trials] == ["small", "strict"]
    assert entry.row()["left_out"] == "all"


def test_the_stored_ledger_keeps_an_inconclusive_criterion_and_its_turn(tmp_path):
    csv, facts, trials = (tmp_path / name for name in ("a.csv", "b.json", "c.csv"))
    write_ledger([toy_claim(SMALL, ours=INCONCLUSIVE)], [], TOY, csv, facts, trials)
    assert read_csv(csv)["criterion"].item().endswith("it depends [inconclusive]")
    assert read_csv(trials)["unchanged_criteria"].item() == 2
    (entry,) = read_ledger(facts)
    assert entry.turns(entry.trials[0]) == {2: (INCONCLUSIVE, MET)}


@pytest.mark.parametrize("usually", [False, True])
def test_a_variation_of_the_step_overrides_a_claim_s_own_choice(usually):
    others = (under(variation, TOY, []) for variation in (EVERY_STEP, LAST_STEP, STRICT))
    assert [other.looks_at_every_step(usually) for other in others] == [True, False, usually]


def test_a_negative_value_half_way_through_fig_1_s_run_counts_only_at_every_step():
    evidence = built(fig1.STUDY, varied(replace(fig1.STUDY, reruns=[EVERY_STEP])))
    (run,) = evidence.runs("fig1_varied")
    run.history[run.steps // 2, 1] = -1.0
    every_step = under(EVERY_STEP, evidence, [fig1.STUDY])
    every_step.stored["fig1"] = [run]
    assert [figure_1(each).verdict for each in (evidence, every_step)] == [
        "reproduced",
        "not reproduced",
    ]


@pytest.mark.parametrize(
    ("units", "leeway", "met"), [(1, 0.5, False), (1, 1, True), (2, 1, False), (2, 2, True)]
)
def test_the_leeway_is_how_many_units_a_cell_of_table_1_may_be_off(units, leeway, met):
    source = published()["table1"]
    table = pd.DataFrame(source["rows"], columns=source["columns"], dtype=float)
    table.loc[0, "price"] += units / 1000
    evidence = Evidence(
        Path("nowhere"),
        {"table1": {"procedure": "as-run"}},
        thresholds=Thresholds(leeway=leeway),
        tables={"tables/table1_comparison.csv": table1_layout.compare(table)},
    )
    finding = table_1(evidence)
    assert finding.checks["every entry within a unit"] == met
    assert finding.facts["equal"] == "59 of 60"


def test_a_half_of_two_grids_is_less_certain_than_the_whole_curve():
    sizes, errors = [8, 4, 2, 1], [64, 20, 4, 1.2]
    same = {"study": "toy", "scheme": "a", "variant": "", "maturity": 1, "lambda2_requested": 2}
    curve = {"dx": sizes, "courant_requested": sizes, "error": errors, "rms": errors}
    rows = pd.DataFrame(same | curve | {"blew_up": False})
    whole, half = (
        fit(rows, {"toy": Sweep("dx")}, grids)["standard_error_rms"].item()
        for grids in ("all", "finer")
    )
    # The squared distances from the middle sum to 5 octaves² over four grids, and to ½ over two.
    assert half == pytest.approx(whole * 10**0.5)
