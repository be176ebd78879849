"""Staircases on random grids. The study `limiter` reads these runs beside its own.

They are a study of their own because a study has only one payoff of its own.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_replication.config.sections import Settings
from mpdata_replication.core.points import Point
from mpdata_replication.core.references import closed_form
from mpdata_replication.core.study import Study
from mpdata_replication.studies.seeded import Shape, seeded_points

# What is paid above each strike. The gaps and the amounts are uneven, so that each grid meets
# treads of several widths and heights.
DIGITALS = {80.0: 5.0, 88.0: 20.0, 105.0: 2.0, 110.0: 13.0, 135.0: 10.0}
STAIRCASE = Shape(
    name="staircase",
    payoff="staircase",
    strikes=tuple(DIGITALS),
    prices=(min(DIGITALS), max(DIGITALS)),
    cells=(5, 20),
    # Staircases, unlike the other shapes, oscillate more often as lambda^2 grows, and narrow bounds
    # then help least. The usual range would hide that.
    lambda2=(2.0, 8.0),
)


def staircase(prices: Array) -> Array:
    """The payoff of the `DIGITALS` together."""
    return np.sum([amount * (prices > strike) for strike, amount in DIGITALS.items()], axis=0)


def value(point: Point, spots: Array) -> Array:
    """The staircase's value, by the formula for each of its digitals."""
    values = [
        amount * closed_form(replace(point, payoff="digital", strikes=[strike]), spots)
        for strike, amount in DIGITALS.items()
    ]
    return np.sum(values, axis=0)


def points(settings: Settings) -> Iterator[Point]:
    """The staircase on each random grid, by each second pass."""
    return seeded_points("staircases", settings, STAIRCASE)


STUDY = Study(
    name="staircases",
    section="checks",
    keys={},
    points=points,
    payoff=staircase,
    reference=value,
    watches_every_step=True,
)
