"""The paper's own experiment, through the real workflow as far as the ledger."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import DATA

from mpdata_replication.analysis import expected, ledger, orders, table1
from mpdata_replication.analysis.evidence import Evidence
from mpdata_replication.config.plan import make_plan
from mpdata_replication.csv_files import write_csv
from mpdata_replication.harness.files import PipelineError
from mpdata_replication.results import Results
from mpdata_replication.runs.run_file import load_run
from mpdata_replication.studies.soil import concentration
from mpdata_replication.studies.study import sweeps_of

CELLS = "tables/table1_comparison.csv"
STUDIES = make_plan().studies()


def judge(evidence):
    return ledger.judge(STUDIES, evidence).values()


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper")
    command = [sys.executable, "-m", "mpdata_pricing", "reproduce", folder, "results/claims.csv"]
    subprocess.run(command, check=True, stdin=subprocess.DEVNULL)
    return Results(folder / "results")


@pytest.fixture(scope="module")
def evidence(results):
    return Evidence(results.folder, make_plan().settings)


def test_table_1_is_close_to_the_published_one(evidence):
    cells = evidence.table(CELLS).assign(gap=lambda t: t.ours - t.published).groupby("column")
    gaps = {column: group["gap"] for column, group in cells}
    assert [len(gap) for gap in gaps.values()] == [15] * 6
    assert max(gaps["bs93"].abs().max(), gaps["european"].abs().max()) <= 0.0005
    assert gaps["price"].abs().max() <= 0.004
    assert max(gap.max() for column, gap in gaps.items() if "log2" in column) <= 0.1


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


def rows(study, where, **columns):
    """Doctor the rows of a study that match a query."""

    def doctor(evidence):
        errors = evidence.rows(study).copy()
        chosen = errors.eval(where)
        for column, formula in columns.items():
            errors.loc[chosen, column] = errors[chosen].eval(formula)
        others = evidence.table("tables/orders.csv").query("study != @errors.study[0]")
        fits = pd.concat([others, orders.fit(errors, sweeps_of(STUDIES))])
        changed = {f"errors/{study}.csv": errors, "tables/orders.csv": fits}
        return replace(evidence, tables=evidence.tables | changed)

    return doctor


def fields(study, values):
    """Doctor the values of a study's runs."""

    def doctor(evidence):
        runs = [replace(run, values=values(run)) for run in evidence.runs(study)]
        return replace(evidence, stored=evidence.stored | {study: runs})

    return doctor


def cells(agrees):
    return lambda evidence: replace(
        evidence, tables=evidence.tables | {CELLS: evidence.table(CELLS).assign(agrees=agrees)}
    )


MPDATA, ANY = "scheme == 'mpdata'", "steps >= 0"
DOCTORED = [
    ("figure", fields("fig1", lambda run: run.values - 1e-3), "partly"),
    ("figure", fields("fig1", lambda run: run.reference + 0.1), "partly"),
    ("space", rows("fig2", MPDATA, rms="dx"), "partly"),
    ("space", rows("fig2", ANY, rms="dx ** 0.5"), "not reproduced"),
    ("time", fields("time_only", lambda run: run.reference + run.dt**2), "reproduced"),
    ("time", rows("fig3", ANY, rms="dt ** 1.3"), "not reproduced"),
    ("stability", rows("stability", f"{MPDATA} and lambda2 < 2.1", blew_up=ANY), "partly"),
    ("linear", rows("linear", MPDATA, rms="dx * 1e-14"), "reproduced"),
    ("linear", rows("linear", MPDATA, rms="dx * 100"), "not reproduced"),
    ("options", rows("options", MPDATA, rms="lambda2 ** 3"), "reproduced"),
    ("conservation", fields("fig2", lambda run: run.values * (1 + 1e-9)), "not reproduced"),
    ("soil", rows("soil", ANY, rms="dx", max_error="dx"), "not reproduced"),
    ("table", cells(agrees=True), "reproduced"),
    ("table", cells(agrees=False), "not reproduced"),
    (
        "american",
        lambda evidence: rows("american", ANY, rms="dx ** 2")(
            rows("table1", MPDATA, error="dx ** 1.5 / 100")(evidence)
        ),
        "reproduced",
    ),
    ("american", rows("table1", MPDATA, error="dx ** 0.1"), "not reproduced"),
]


@pytest.mark.parametrize(("key", "doctor", "verdict"), DOCTORED)
def test_doctored_data_flips_the_verdict(evidence, key, doctor, verdict):
    before, after = ({f.key: f.verdict for f in judge(e)} for e in (evidence, doctor(evidence)))
    assert before[key] != after[key] == verdict


def test_every_claim_is_doctored(evidence):
    assert {finding.key for finding in judge(evidence)} == {key for key, _, _ in DOCTORED}


def test_a_cell_that_differs_is_shown_as_differing(results):
    table = results.table("tables/table1.csv")
    table.loc[3, "european"] += 0.001
    differing = table1.compare(table).query("column == 'european' and not agrees")
    assert differing[["maturity", "spot"]].to_numpy().tolist() == [[0.25, 110]]


def test_drift_from_the_record_is_printed_row_by_row(results, tmp_path):
    record = expected.summarise(Evidence(results.folder))
    write_csv(tmp_path / "record.csv", record)
    expected.verify(results.folder, tmp_path / "record.csv")
    record.loc[0, "value"] = "partly"
    record.loc[20, "value"] = str(float(record.loc[20, "value"]) * (1 + 1e-5))
    write_csv(tmp_path / "record.csv", record)
    with pytest.raises(PipelineError, match="2 rows drifted") as drift:
        expected.verify(results.folder, tmp_path / "record.csv")
    assert record.loc[20, "key"] in str(drift.value)


def test_a_run_file_of_format_1_opens_whole(evidence):
    stored, (fresh,) = load_run(DATA / "run_format_1.npz"), evidence.runs("fig1")
    assert stored.point == fresh.point
    np.testing.assert_allclose(stored.values, fresh.values, atol=1e-10)
