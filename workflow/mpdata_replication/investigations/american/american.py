"""One American put on many grids, against the paper's reference and a converged one."""

from collections.abc import Iterator

import pandas as pd

from mpdata_replication.config.sections import Settings
from mpdata_replication.core.errors import against
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import Sweep
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Plot, Study, Table
from mpdata_replication.core.variations import OTHER_GRIDS, OTHER_ROUNDINGS
from mpdata_replication.investigations.american import plot
from mpdata_replication.replication.table1_procedure import as_described, one_put


def points(settings: Settings) -> Iterator[Point]:
    """Table 1's schemes at one maturity and spot."""
    return one_put("american", settings, settings["checks"]["american"])


def limit_points(settings: Settings) -> Iterator[Point]:
    """MPDATA by the printed equations, at each maturity, to see what its prices tend to.

    The errors are over the whole grid, so Table 1's five spots differ only in where the nodes lie.
    One spot therefore stands for all, and a variation moves the nodes.
    """
    section, maturities = settings["checks"]["american"], settings["table1"]["maturities"]
    return one_put("limit", settings, section, schemes=["mpdata"], maturities=maturities)


def converged_reference(evidence: Evidence) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Converged prices at every node of this study and of Table 1, and this put's boundary."""
    from mpdata_replication.investigations.american import converged  # QuantLib is slow to load

    settings = evidence.settings
    table, own = list(as_described("", settings)), list(points(settings))
    rerun = [other.rerun(point) for other in OTHER_ROUNDINGS if other.rerun for point in table]
    return converged.prices(table, [*own, *table, *rerun]), converged.boundary(own[0])


def converged_errors(evidence: Evidence) -> list[pd.DataFrame]:
    """This study's rows again, against the converged prices."""
    converged = evidence.table("reference/converged.csv")
    rows = [against(converged, run) for run in evidence.runs("american")]
    return [pd.DataFrame(rows).assign(study="american_converged")]


AMERICAN = Study(
    name="american",
    section="checks.american",
    keys={"maturity": "positive", "spot": "positive", "courant": "fitted_sweep"},
    points=points,
    sweeps=[Sweep("dx"), Sweep("dx", rows="american_converged")],
    tables=[
        Table(
            rule="converged_reference",
            make=converged_reference,
            settings=("schemes", "american", "table1", "checks.american"),
            outputs=("reference/converged.csv", "reference/boundary.csv"),
            is_slow=True,
        ),
        Table(
            rule="converged_errors",
            make=converged_errors,
            inputs=("errors/american.csv", "reference/converged.csv"),
            outputs=("errors/american_converged.csv",),
        ),
    ],
    plots=[
        Plot(
            name="american",
            caption="The American put's error against Bjerksund–Stensland and a converged price.",
            inputs=("errors/american.csv", "errors/american_converged.csv"),
            draw=plot.draw_errors,
        ),
        Plot(
            name="boundary",
            caption="The American put's early-exercise boundary.",
            inputs=("reference/boundary.csv", "runs/american"),
            draw=plot.draw_boundary,
        ),
    ],
)
LIMIT = Study(name="limit", section="checks.american", points=limit_points, reruns=OTHER_GRIDS)
STUDIES = [AMERICAN, LIMIT]
