"""What the put's prices tend to: each maturity of Table 1, on grids finer than the table's.

The errors are over the whole grid, so the table's five spots differ only in where the nodes lie.
One spot therefore stands for all, and a variation moves the nodes.
"""

import math
from collections.abc import Iterator

import pandas as pd

from mpdata_replication.claims.findings import PAPERS, Claim, Finding, extent
from mpdata_replication.config.sections import Settings
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import slope
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Study
from mpdata_replication.core.sweeps import american_points
from mpdata_replication.core.variations import OTHER_GRIDS, OTHER_THRESHOLDS, Variation

TABLE_GRIDS = Variation(
    name="table-grids",
    choice="range",
    words="no grid finer than Table 1's",
    where="courant_requested >= 0.005",
)


def points(settings: Settings) -> Iterator[Point]:
    """MPDATA by the printed equations, at each maturity, on the grids of `checks.american`."""
    section = settings["checks"]["american"]
    own = {"schemes": ["mpdata"], "spots": [section["spot"]], "courant": section["courant"]}
    return american_points("limit", settings, settings["table1"] | own)


def tends_to_the_formula(evidence: Evidence) -> Finding:
    """Claim 16. If the prices tended to the formula's, the distance would keep falling."""
    orders, distances = pd.Series(dtype=float), pd.Series(dtype=float)
    for maturity, rows in evidence.rows("limit").groupby("maturity"):
        finest = rows.nsmallest(2, "dx")
        orders[maturity] = slope(finest["dx"], finest["rms"])
        distances[maturity] = finest["rms"].iloc[0]
    table = evidence.table("tables/table1.csv").merge(evidence.table("reference/converged.csv"))
    off = table[["price", "bs93"]].sub(table["converged"], axis=0).abs().max()
    least = 1 - evidence.thresholds.margin
    return Finding(
        key="limit",
        number=16,
        claim="The put's prices converge to those of the BS93 formula",
        kind=PAPERS,
        where="Appendix, Results",
        published="As C falls; the formula is called approximate",
        measured="Over the three maturities, the RMS distance to BS93 on the finest grid is "
        "{stall}. Its order between the two finest grids is {order}. The error is the formula's: "
        "Table 1's prices are within {prices_off} of the true ones, and BS93 is up to "
        "{formula_off} off.",
        checks={
            f"first order at T = {maturity:g}": order >= least for maturity, order in orders.items()
        },
        facts={
            "stall": extent(distances, 3),
            "order": extent(orders),
            "prices_off": f"{math.ceil(1000 * off['price']) / 1000:.3f}",  # a bound, so rounded up
            "formula_off": f"{off['bs93']:.3f}",
        },
    )


STUDY = Study(
    name="limit",
    section="checks.american",
    keys={},
    points=points,
    reruns=OTHER_GRIDS,
    claims=[Claim(tends_to_the_formula, (*OTHER_GRIDS, TABLE_GRIDS, *OTHER_THRESHOLDS))],
)
