"""A solute fed at unit concentration into a clean, semi-infinite soil column.

With K = 1, sigma^2 = 2 and r = 0, eq. 7 in the time left reads c_t + c_x = c_xx, which is the
column's equation. The inlet condition c(0, t) = 1 is met on the whole line by the method of
images, which takes the payoff 1 + S below the strike and nothing above it.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy.special import erfc

from mpdata_pricing.arrays import Array
from mpdata_replication.claims.findings import PAPERS, Claim, Finding, span
from mpdata_replication.config.sections import Settings, named
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import Sweep
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Study
from mpdata_replication.core.sweeps import grid_points
from mpdata_replication.core.variations import (
    OTHER_GRIDS,
    OTHER_RANGES,
    OTHER_THRESHOLDS,
    WIDER,
)

MARKET = {"spot": 1.0, "rate": 0.0, "volatility": math.sqrt(2), "dividend": 0.0}
TOLERANCE = 1e-3  # of the concentration at the inlet, which is 1
RERUNS = (*OTHER_GRIDS, WIDER)


def inlet(prices: Array) -> Array:
    """Pays 1 + S below 1, nothing above it, and the mean of the two at it."""
    return np.asarray((1 + prices) * np.heaviside(1 - prices, 0.5))


def concentration(depth: Array, time: float) -> Array:
    """Ogata and Banks's (1961) solution, for unit velocity and dispersion; see the article."""
    spread = 2 * math.sqrt(time)
    behind, ahead = erfc((depth - time) / spread), erfc((depth + time) / spread)
    return np.asarray((behind + np.exp(depth) * ahead) / 2)


def points(settings: Settings) -> Iterator[Point]:
    """The payoff that the images call for, and the put of the paper's formula."""
    section, schemes = settings["checks"]["soil"], named(settings, "mpdata")
    case = {"market": MARKET, "domain": section["domain"], "edges": "log-linear"}
    for payoff in ("inlet", "put"):
        case["contract"] = {"payoff": payoff, "strikes": [1.0], "maturity": section["maturity"]}
        yield from grid_points("soil", case, section, schemes, f"_{payoff}", variant=payoff)


def soil_column(evidence: Evidence) -> Finding:
    """Claim 8. The paper names no payoff, so the put's distance is reported but not judged."""
    rows = evidence.rows("soil").sort_values("dx")
    built, put = (rows[rows["variant"] == name]["max_error"].iloc[0] for name in ("inlet", "put"))
    orders = evidence.orders("soil").query("setting == 'variant=inlet'")
    tolerance = TOLERANCE * evidence.thresholds.leeway
    return Finding(
        key="soil",
        number=8,
        claim="K = 1, σ² = 2, r = 0 gives the soil-column problem",
        kind=PAPERS,
        where="Analytical solution",
        published="Equivalent; no payoff is named",
        measured="It needs a payoff that the paper does not give, 1 + S below K. With that the "
        "error is at most {inlet}, and of order {rms}. The paper's put is off by {put}.",
        checks={
            f"within {tolerance:g} of the column's solution": built < tolerance,
            "at second order": evidence.thresholds.second_order(orders),
        },
        facts={
            "inlet": f"{built:.1e}",
            "put": f"{put:.2f}",
            "rms": span(orders),
        },
    )


STUDY = Study(
    name="soil",
    section="checks.soil",
    keys={
        "maturity": "positive",
        "domain": "domain",
        "courant": "fitted_sweep",
        "lambda2": "positive",
    },
    points=points,
    payoff=inlet,
    reference=lambda point, spots: concentration(np.log(spots), point.maturity),
    from_the_spot=True,  # the column is the half of the line beyond the inlet
    sweeps=[Sweep("dx", ("variant",))],
    reruns=RERUNS,
    claims=[Claim(soil_column, (*RERUNS, *OTHER_RANGES, *OTHER_THRESHOLDS))],
)
