"""The order in time: as dx and dt shrink together, and for the corridor also on fixed cells.

A kink blurs the order, so the claims are judged on the smooth payoff.
"""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from mpdata_pricing.transport.scheme import Scheme
from mpdata_replication import cases
from mpdata_replication.checks import time_order
from mpdata_replication.config.sections import Settings, as_shipped, named, ours, switched
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import Sweep
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Plot, Study, Table
from mpdata_replication.core.sweeps import cross, grid_points, on_grids
from mpdata_replication.core.variations import HALF_CELL
from mpdata_replication.core.words import span
from mpdata_replication.latex import measured
from mpdata_replication.studies import time_order_plot


def points(settings: Settings) -> Iterator[Point]:
    """The smooth step. A `variant` tells the usual velocity from a mid-step or a constant one."""
    section = settings["checks"]["time_order"]
    fields = cases.SMOOTH_STEP | {key: section[key] for key in ("maturity", "domain")}
    mpdata, *others = ours(settings, "mpdata", "lax-wendroff", "monotone", "fourth-order")
    mid_step, basic = as_shipped("mid-step"), switched("basic", Scheme())
    mid_step |= {"scheme": "mpdata", "file": "mid-step"}
    for variant, schemes in (
        ("start-of-step", [mpdata]),
        ("mid-step", [mid_step]),
        ("constant", [mpdata]),
        ("start-of-step", [basic]),
        ("constant", [basic]),
        ("start-of-step", others),
    ):
        case = cases.european(settings, case=variant, variant=variant, **fields)
        case = replace(case, velocity=variant) if variant == "constant" else case
        yield from time_order.in_pairs(grid_points("time_order", [case], section, schemes))


def corridor_points(settings: Settings) -> list[Point]:
    """The corridor on the same grids, by MPDATA and by our schemes."""
    section = settings["checks"]["time_order"]
    case = cases.european(settings, maturity=section["maturity"], domain=section["domain"])
    schemes = ours(settings, "mpdata", "monotone", "fourth-order")
    return time_order.in_pairs(grid_points("corridor_in_time", [case], section, schemes))


def fixed_cell_points(settings: Settings) -> Iterator[Point]:
    """The corridor by both of the paper's schemes, with its time step halved again and again."""
    section = settings["checks"]["time_only"]
    (case,) = on_grids(cases.european(settings), section)
    halvings = time_order.on_fixed_cells(case, section["halvings"])
    return cross("time_only", halvings, named(settings, "upwind", "mpdata"))


def changes(evidence: Evidence) -> list[pd.DataFrame]:
    """Rows whose errors are the change on halving dt."""
    return [time_order.changes(evidence.runs("time_order")).assign(study="time_order_changes")]


def order_of(evidence: Evidence, scheme: str, variant: str) -> pd.DataFrame:
    """The fitted order of one curve of those changes."""
    fits = evidence.orders("time_order_changes", scheme)
    return fits[fits["setting"] == f"variant={variant}"]


def corridor_numbers(evidence: Evidence) -> dict[str, str]:
    """Each scheme's order on the corridor."""
    fits = evidence.fit(time_order.changes(evidence.runs("corridor_in_time")), Sweep("dt"))
    return {f"corridor_in_time.{name}": measured(span(fit)) for name, fit in fits.groupby("scheme")}


STUDIES = [
    Study(
        name="time_order",
        section="checks.time_order",
        keys={
            "maturity": "positive",
            "domain": "domain",
            "courant": "positive",
            "lambda2": "fitted_sweep",
        },
        points=points,
        sweeps=[Sweep("dt", ("variant",), rows="time_order_changes")],
        tables=[
            Table(
                rule="time_order_changes",
                make=changes,
                inputs=("errors/time_order.csv",),
                outputs=("errors/time_order_changes.csv",),
            )
        ],
        plots=[
            Plot(
                name="time_order",
                caption="The error that the time step causes, and the whole error along Fig. 3.",
                inputs=("errors/time_order_changes.csv", "errors/fig3.csv"),
                draw=time_order_plot.draw,
            )
        ],
        # Rounding the steps down would put the two runs of a pair on different grids.
        reruns=[HALF_CELL],
        is_rerun=lambda point: point.scheme in ("mpdata", "basic"),
    ),
    Study(name="corridor_in_time", points=corridor_points, numbers=corridor_numbers),
    Study(
        name="time_only",
        section="checks.time_only",
        keys={
            "courant": "positive",
            "lambda2": "positive",
            "halvings": {"type": "integer", "minimum": 2, "maximum": 20},
        },
        points=fixed_cell_points,
        sweeps=[Sweep("dt")],
    ),
]
