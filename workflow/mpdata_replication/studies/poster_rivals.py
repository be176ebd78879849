"""MPDATA beside centred differences on the poster's corridor, with a node on the strike and off."""

from collections.abc import Iterator

from mpdata_replication import cases
from mpdata_replication.config.sections import Settings, ours
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Study
from mpdata_replication.core.sweeps import cross, on_grids
from mpdata_replication.core.variations import with_nodes_moved
from mpdata_replication.core.words import range_of

NAME = "poster_rivals"


def points(settings: Settings) -> Iterator[Point]:
    """The grids of the contest on the paper's corridor, at four placements of the nodes."""
    sweeps = settings["checks"]["rivals"] | {"lambda2": settings["fig1"]["lambda2"]}
    for quarters in range(4):
        case = cases.poster(case=f"nodes{quarters}", variant="off" if quarters else "on")
        grids = [with_nodes_moved(grid, quarters / 4) for grid in on_grids(case, sweeps)]
        yield from cross(NAME, grids, ours(settings, "mpdata", "ftcs"))


def numbers(evidence: Evidence) -> dict[str, str]:
    """MPDATA's RMS error over that of FTCS."""
    keys = ["variant", "case", "courant_requested"]
    errors = evidence.rows(NAME).pivot(index=keys, columns="scheme", values="rms")
    ratios = (errors["mpdata"] / errors["ftcs"]).groupby("variant")
    return {f"{NAME}.{variant}": range_of(each) for variant, each in ratios}


STUDY = Study(name=NAME, points=points, numbers=numbers)
