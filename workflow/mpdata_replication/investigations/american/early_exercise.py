"""Whether early exercise limits the rate at which the American put converges.

The claim is judged on all the runs of Table 1, by both procedures, against converged prices. This
study's own runs are the controls: the `american` study's put without early exercise, and as run.
"""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from mpdata_replication.config.sections import Settings
from mpdata_replication.core.errors import against, row
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import AMERICAN_CAUSES, Sweep
from mpdata_replication.core.points import STANDARD, Point
from mpdata_replication.core.study import Study, Table
from mpdata_replication.replication.table1_procedure import as_run, one_put


def points(settings: Settings) -> Iterator[Point]:
    """The same grids for a European put, and for the American one by the authors' procedure."""
    section = settings["checks"]["american"]
    for point in one_put("early_exercise", settings, section, schemes=["mpdata"]):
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


def own_table_errors(evidence: Evidence) -> list[pd.DataFrame]:
    """A user's Table 1 against converged prices. Against BS93, good schemes seem to stall."""
    from mpdata_replication.investigations.american import converged  # QuantLib is slow to load

    runs = evidence.runs("table1")
    prices = converged.prices([], (run.point for run in runs))
    return [pd.DataFrame(against(prices, run) for run in runs).assign(study="table1_exact")]


CONTROLS = Study(
    name="early_exercise",
    section="checks.american",
    points=points,
    sweeps=[
        Sweep("dx", ("variant",), rows="early_exercise_converged"),
        Sweep("dx", ("variant", "maturity", "spot"), rows="table1_converged"),
    ],
    tables=[
        Table(
            rule="early_exercise_errors",
            make=converged_errors,
            inputs=("errors/early_exercise.csv", "reference/converged.csv"),
            outputs=("errors/early_exercise_converged.csv",),
        ),
        Table(
            rule="table1_converged",
            make=table_errors,
            inputs=(
                *(f"errors/{study}.csv" for study in ("table1", "as_described", "sensitivity")),
                "reference/converged.csv",
            ),
            settings=("table1",),
            outputs=("errors/table1_converged.csv",),
        ),
    ],
)
TITLE = "American, against converged prices"
OWN_TABLE = Study(
    name="table1_exact",
    section="table1",
    needs_the_paper=False,
    for_other_experiments=True,
    sweeps=[Sweep("dx", ("maturity", "spot"), TITLE, causes=AMERICAN_CAUSES)],
    tables=[
        Table(
            rule="table1_exact",
            make=own_table_errors,
            inputs=("errors/table1.csv",),
            outputs=("errors/table1_exact.csv",),
            is_slow=True,
        )
    ],
)
STUDIES = [CONTROLS, OWN_TABLE]
