"""A scan of lambda^2 across the paper's bound, beside forward-time centred-space (FTCS)."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from mpdata_pricing.solver.grid import STABLE_LAMBDA2
from mpdata_replication.claims.findings import PAPERS, Claim, Finding
from mpdata_replication.config.sections import Settings, named
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Study
from mpdata_replication.core.sweeps import grid_points
from mpdata_replication.core.variations import OTHER_GRIDS, OTHER_THRESHOLDS, Variation

# A run has failed if it blows up, or has this many times the error at the scan's largest lambda^2.
FAILURE = 10
RATIO_TOLERANCE = 0.25  # on the paper's ratio of 2 to FTCS's bound; the scan's steps are 0.1 or 0.2
RERUNS = (
    *OTHER_GRIDS,
    Variation(
        name="longer",
        choice="range",
        words="a quarter of each C, and so 16 times the steps",
        rerun=lambda point: replace(point, courant=point.courant / 4),
    ),
)


def points(settings: Settings) -> Iterator[Point]:
    """The paper's two schemes and FTCS, at each Courant number and lambda^2 of the scan."""
    schemes = named(settings, "upwind", "mpdata") | {"ftcs": None}
    return grid_points("stability", settings["european"], settings["checks"]["stability"], schemes)


def _bound(evidence: Evidence, scheme: str) -> tuple[float, float]:
    """The largest lambda^2 at which a run fails (0 if none does), and the next one in the scan."""
    rows = evidence.rows("stability", scheme).sort_values("lambda2_requested")
    sound = rows.groupby("courant_requested")["rms"].transform("last")
    failed = rows["blew_up"] | (rows["rms"] > FAILURE * evidence.thresholds.leeway * sound)
    scan: pd.Series = rows["lambda2_requested"]
    fails = max(scan[failed], default=0.0)
    return fails, min(scan[scan > fails], default=float("inf"))


def stability(evidence: Evidence) -> Finding:
    """Claim 4, at Courant numbers like the paper's own, for which it offers the approximation."""
    (fails, holds), (ftcs_fails, ftcs_holds) = _bound(evidence, "mpdata"), _bound(evidence, "ftcs")
    # Only a scan of C shows where the approximation ends, and `monotonicity` makes one.
    blown = evidence.rows("monotonicity").query(
        f"blew_up and lambda2_requested >= {STABLE_LAMBDA2}"
    )
    caveat = " This holds only for small C: a run with λ² ≥ 2 blows up at C = {blown_from}."
    tolerance = RATIO_TOLERANCE * evidence.thresholds.leeway
    return Finding(
        key="stability",
        number=4,
        claim="The scheme is stable for λ² ≳ 2",
        kind=PAPERS,
        where="Eq. 16",
        published="An approximation to eq. 15, twice as strict as the bound of FTCS",
        measured="At the paper's values of C, MPDATA fails at λ² = {mpdata_fails} and holds from "
        "{mpdata_holds}. FTCS fails at {ftcs_fails} and holds from {ftcs_holds}."
        + (caveat if len(blown) else ""),
        checks={
            "no failure from λ² = 2 up": holds <= STABLE_LAMBDA2,
            "a failure between 1.5 and 2": 1.5 <= fails < STABLE_LAMBDA2,
            f"2 ± {tolerance:g} times the bound of FTCS": abs(holds / ftcs_holds - 2) <= tolerance,
        },
        facts={
            "mpdata_fails": f"{fails:g}",
            "mpdata_holds": f"{holds:g}",
            "ftcs_fails": f"{ftcs_fails:g}",
            "ftcs_holds": f"{ftcs_holds:g}",
            "blown_from": f"{blown['courant_requested'].min():g}",
        },
    )


STUDY = Study(
    name="stability",
    section="checks.stability",
    keys={"courant": "sweep", "lambda2": "fitted_sweep"},
    points=points,
    may_blow_up=True,
    reruns=RERUNS,
    is_rerun=lambda point: point.scheme != "upwind",
    claims=[Claim(stability, (*RERUNS, *OTHER_THRESHOLDS))],
)
