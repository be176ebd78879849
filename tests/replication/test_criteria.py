"""Each claim's deciding test, and each note, can go either way, and turns where its words say."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from mpdata_replication.claims.findings import ADDED
from mpdata_replication.core import orders
from mpdata_replication.core.study import sweeps_of
from mpdata_replication.experiment.plan import make_plan
from mpdata_replication.experiment.registry import CLAIMS

CELLS = "tables/table1_comparison.csv"
STUDIES = make_plan().studies()


@pytest.fixture(scope="module")
def judged(evidence):
    """Each of the paper's claims, and the finding on it, under its key."""
    found = [(claim.judge, claim.judge(evidence)) for claim in CLAIMS]
    return {finding.key: (judge, finding) for judge, finding in found if finding.kind != ADDED}


def rows(study, where, **columns):
    """Doctor the rows of a study that match a query, and fit its orders again."""

    def doctor(evidence):
        errors = evidence.rows(study).copy()
        chosen = errors.eval(where)
        for column, formula in columns.items():
            errors.loc[chosen, column] = errors[chosen].eval(formula)
        changed = {f"errors/{study}.csv": errors}
        if study in (sweeps := sweeps_of(STUDIES)):
            others = evidence.table("tables/orders.csv").query("study != @study")
            fits = pd.concat([others, orders.fit(errors, sweeps)], ignore_index=True)
            changed["tables/orders.csv"] = fits
        return replace(evidence, tables=evidence.tables | changed)

    return doctor


def runs(study, **fields):
    """Doctor fields of a study's runs, each by a function of the run."""

    def doctor(evidence):
        doctored = [
            replace(run, **{name: change(run) for name, change in fields.items()})
            for run in evidence.runs(study)
        ]
        return replace(evidence, stored=evidence.stored | {study: doctored})

    return doctor


def cell(column):
    """Move one cell of Table 1 two units from the published one."""

    def doctor(evidence):
        table = evidence.table(CELLS).copy()
        table.loc[(table["column"] == column).idxmax(), "units_apart"] = 2
        return replace(evidence, tables=evidence.tables | {CELLS: table})

    return doctor


def swirl(prefix, factor):
    """Multiply the errors in the swirling flow of the schemes whose names have this prefix."""

    def doctor(evidence):
        table = evidence.table("tables/swirl.csv").copy()
        table.loc[table["scheme"].str.startswith(prefix), "rms"] *= factor
        return replace(evidence, tables=evidence.tables | {"tables/swirl.csv": table})

    return doctor


def with_an_error_at_the_edge(run):
    reference = run.reference.copy()
    reference[0] += 0.02 * np.abs(run.values - run.reference).max()
    return reference


MPDATA, UPWIND, ANY = "scheme == 'mpdata'", "scheme == 'upwind'", "steps >= 0"
CHANGES, WORST, PUTS = "time_order_changes", "monotonicity_worst", "table1_converged"
ONE_SAFE_RUN = "point == 'mpdata_C0.01_L10_nodes0.5'"
# A claim's key, the place of a criterion (the deciding ones come first), and data that turn it.
DOCTORED = [
    ("figure", 0, runs("fig1", values=lambda run: run.values + 1e-6)),
    ("figure", 0, runs("fig1", values=lambda run: run.values - 1e-3)),
    ("figure", 0, runs("fig1", reference=with_an_error_at_the_edge)),
    ("figure", 1, runs("fig1", steps=lambda _: 16)),
    ("space", 0, rows("authors", f"{MPDATA} and lambda2_requested == 4", rms="courant ** 1.79")),
    ("space", 1, rows("authors", UPWIND, rms="courant ** 0.81")),
    ("space", 2, rows("fig2", MPDATA, rms="dx ** 1.81")),
    ("space", 3, rows("fig2", UPWIND, rms="dx ** 1.21")),
    ("time", 0, rows(CHANGES, ANY, rms="dt ** 1.81")),
    ("time", 1, rows("fig3", MPDATA, rms="lambda2 ** 1.79")),
    ("time", 1, rows("fig3", MPDATA, rms="lambda2 ** 1.81")),
    ("time", 2, rows("fig3", UPWIND, rms="lambda2 ** 1.01")),
    ("stability", 0, rows("stability", f"{MPDATA} and lambda2 == 2", rms="rms * 100")),
    ("stability", 1, rows("stability", MPDATA, blew_up="lambda2 < 1.4", rms="0 * dx + 1")),
    ("stability", 2, rows("stability", "scheme == 'ftcs'", blew_up="lambda2 < 1.2")),
    ("linear", 0, rows("linear", MPDATA, rms="rms * 40")),
    ("linear", 1, rows("linear", UPWIND, rms="rms * 25")),
    ("linear", 2, rows("linear", MPDATA, rms="dx / 100")),
    ("options", 0, rows("poster_options", MPDATA, rms="lambda2 ** 2.1")),
    *(
        ("options", 1 + place, rows("options", f"{MPDATA} and {curve}", rms="lambda2 ** 1.4"))
        for place, curve in enumerate(f"courant_requested == {c}" for c in (0.0025, 0.005, 0.01))
    ),
    ("conservation", 0, runs("fig2", values=lambda run: run.values * (1 + 3e-12))),
    ("soil", 0, rows("soil", ANY, max_error="0 * dx + 0.0011")),
    ("soil", 1, rows("soil", ANY, rms="dx ** 1.79")),
    *(("table", 0, cell(name)) for name in ["bs93", "price", "log2_error_c0.01"]),
    ("table", 1, cell("price")),
    ("american", 0, rows("table1", MPDATA, error="dx ** 0.79")),
    ("american", 1, rows("table1", "point == 'mpdata_T3_S80_C0.01_L2'", error="0 * dx + 1")),
    ("american", 2, rows("table1", MPDATA, error="dx ** 2.1")),
    ("american", 2, rows("table1", MPDATA, error="dx ** 1.7")),
    ("monotone", 0, rows(WORST, ONE_SAFE_RUN, lowest="0 * dx - 1e-9")),
    ("monotone", 1, rows(WORST, ANY, oscillation="0 * dx + 9e-6")),
    ("monotone", 2, rows(WORST, "variant != 'butterfly'", oscillation="0 * dx + 4e-5")),
    ("monotone", 3, rows("fig3", MPDATA, lowest="0 * dx - 1e-9")),
    ("monotone", 4, rows("fig1", ANY, oscillation="0 * dx + 4e-5")),
    ("unsplit", 3, rows("unsplit", "scheme == 'mpdata-split'", max_error="max_error * 2")),
    ("unsplit", 2, rows("unsplit", "scheme == 'van-leer'", max_error="max_error * 10")),
    ("unsplit", 1, swirl("mpdata-split", 2)),
    ("unsplit", 0, swirl("van-leer", 0.5)),
    ("bound", 0, rows(WORST, ONE_SAFE_RUN, blew_up=ANY)),
    ("passes", 0, rows("passes", "scheme == '3-passes' and courant > 0.015", rms="rms * 4")),
    ("passes", 0, rows("passes", "scheme == '4-passes'", rms="dx ** 1.79")),
    ("basic", 2, rows("passes", ANY, rms="dx ** 1.79")),
    ("basic", 2, rows("passes", ANY, rms="dx ** 1.81")),
    ("basic", 0, rows("time_order", ANY, rms="dx ** 1.79")),
    ("basic", 1, rows(CHANGES, ANY, rms="dt")),
    *(("exercise", place, rows(PUTS, ANY, rms="dx ** 1.79")) for place in (0, 1, 3, 4)),
    *(("exercise", place, rows(PUTS, ANY, rms="dx ** 1.81")) for place in (2, 5)),
    *(
        ("limit", place, rows("limit", f"maturity == {years}", rms="dx ** 0.81"))
        for place, years in enumerate((0.25, 0.5, 3))
    ),
]


@pytest.mark.parametrize(("key", "place", "doctor"), DOCTORED)
def test_doctored_data_turns_the_criterion(evidence, judged, key, place, doctor):
    judge, before = judged[key]
    after = judge(doctor(evidence))
    assert list(after.outcomes.values())[place] != list(before.outcomes.values())[place]


def test_every_criterion_of_the_paper_s_claims_is_doctored(judged):
    criteria = {(key, i) for key, (_, found) in judged.items() for i in range(len(found.outcomes))}
    assert criteria == {(key, place) for key, place, _ in DOCTORED}


def test_a_rise_in_fig_1_counts_against_one_claim(evidence, judged):
    judge, before = judged["figure"]
    smooth = judge(runs("fig1", values=lambda run: np.minimum.accumulate(run.values))(evidence))
    assert smooth.facts["rise"] != before.facts["rise"]
    assert smooth.outcomes == before.outcomes


def test_the_first_order_in_time_counts_against_one_claim(evidence, judged):
    mended = rows(CHANGES, "variant == 'start-of-step'", rms="dt ** 2")(evidence)
    turned = [key for key, (judge, was) in judged.items() if judge(mended).checks != was.checks]
    assert turned == ["time"]
