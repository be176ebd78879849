"""The choices that the paper leaves open, and other ways to make them that are just as fair.

Each claim names the variations that bear on it, and is judged again under each, one at a time.
`claims.csv` says how many change no criterion, and `tables/variations.csv` has a row for each.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from mpdata_replication.core.points import Point
from mpdata_replication.core.thresholds import Thresholds

# The kinds of choice, with their headings in the figure of claims against choices.
CHOICES = {
    "nodes": "placement of the nodes",
    "rounding": "rounding of the steps",
    "domain": "domain",
    "range": "range of the runs",
    "step": "step looked at",
    "thresholds": "our thresholds",
}


@dataclass(frozen=True, kw_only=True)
class Variation:
    """Another way to make one of the `CHOICES`. It changes the runs, or only how they are read."""

    name: str  # it starts the names of its run files
    choice: str
    words: str  # what is done differently, as a phrase that can follow "with"

    rerun: Callable[[Point], Point] | None = None  # the point to run in place of each of ours
    only: Callable[[Point], bool] = lambda _: True  # which of our points it is run for
    where: str = ""  # a pandas query that keeps only some rows of errors
    grids: str = "all"  # the "coarser" or the "finer" half of each curve, for fitted orders
    step: str = "own"  # look at "every" step or at the "last", in place of the claim's own choice
    thresholds: Thresholds = field(default_factory=Thresholds)


def with_nodes_moved(point: Point, share: float) -> Point:
    """`point` with its nodes moved up by a `share` of a cell. A grid has a node at the spot."""
    spot = point.market["spot"] * math.exp(share * point.make_grid().dx)
    return replace(point, market=point.market | {"spot": spot})


def moved_nodes(share: float, words: str) -> Variation:
    """The variation that moves the nodes by a `share` of a cell, which `words` spell out."""
    return Variation(
        name=f"nodes-{share:g}",
        choice="nodes",
        words=f"the nodes moved by {words}",
        rerun=lambda point: with_nodes_moved(point, share),
    )


def _widened(point: Point, factor: float) -> Point:
    low, high = point.domain
    return replace(point, domain=[low / factor, high * factor])


HALF_CELL = moved_nodes(0.5, "half a cell")
ROUNDED_DOWN = Variation(
    name="rounded-down",
    choice="rounding",
    words="the number of steps rounded down",
    rerun=lambda point: replace(point, rounding="down"),
)
DX_KEPT = Variation(
    name="dx-kept",
    choice="rounding",
    words="Δx kept, not λ², when the steps are rounded",
    rerun=lambda point: replace(point, rounding="keep-dx"),
)
WIDER = Variation(
    name="wider",
    choice="domain",
    words="each end of the domain moved out by a factor of 4",
    rerun=lambda point: _widened(point, 4),
)
NARROWER = Variation(
    name="narrower",
    choice="domain",
    words="each end of the domain moved in by a factor of 2",
    rerun=lambda point: _widened(point, 1 / 2),
)
COARSER = Variation(
    name="coarser", choice="range", words="only the coarser half of the grids", grids="coarser"
)
FINER = Variation(
    name="finer", choice="range", words="only the finer half of the grids", grids="finer"
)
EVERY_STEP = Variation(
    name="every-step",
    choice="step",
    words="every step looked at",
    rerun=lambda point: point,  # the same run, but with its history kept
    step="every",
)
LAST_STEP = Variation(
    name="last-step", choice="step", words="only the last step looked at", step="last"
)
LAMBDA2_DOUBLED = Variation(
    name="lambda2-doubled",
    choice="range",
    words="twice the λ²",
    rerun=lambda point: replace(point, lambda2=2 * point.lambda2),
)
STRICT = Variation(
    name="strict",
    choice="thresholds",
    words="strict thresholds",
    thresholds=Thresholds(margin=0.1, wiggle=1e-9, leeway=0.5),
)
LENIENT = Variation(
    name="lenient",
    choice="thresholds",
    words="lenient thresholds",
    thresholds=Thresholds(margin=0.3, wiggle=1e-3, leeway=2.0),
)

OTHER_GRIDS = (HALF_CELL, ROUNDED_DOWN)  # for the corridor, whose grid the paper leaves open
OTHER_ROUNDINGS = (ROUNDED_DOWN, DX_KEPT)  # for the put, whose nodes and domain the paper fixes
OTHER_RANGES = (COARSER, FINER)
OTHER_THRESHOLDS = (STRICT, LENIENT)
