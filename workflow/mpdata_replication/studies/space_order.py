"""Three studies of the order in space: a soil column, a forward, and further passes."""

import math

from mpdata_pricing.transport.scheme import Scheme
from mpdata_replication import cases
from mpdata_replication.checks import space_order
from mpdata_replication.config.sections import Settings, named, ours, switched
from mpdata_replication.core.points import Point
from mpdata_replication.core.variations import LAMBDA2_DOUBLED, NARROWER, OTHER_GRIDS, WIDER


def soil_columns(settings: Settings) -> list[Point]:
    """A solute that is fed at unit concentration into a clean, semi-infinite column of soil.

    With K = 1, sigma^2 = 2 and r = 0, eq. 7 in the time left reads c_t + c_x = c_xx, the column's
    equation. By the method of images, the payoff `inlet` meets its condition c(0, t) = 1. The put
    of the paper's formula runs too.
    """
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


SOIL = space_order.study(
    "soil",
    cases=soil_columns,
    schemes=lambda settings: named(settings, "mpdata"),
    keys={"maturity": "positive", "domain": "domain"},
    fixed=("variant",),
    from_the_spot=True,  # the column is the half of the line beyond the inlet
    reruns=(*OTHER_GRIDS, WIDER),
)
LINEAR = space_order.study(
    "linear",
    cases=lambda settings: [cases.forward(settings)],
    schemes=lambda settings: ours(settings, "upwind", "mpdata", "upwind-centred"),
    keys={"strike": "non_negative"},
    # A wider domain would reach below the strike, where a forward is negative.
    reruns=(*OTHER_GRIDS, NARROWER),
)
PASSES = space_order.study(
    "passes",
    cases=lambda settings: [cases.european(settings)],
    schemes=lambda settings: [
        switched(f"{count}-passes", Scheme(iterations=count))  # with no switch on
        for count in range(2, settings["checks"]["passes"]["most_iterations"] + 1)
    ],
    keys={"most_iterations": {"type": "integer", "minimum": 3, "maximum": 10}},
    reruns=(*OTHER_GRIDS, LAMBDA2_DOUBLED),
)
STUDIES = [LINEAR, PASSES, SOIL]
