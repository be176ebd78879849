"""The corridor with its time step halved again and again, on one grid of cells."""

from collections.abc import Iterator

from mpdata_replication.config.sections import Settings, named
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import Sweep
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Study
from mpdata_replication.core.sweeps import grid_points


def points(settings: Settings) -> Iterator[Point]:
    """Both schemes at each halving. Halving C while doubling lambda^2 keeps dx and halves dt."""
    section, case = settings["checks"]["time_only"], settings["european"]
    schemes = named(settings, "upwind", "mpdata")
    grid = next(grid_points("time_only", case, section, schemes)).make_grid()
    for factor in (2**halving for halving in range(section["halvings"] + 1)):
        sweeps = {"courant": abs(grid.courant) / factor, "lambda2": grid.lambda2 * factor}
        yield from grid_points("time_only", case, sweeps, schemes)


def numbers(evidence: Evidence) -> dict[str, str]:
    """How little the error against the formula gains from shorter steps."""
    errors = evidence.rows("time_only", "mpdata")["rms"]
    return {"time_only.first": f"{errors.iloc[0]:.2g}", "time_only.last": f"{errors.iloc[-1]:.2g}"}


STUDY = Study(
    name="time_only",
    section="checks.time_only",
    keys={
        "courant": "positive",
        "lambda2": "positive",
        "halvings": {"type": "integer", "minimum": 2, "maximum": 20},
    },
    points=points,
    sweeps=[Sweep("dt")],
    numbers=numbers,
)
