"""The runs of Table 1 by its two procedures: as the paper describes them, and as they were run."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from mpdata_replication import cases
from mpdata_replication.config.sections import Settings, named
from mpdata_replication.core.points import LINEAR_IN_LOG, Point
from mpdata_replication.core.sweeps import grid_points


def as_described(study: str, settings: Settings, **keys: Any) -> Iterator[Point]:
    """Table 1's points by the printed equations, with these `keys` in place of its own."""
    section = settings["table1"] | keys
    contracts = cases.american(settings, section["maturities"], section["spots"])
    return grid_points(study, contracts, section, named(settings, *section["schemes"]))


def one_put(study: str, settings: Settings, section: Settings, **keys: Any) -> Iterator[Point]:
    """Table 1's put by the printed equations, at a `section`'s maturity, spot and grids."""
    one = {"maturities": [section["maturity"]], "spots": [section["spot"]]}
    return as_described(study, settings, **section | one | keys)


def as_run(point: Point) -> Point:
    """An American point by the procedure that gives the published table's digits.

    It is inferred from those digits: the source term lags by a step, and "log-linear" edges are
    linear in ln S. It serves to replicate; the printed equations give better prices.
    """
    edges = LINEAR_IN_LOG if point.edges == "log-linear" else point.edges
    return replace(point, constraint="lagged", edges=edges)
