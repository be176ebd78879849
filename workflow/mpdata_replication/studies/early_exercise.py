"""Whether early exercise limits the rate: the `american` study's put without it, and as run."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from mpdata_replication.analysis.errors import against, row
from mpdata_replication.analysis.evidence import Evidence
from mpdata_replication.analysis.findings import Finding, first_order, span
from mpdata_replication.analysis.orders import Sweep
from mpdata_replication.config.sweeps import Settings, american_points, as_run
from mpdata_replication.runs.points import Point
from mpdata_replication.studies.study import Study, Table


def points(settings: Settings) -> Iterator[Point]:
    """The same grids for a European put, and for the American one by the authors' procedure."""
    section = settings["checks"]["american"]
    one = {"maturities": [section["maturity"]], "spots": [section["spot"]], "schemes": ["mpdata"]}
    for point in american_points("early_exercise", settings, settings["table1"] | section | one):
        yield replace(point, name=f"european_{point.name}", variant="european", exercise="european")
        yield replace(as_run(point), name=f"as-run_{point.name}", variant="as-run")


def converged_errors(evidence: Evidence) -> list[pd.DataFrame]:
    """The rows against exact values: the formula's, or the converged prices."""
    converged = evidence.table("reference/converged.csv")
    rows = [
        row(run) if run.point.exercise == "european" else against(converged, run)
        for run in evidence.runs("early_exercise")
    ]
    return [pd.DataFrame(rows).assign(study="early_exercise_converged")]


def limits_the_rate(evidence: Evidence) -> Finding:
    """If it did, the American orders would be upwind's, whatever the reference."""
    fits = evidence.orders("early_exercise_converged")
    european, lagged = (
        fits[fits["setting"] == f"variant={name}"] for name in ("european", "as-run")
    )
    printed, upwind = (evidence.orders("american_converged", name) for name in ("mpdata", "upwind"))
    return Finding(
        key="exercise",
        number=15,
        claim="Early exercise is what limits the American put's rate",
        where="Appendix, Results",
        published="Inferred from the two schemes' like rates",
        measured="RMS order against exact values: {european} without early exercise; with it, "
        "{printed} as described and {lagged} as run; upwind {upwind}.",
        checks={
            "as described, MPDATA falls to first order, like upwind": first_order(printed),
            "as run, it does": first_order(lagged),
        },
        facts={
            "european": span(european),
            "printed": span(printed),
            "lagged": span(lagged),
            "upwind": span(upwind),
        },
    )


STUDY = Study(
    name="early_exercise",
    section="checks.american",
    keys={},
    points=points,
    sweeps=[Sweep("dx", ("variant",), rows="early_exercise_converged")],
    tables=[
        Table(
            rule="early_exercise_errors",
            caption="The put without early exercise, and as run, against exact values.",
            make=converged_errors,
            inputs=("errors/early_exercise.csv", "runs/early_exercise", "reference/converged.csv"),
            outputs=("errors/early_exercise_converged.csv",),
        )
    ],
    claims=[limits_the_rate],
)
