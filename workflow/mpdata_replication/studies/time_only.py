"""The corridor with its time step halved again and again, on one grid of cells."""

from collections.abc import Iterator

from mpdata_replication import cases
from mpdata_replication.checks import time_order
from mpdata_replication.config.sections import Settings, named
from mpdata_replication.core.orders import Sweep
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Study
from mpdata_replication.core.sweeps import cross, on_grids


def points(settings: Settings) -> Iterator[Point]:
    """Both of the paper's schemes at each halving."""
    section = settings["checks"]["time_only"]
    (case,) = on_grids(cases.european(settings), section)
    halvings = time_order.on_fixed_cells(case, section["halvings"])
    return cross("time_only", halvings, named(settings, "upwind", "mpdata"))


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
)
