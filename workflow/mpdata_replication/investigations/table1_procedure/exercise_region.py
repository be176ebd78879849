"""The error that each procedure leaves where the put is exercised, and is worth its payoff."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mpdata_replication.config.sections import Settings
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.points import Point
from mpdata_replication.core.run_file import StoredRun
from mpdata_replication.core.study import Plot, Study
from mpdata_replication.investigations.table1_procedure import exercise_region_plot
from mpdata_replication.latex import measured
from mpdata_replication.replication.table1_procedure import as_run, one_put


def points(settings: Settings) -> Iterator[Point]:
    """One put of Table 1 by both procedures, at each lambda^2."""
    section = settings["checks"]["exercise_region"]
    for point in one_put("exercise_region", settings, section, schemes=["mpdata"]):
        yield replace(point, name=f"as-described_{point.name}", variant="as-described")
        yield replace(as_run(point), name=f"as-run_{point.name}", variant="as-run")


def offset_and_sawtooth(run: StoredRun) -> tuple[float, float]:
    """The shortfall below the payoff as a multiple of r S dt, and the sawtooth's amplitude."""
    # These prices are well clear of both the domain's edge and the exercise boundary.
    inside = (run.spots > run.point.strikes[0] / 10) & (run.spots < 0.7 * run.point.strikes[0])
    shortfall = (run.payoff - run.values)[inside]
    wave = np.diff(shortfall, 2) / 4  # minus the part that alternates from cell to cell
    smooth = shortfall[1:-1] + wave
    lag = run.point.market["rate"] * run.spots[inside][1:-1] * run.dt
    return float(np.median(smooth / lag)), float(np.abs(wave).max())


def numbers(evidence: Evidence) -> dict[str, str]:
    """The sawtooth at the lowest lambda^2, and the offset at the highest, which damps it."""
    runs = [run for run in evidence.runs("exercise_region") if run.point.variant == "as-run"]
    runs.sort(key=lambda run: run.lambda2)
    (_, undamped), (offset, _) = map(offset_and_sawtooth, (runs[0], runs[-1]))
    return {"region.offset": f"{offset:.2f}", "region.undamped": measured(f"{undamped:.2g}")}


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
    numbers=numbers,
)
