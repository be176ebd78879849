"""The paper's summary calls MPDATA's unsplit form superior to schemes that are split by dimension.

It is judged on two problems. An Asian option is the paper's own example in two dimensions: its
average is carried by a wind and does not diffuse. All schemes take the same cells and steps. But
its wind along ln S is weak, so it hardly tests splitting. The flow of `swirl.py` does.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from mpdata_pricing.finance.markets import BlackScholes, log_drift
from mpdata_replication.config.sections import Settings, ours, values
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.points import Point
from mpdata_replication.core.regridding import on_grid
from mpdata_replication.core.study import Study, Table
from mpdata_replication.core.sweeps import cross
from mpdata_replication.core.variations import Variation
from mpdata_replication.studies.contest.entrants import OURS, THIRD_ORDER
from mpdata_replication.studies.contest.standings import TWICE_THE_STEPS

SPLIT, VAN_LEER = "mpdata-split", "van-leer"
GRIDS = ("coarser", "finer")
REACH = 4  # deviations of ln S on either side of the spot
SWIRL = "tables/swirl.csv"


def _within_eq_15(point: Point, dx: float, reach: float) -> Point:
    """`point` on cells of `dx` out to `reach` deviations, with the fewest steps that eq. 15 allows.

    In two dimensions the Courant numbers of both directions count towards its bound of 1/2.
    """
    market = BlackScholes(**point.market)
    deviation = market.volatility * math.sqrt(point.maturity)
    factor = math.exp(reach * deviation)
    # The Courant numbers of one step as long as the option's life. The last node can lie a cell
    # beyond the domain.
    along_x = abs(log_drift(market)) * point.maturity / dx + (deviation / dx) ** 2
    along_y = factor * math.exp(dx) / dx
    point = replace(point, domain=[market.spot / factor, market.spot * factor])
    return on_grid(point, dx, math.ceil(2 * (along_x + along_y)))


def points(settings: Settings) -> Iterator[Point]:
    """A call and a put on the average, struck at the spot, for each volatility, grid and scheme.

    The two differ by a linear function, but a limiter treats their kinks differently.
    """
    section = settings["checks"]["unsplit"]
    grids = zip(GRIDS, sorted(section["cells_per_deviation"]), strict=True)
    # Third-order MPDATA is not judged. It shows how much of MPDATA's error is dispersion.
    mpdata, *others = ours(settings, OURS, VAN_LEER, THIRD_ORDER)
    schemes = [mpdata, mpdata | {"scheme": SPLIT}, *others]
    cases = itertools.product(("call", "put"), values(section["volatility"]), grids)
    for payoff, volatility, (grid, cells) in cases:
        market = {"spot": section["strike"], "rate": section["rate"], "volatility": volatility}
        option = Point(
            case=f"{payoff}_{volatility:g}_{grid}",
            model="plain-asian",
            variant=grid,
            payoff=payoff,
            strikes=[section["strike"]],
            maturity=section["maturity"],
            underlying="average",
            market=market,
            edges="log-linear",
        )
        dx = volatility * math.sqrt(option.maturity) / cells
        yield from cross("unsplit", [_within_eq_15(option, dx, REACH)], schemes, "{case}_{scheme}")


def _with_strike_moved(point: Point) -> Point:
    half_a_cell = point.market["spot"] * point.make_grid().dx / 2
    return replace(point, strikes=[point.strikes[0] + half_a_cell])


RERUNS = (
    Variation(
        name="strike-moved",
        choice="nodes",
        words="the strike moved by half a cell of the average",
        rerun=_with_strike_moved,
    ),
    TWICE_THE_STEPS,
    Variation(
        name="three-deviations",
        choice="domain",
        words="the domain cut from 4 deviations to 3",
        rerun=lambda point: _within_eq_15(point, point.make_grid().dx, 3),
    ),
)


def _make_swirl(_: Evidence) -> list[pd.DataFrame]:
    from mpdata_replication.investigations.splitting import swirl  # Numba is slow to load

    return [swirl.table()]


STUDY = Study(
    name="unsplit",
    section="checks.unsplit",
    keys={
        "strike": "positive",
        "rate": "number",
        "maturity": "positive",
        "volatility": "sweep",
        "cells_per_deviation": "two_positives",
    },
    points=points,
    reruns=RERUNS,
    is_rerun=lambda point: point.scheme != THIRD_ORDER,
    tables=[
        Table(
            rule="swirl",
            make=_make_swirl,
            outputs=(SWIRL,),
            is_slow=True,
        )
    ],
    record=lambda evidence: evidence.errors_by_point("unsplit"),
)
