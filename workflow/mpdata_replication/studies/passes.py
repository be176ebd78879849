"""Basic MPDATA, with no switch on, and with more and more passes, along one curve of Fig. 2."""

from collections.abc import Iterator
from dataclasses import replace

from mpdata_pricing.transport.scheme import Scheme
from mpdata_replication.claims.findings import PAPERS, Claim, Finding, span
from mpdata_replication.config.sections import Settings
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import Sweep
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Study
from mpdata_replication.core.sweeps import grid_points
from mpdata_replication.core.thresholds import within
from mpdata_replication.core.variations import (
    OTHER_GRIDS,
    OTHER_RANGES,
    OTHER_THRESHOLDS,
    Variation,
)

LAMBDA2_DOUBLED = Variation(
    name="lambda2-doubled",
    choice="range",
    words="twice the λ²",
    rerun=lambda point: replace(point, lambda2=2 * point.lambda2),
)
RERUNS = (*OTHER_GRIDS, LAMBDA2_DOUBLED)


def points(settings: Settings) -> Iterator[Point]:
    """Each number of passes from two up, on each grid."""
    section = settings["checks"]["passes"]
    counts = range(2, section["most_iterations"] + 1)
    schemes = {f"{count}-passes": Scheme(iterations=count) for count in counts}
    return grid_points("passes", settings["european"], section, schemes)


def more_passes(evidence: Evidence) -> Finding:
    """Claim 13: the error with each number of passes, over that with one pass fewer."""
    rows = evidence.rows("passes")
    errors = rows.pivot(index="courant_requested", columns="scheme", values="rms")[
        rows["scheme"].unique()
    ]
    ratios = errors.iloc[:, 1:] / errors.iloc[:, :-1].to_numpy()
    further = evidence.orders("passes").query("scheme != '2-passes'")
    return Finding(
        key="passes",
        number=13,
        claim="More passes reduce the error, and keep the order",
        kind=PAPERS,
        where="MPDATA in a nutshell",
        published="Smaller errors, still of second order",
        measured="On {grids} grids a third pass multiplies the RMS error by {third}. Pass {most} "
        "multiplies it by {last}. With three or more the order is {order}.",
        checks={
            "a third pass lowers the error on every grid": within(ratios.iloc[:, 0], high=1 - 1e-9),
            "still second order": evidence.thresholds.second_order(further),
        },
        facts={
            "grids": f"{len(errors)}",
            "most": f"{errors.shape[1] + 1}",
            "third": f"{ratios.iloc[:, 0].min():.2f} to {ratios.iloc[:, 0].max():.2f}",
            "last": f"{ratios.iloc[:, -1].min():.2f} to {ratios.iloc[:, -1].max():.2f}",
            "order": span(further),
        },
    )


STUDY = Study(
    name="passes",
    section="checks.passes",
    keys={
        "most_iterations": {"type": "integer", "minimum": 3, "maximum": 10},
        "courant": "fitted_sweep",
        "lambda2": "positive",
    },
    points=points,
    sweeps=[Sweep("dx")],
    reruns=RERUNS,
    claims=[Claim(more_passes, (*RERUNS, *OTHER_RANGES, *OTHER_THRESHOLDS))],
)
