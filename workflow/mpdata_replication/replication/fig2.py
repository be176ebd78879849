"""Fig. 2: the European contract as C, and with it dx, falls at a fixed lambda^2."""

from collections.abc import Iterator

from mpdata_replication.claims.findings import PAPERS, Claim, Finding, order_facts
from mpdata_replication.config.sections import Settings, named
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import EUROPEAN_CAUSES, Sweep
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Plot, Study
from mpdata_replication.core.sweeps import grid_points
from mpdata_replication.core.variations import (
    OTHER_GRIDS,
    OTHER_RANGES,
    OTHER_THRESHOLDS,
    WIDER,
)
from mpdata_replication.replication import fig2_plot

RERUNS = (*OTHER_GRIDS, WIDER)


def points(settings: Settings) -> Iterator[Point]:
    """Each scheme on each grid."""
    section = settings["fig2"]
    return grid_points("fig2", settings["european"], section, named(settings, *section["schemes"]))


def order_in_space(evidence: Evidence) -> Finding:
    """Claim 2: the order of every curve of Fig. 2, by the plain RMS error."""
    mpdata, upwind = (evidence.orders("fig2", name) for name in ("mpdata", "upwind"))
    return Finding(
        key="space",
        number=2,
        claim="MPDATA is second order in space; upwind is near first",
        kind=PAPERS,
        where="Results, Fig. 2",
        published="The orders are 2, and close to 1",
        measured="RMS order: MPDATA {mpdata_rms}, upwind {upwind_rms}. "
        "Slope of E: MPDATA {mpdata_error}, upwind {upwind_error}.",
        checks={
            "MPDATA second order": evidence.thresholds.second_order(mpdata),
            "upwind first order": evidence.thresholds.first_order(upwind),
        },
        facts=order_facts(evidence, "fig2"),
    )


STUDY = Study(
    name="fig2",
    section="fig2",
    keys={"schemes": "schemes", "courant": "sweep", "lambda2": "sweep"},
    points=points,
    needs_the_paper=False,
    sweeps=[
        Sweep(
            "courant", ("lambda2_requested",), title="European, $C$ refined", causes=EUROPEAN_CAUSES
        )
    ],
    plots=[
        Plot(
            name="fig2",
            caption="The error measure E as the Courant number, and so the cell size, is refined.",
            inputs=("errors/fig2.csv",),
            draw=fig2_plot.draw,
            in_the_original=True,
            in_the_readme=True,
        )
    ],
    reruns=RERUNS,
    claims=[Claim(order_in_space, (*RERUNS, *OTHER_RANGES, *OTHER_THRESHOLDS))],
    record=lambda evidence: evidence.errors_by_point("fig2"),
)
