"""The error that each procedure leaves where the put is exercised, and is worth its payoff."""

from collections.abc import Iterator
from dataclasses import replace

from mpdata_replication.config.sections import Settings
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Plot, Study
from mpdata_replication.investigations.table1_procedure import exercise_region_plot
from mpdata_replication.replication.table1_procedure import as_run, one_put


def points(settings: Settings) -> Iterator[Point]:
    """One put of Table 1 by both procedures, at each lambda^2."""
    section = settings["checks"]["exercise_region"]
    for point in one_put("exercise_region", settings, section, schemes=["mpdata"]):
        yield replace(point, name=f"as-described_{point.name}", variant="as-described")
        yield replace(as_run(point), name=f"as-run_{point.name}", variant="as-run")


STUDY = Study(
    name="exercise_region",
    section="checks.exercise_region",
    keys={
        "maturity": "positive",
        "spot": "positive",
        "courant": "positive",
        "lambda2": "fitted_sweep",
    },
    points=points,
    plots=[
        Plot(
            name="exercise_region",
            caption="The error where the put is exercised, as run and as described.",
            inputs=("errors/exercise_region.csv", "runs/exercise_region"),
            draw=exercise_region_plot.draw,
        )
    ],
)
