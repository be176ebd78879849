"""One American put on many grids, against the paper's reference and a converged one."""

import math
from collections.abc import Iterator

import pandas as pd

from mpdata_replication.claims.findings import (
    CANNOT_FAIL,
    Claim,
    Finding,
    count,
    order_facts,
)
from mpdata_replication.config.sections import Settings
from mpdata_replication.core.errors import against
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import Sweep
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Plot, Study
from mpdata_replication.core.sweeps import american_points, one_put
from mpdata_replication.core.tables import Table
from mpdata_replication.core.thresholds import standard_errors, surely_within
from mpdata_replication.core.variations import OTHER_RANGES, OTHER_ROUNDINGS, OTHER_THRESHOLDS
from mpdata_replication.investigations.american import boundary_plot, plot
from mpdata_replication.latex import measured


def points(settings: Settings) -> Iterator[Point]:
    """Table 1's schemes at one maturity and spot."""
    return one_put("american", settings, settings["checks"]["american"])


def converged_reference(evidence: Evidence) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Converged prices at every node of this study and of Table 1, and this put's boundary."""
    from mpdata_replication.investigations.american import converged  # QuantLib is slow to load

    settings = evidence.settings
    table, own = list(american_points("", settings, settings["table1"])), list(points(settings))
    rerun = [other.rerun(point) for other in OTHER_ROUNDINGS if other.rerun for point in table]
    return converged.prices(table, [*own, *table, *rerun]), converged.boundary(own[0])


def converged_errors(evidence: Evidence) -> list[pd.DataFrame]:
    """This study's rows again, against the converged prices."""
    rows = [
        against(evidence.table("reference/converged.csv"), run) for run in evidence.runs("american")
    ]
    return [pd.DataFrame(rows).assign(study="american_converged")]


def convergence(evidence: Evidence) -> Finding:
    """Claim 10, on Table 1's runs. It is in the measure E, which falls even if the error stalls."""
    mpdata, upwind = (evidence.orders("table1", name) for name in ("mpdata", "upwind"))
    keys = ["maturity", "spot", "courant_requested"]
    errors = evidence.rows("table1").pivot(index=keys, columns="scheme", values="error")
    worse = errors["upwind"] > errors["mpdata"]
    gap = mpdata["order_error"].mean() - upwind["order_error"].mean()
    # The puts share their grids and so their scatter, which a mean over them does not reduce.
    gap_error = math.hypot(*(standard_errors(fits, "error").mean() for fits in (mpdata, upwind)))
    margin = evidence.thresholds.margin
    return Finding(
        key="american",
        number=10,
        claim="The put's error measure E falls at first order or better, and upwind's is larger",
        kind=CANNOT_FAIL,
        where="Appendix, Results",
        published="A rate of at least 1 in Δx; upwind's is comparable",
        measured="Slope of E against BS93: MPDATA {mpdata_error}, upwind {upwind_error}; the means "
        "differ by {gap}. Upwind is worse in {worse} runs. An error that never falls gives E a "
        "slope of 1, so it too would meet the first criterion.",
        checks={
            "E of first order or better": evidence.thresholds.at_least(1, mpdata, "error"),
            "upwind worse in every run": worse.all(),
            f"mean slopes of E within {margin:g}": surely_within([gap], gap_error, -margin, margin),
        },
        facts=order_facts(evidence, "table1")
        | {"worse": count(worse), "gap": f"{abs(gap):.2f} ± {gap_error:.2f}"},
    )


def numbers(evidence: Evidence) -> dict[str, str]:
    """The number of grids, and how near the finest comes to the converged prices."""
    rows = evidence.rows("american_converged", "mpdata")
    return {
        "american.grids": f"{len(rows)}",
        "american.finest": measured(f"{rows['rms'][rows['dx'].idxmin()]:.1e}"),
    }


STUDY = Study(
    name="american",
    section="checks.american",
    keys={"maturity": "positive", "spot": "positive", "courant": "fitted_sweep"},
    points=points,
    sweeps=[
        Sweep("dx", title="American against BS93, more grids"),
        Sweep("dx", title="American against the converged price", rows="american_converged"),
    ],
    tables=[
        Table(
            rule="converged_reference",
            caption="American prices and the exercise boundary from QuantLib's QdFpAmericanEngine.",
            make=converged_reference,
            settings=("schemes", "american", "table1", "checks.american"),
            outputs=("reference/converged.csv", "reference/boundary.csv"),
            is_slow=True,
        ),
        Table(
            rule="converged_errors",
            caption="The American runs' errors against the converged prices.",
            make=converged_errors,
            inputs=("errors/american.csv", "runs/american", "reference/converged.csv"),
            outputs=("errors/american_converged.csv",),
        ),
    ],
    plots=[
        Plot(
            name="american",
            caption="The American put's error against Bjerksund–Stensland and a converged price.",
            inputs=("errors/american.csv", "errors/american_converged.csv"),
            draw=plot.draw,
        ),
        Plot(
            name="boundary",
            caption="The American put's early-exercise boundary.",
            inputs=("reference/boundary.csv", "runs/american"),
            draw=boundary_plot.draw,
        ),
    ],
    claims=[Claim(convergence, (*OTHER_ROUNDINGS, *OTHER_RANGES, *OTHER_THRESHOLDS))],
    numbers=numbers,
)
