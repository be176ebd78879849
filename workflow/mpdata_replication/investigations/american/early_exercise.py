"""Whether early exercise limits the rate at which the American put converges.

The claim is judged on all the runs of Table 1, by both procedures, against converged prices. This
study's own runs are the controls: the `american` study's put without early exercise, and as run.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from mpdata_replication.claims.findings import PAPERS, Claim, Finding, extent, span
from mpdata_replication.config.sections import Settings, values
from mpdata_replication.core.errors import against, at_nodes, row
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import Sweep
from mpdata_replication.core.points import STANDARD, Point
from mpdata_replication.core.study import Study
from mpdata_replication.core.sweeps import one_put
from mpdata_replication.core.tables import Table
from mpdata_replication.core.thresholds import Outcome
from mpdata_replication.core.variations import OTHER_RANGES, OTHER_ROUNDINGS, OTHER_THRESHOLDS
from mpdata_replication.latex import measured
from mpdata_replication.replication.table1_procedure import as_run


def points(settings: Settings) -> Iterator[Point]:
    """The same grids for a European put, and for the American one by the authors' procedure."""
    section = settings["checks"]["american"] | {"schemes": ["mpdata"]}
    for point in one_put("early_exercise", settings, section):
        yield replace(point, name=f"european_{point.name}", variant="european", exercise="european")
        yield replace(as_run(point), name=f"as-run_{point.name}", variant="as-run")


def converged_errors(evidence: Evidence) -> list[pd.DataFrame]:
    """The controls' rows against exact values: the formula's, or the converged prices."""
    converged = evidence.table("reference/converged.csv")
    rows = [
        row(run) if run.point.exercise == "european" else against(converged, run)
        for run in evidence.runs("early_exercise")
    ]
    return [pd.DataFrame(rows).assign(study="early_exercise_converged")]


def table_errors(evidence: Evidence) -> list[pd.DataFrame]:
    """The rows of Table 1's runs by both procedures, against the converged prices."""
    if evidence.settings["table1"]["procedure"] == "as-run":
        lagged = evidence.runs("table1")
    else:  # the ablation then starts with the table as run
        lagged = [run for run in evidence.runs("sensitivity") if run.point.variant == STANDARD]
    converged = evidence.table("reference/converged.csv")
    rows = [
        against(converged, run) | {"study": "table1_converged", "variant": procedure}
        for procedure, runs in (("as-run", lagged), ("as-described", evidence.runs("as_described")))
        for run in runs
    ]
    return [pd.DataFrame(rows)]


def limits_the_rate(evidence: Evidence) -> Finding:
    """Claim 15. If early exercise set the rate, MPDATA would lose its second order."""
    rows = evidence.rows("table1_converged", "mpdata")
    checks: dict[str, Outcome] = {}
    facts = {}
    by_procedure: dict[str, list[str]] = {"as-described": [], "as-run": []}
    for (procedure, maturity), puts in rows.groupby(["variant", "maturity"]):
        fits = evidence.fit(puts, Sweep("dx", ("spot",)))
        # Only the first criterion is spelt out, since the others differ from it in setting alone.
        opening = "" if checks else "MPDATA falls below second order "
        criterion = f"{opening}{procedure.replace('-', ' ')} at T = {maturity:g}"
        checks[criterion] = evidence.thresholds.second_order(fits).opposite
        facts[f"{procedure}.{maturity:g}"] = extent(fits["order_rms"])
        by_procedure[procedure].append(f"{extent(fits['order_rms'])} at T = {maturity:g}")
    described, lagged = (", ".join(orders) for orders in by_procedure.values())
    return Finding(
        key="exercise",
        number=15,
        claim="Early exercise limits the rate at which the put converges",
        kind=PAPERS,
        where="Appendix, Results",
        published="Inferred from the similar rates of MPDATA and upwind",
        measured=f"Against converged prices, the order of Table 1's puts as described is "
        f"{described}. As run it is {lagged}.",
        checks=checks,
        facts=facts,
    )


def numbers(evidence: Evidence) -> dict[str, str]:
    """The controls' orders on Table 1's grids, and the error at which the put as run stalls."""
    own = evidence.rows("early_exercise_converged")
    controls = {
        "european": own[own["variant"] == "european"],
        "upwind": evidence.rows("american_converged", "upwind"),
    }
    found = {}
    for name, rows in controls.items():
        shared = rows["courant_requested"].isin(values(evidence.settings["table1"]["courant"]))
        found[name] = span(evidence.fit(rows[shared] if shared.sum() > 1 else rows, Sweep("dx")))
    stall, sawtooth = error_and_sawtooth(evidence)
    found |= {"stall": f"{stall:.1e}", "sawtooth": f"{sawtooth:.1e}"}
    return {f"exercise.{name}": measured(text) for name, text in found.items()}


def error_and_sawtooth(evidence: Evidence) -> tuple[float, float]:
    """On the finest grid as run: the RMS error, and the RMS of the two-cell wave within it."""
    runs = (run for run in evidence.runs("early_exercise") if run.point.variant == "as-run")
    run = min(runs, key=lambda run: run.dx)
    error = run.values - at_nodes(evidence.table("reference/converged.csv"), run)
    wave = np.diff(error, 2) / 4  # this keeps a two-cell wave, and all but removes a smooth error
    return float(np.sqrt(np.mean(error**2))), float(np.sqrt(np.mean(wave**2)))


STUDY = Study(
    name="early_exercise",
    section="checks.american",
    keys={},
    points=points,
    sweeps=[
        Sweep("dx", ("variant",), rows="early_exercise_converged"),
        Sweep("dx", ("variant", "maturity", "spot"), rows="table1_converged"),
    ],
    tables=[
        Table(
            rule="early_exercise_errors",
            caption="The put without early exercise, and as run, against exact values.",
            make=converged_errors,
            inputs=("errors/early_exercise.csv", "runs/early_exercise", "reference/converged.csv"),
            outputs=("errors/early_exercise_converged.csv",),
        ),
        Table(
            rule="table1_converged",
            caption="The runs of Table 1, by both procedures, against the converged prices.",
            make=table_errors,
            inputs=(
                *(f"errors/{study}.csv" for study in ("table1", "as_described", "sensitivity")),
                *(f"runs/{study}" for study in ("table1", "as_described", "sensitivity")),
                "reference/converged.csv",
            ),
            settings=("table1",),
            outputs=("errors/table1_converged.csv",),
        ),
    ],
    claims=[Claim(limits_the_rate, (*OTHER_ROUNDINGS, *OTHER_RANGES, *OTHER_THRESHOLDS))],
    numbers=numbers,
)
