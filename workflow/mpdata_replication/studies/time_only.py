"""The time step, refined on a fixed grid."""

from collections.abc import Iterator
from itertools import pairwise

from mpdata_replication.analysis.errors import norms
from mpdata_replication.analysis.evidence import Evidence
from mpdata_replication.analysis.findings import ORDERS, Finding, order_facts, within
from mpdata_replication.analysis.orders import Sweep, slope
from mpdata_replication.config.sweeps import Settings, grid_points, named
from mpdata_replication.runs.points import Point
from mpdata_replication.studies.study import Study


def points(settings: Settings) -> Iterator[Point]:
    """Halving C while doubling lambda^2 keeps dx and halves dt."""
    section, case = settings["checks"]["time_only"], settings["european"]
    schemes = named(settings, "upwind", "mpdata")
    grid = next(grid_points("time_only", case, section, schemes)).make_grid()
    for factor in (2**halving for halving in range(section["halvings"] + 1)):
        sweeps = {"courant": abs(grid.courant) / factor, "lambda2": grid.lambda2 * factor}
        yield from grid_points("time_only", case, sweeps, schemes)


def _order_on_a_fixed_grid(evidence: Evidence, scheme: str, measure: str) -> float:
    """From the change at each halving of dt, in which the grid's own error cancels."""
    runs = [run for run in evidence.runs("time_only") if run.point.scheme == scheme]
    changes = [norms(a.values - b.values, a.steps)[measure] for a, b in pairwise(runs)]
    return slope([run.dt for run in runs[:-1]], changes)


def order_in_time(evidence: Evidence) -> Finding:
    """The slopes of Fig. 3, and the order when only the time step is refined."""
    mpdata, upwind = (evidence.orders("fig3", name)["order_rms"] for name in ("mpdata", "upwind"))
    alone = {
        f"alone_{scheme}_{measure}": _order_on_a_fixed_grid(evidence, scheme, measure)
        for scheme in ("mpdata", "upwind")
        for measure in ("rms", "error")
    }
    return Finding(
        key="time",
        number=3,
        claim="MPDATA is second order in time; upwind is below first",
        where="Results, Fig. 3",
        published="2, and below 1",
        measured=ORDERS + " With Δt alone refined: MPDATA {alone_mpdata_rms}, upwind "
        "{alone_upwind_rms} (E: {alone_mpdata_error}, {alone_upwind_error}).",
        checks={
            "in Fig. 3, MPDATA's RMS order ≥ 1.65": within(mpdata, 1.65),
            "upwind's ≤ 1": within(upwind, high=1),
            "on a fixed grid too, MPDATA's ≥ 1.65": alone["alone_mpdata_rms"] >= 1.65,
        },
        facts=order_facts(evidence, "fig3")
        | order_facts(evidence, "time_only", "total_")
        | {key: f"{order:.2f}" for key, order in alone.items()},
    )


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
    claims=[order_in_time],
)
