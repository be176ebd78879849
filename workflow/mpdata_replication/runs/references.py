"""What a one-factor run is compared with."""

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.closed_forms import bjerksund_stensland, black_scholes
from mpdata_pricing.finance.markets import BlackScholes
from mpdata_replication.runs.points import Point
from mpdata_replication.runs.soil_column import concentration


def reference(point: Point, spots: Array) -> Array:
    """The closed form that the paper uses for this point."""
    if point.study == "soil":
        return concentration(np.log(spots), point.maturity)
    formula = bjerksund_stensland if point.exercise == "american" else black_scholes
    return formula(point.make_payoff(), point.maturity, BlackScholes(**point.market), spots)
