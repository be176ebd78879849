"""A solute fed at unit concentration into a clean, semi-infinite soil column.

With K = 1, sigma^2 = 2 and r = 0, eq. 7 in the time left reads c_t + c_x = c_xx, which is the
column's equation. The inlet condition c(0, t) = 1 is met on the whole line by the method of
images, which takes the payoff 1 + S below the strike and nothing above it.
"""

import math

from mpdata_replication.checks import space_order
from mpdata_replication.config.sections import Settings, named
from mpdata_replication.core.points import Point
from mpdata_replication.core.variations import OTHER_GRIDS, WIDER


def columns(settings: Settings) -> list[Point]:
    """The payoff that the images call for, and the put of the paper's formula."""
    return [
        Point(
            case=payoff,
            variant=payoff,
            payoff=payoff,
            strikes=[1.0],
            maturity=settings["checks"]["soil"]["maturity"],
            market={"spot": 1.0, "rate": 0.0, "volatility": math.sqrt(2), "dividend": 0.0},
            domain=settings["checks"]["soil"]["domain"],
            edges="log-linear",
            reference="soil-column",
        )
        for payoff in ("inlet", "put")
    ]


STUDY = space_order.study(
    "soil",
    cases=columns,
    schemes=lambda settings: named(settings, "mpdata"),
    keys={"maturity": "positive", "domain": "domain"},
    fixed=("variant",),
    from_the_spot=True,  # the column is the half of the line beyond the inlet
    reruns=(*OTHER_GRIDS, WIDER),
)
