"""The contracts of the contest between schemes, and the points that its studies make of them."""

import math
from collections.abc import Iterator
from dataclasses import replace

from mpdata_replication.config.sections import Settings, named
from mpdata_replication.core.points import Point
from mpdata_replication.core.regridding import on_grid, spending, widest_cell, with_strike_at
from mpdata_replication.core.sweeps import grid_points, slug, with_scheme
from mpdata_replication.studies.contest.entrants import (
    OURS,
    entrants,
)

BOUND = 0.45  # C + 1/lambda^2 on the digital's shared grid: a tenth inside the paper's eq. 15
REACH = 7  # deviations on either side of the digital's path: at 5 the cut sets the least errors
SPARE_CELLS = 10  # beyond that reach, for the wake that a centred scheme leaves on a coarse grid
FALLING, RISING = "down", "up"  # the sign of the digital's drift, as the points' names have it


def corridor(study: str, settings: Settings, courant: float) -> Point:
    """The European contract of Fig. 1, on the grid of a `courant` number at its lambda^2."""
    sweeps = {"courant": courant, "lambda2": settings["fig1"]["lambda2"]}
    (point,) = grid_points(study, settings["european"], sweeps, named(settings, OURS))
    return point


def digital(study: str, settings: Settings, peclet: float, way: str) -> Point:
    """A one-year digital whose volatility gives this cell `peclet` number, drifting one `way`.

    Its strike lies midway between two nodes, where sampling the jump adds no first-order error.
    """
    section = settings["checks"]["rivals"]
    dx, strike, speed = section["dx"], section["strike"], section["drift"]
    drift, variance = -speed if way == FALLING else speed, 2 * speed * dx / peclet
    margin = REACH * math.sqrt(variance) + SPARE_CELLS * dx
    low, high = sorted((0, -drift))
    point = Point(
        study=study,
        scheme=OURS,
        options=None,
        payoff="digital",
        strikes=[strike],
        maturity=1.0,
        market={
            "spot": strike,
            "rate": 0.0,
            "volatility": math.sqrt(variance),
            "dividend": -drift - variance / 2,
        },
        domain=[strike * math.exp(low - margin), strike * math.exp(high + margin)],
    )
    steps = math.ceil((speed / dx + variance / dx**2) / BOUND)
    return with_strike_at(with_scheme(on_grid(point, dx, steps), OURS, settings), 0.5)


def entries(
    study: str, settings: Settings, courants: list[float], peclets: list[float]
) -> Iterator[Point]:
    """Each entrant on each European grid and each digital, with the grid that all schemes share.

    A point is named after its case. A falling price leaves the wake of a centred scheme below zero,
    so all run that way; only those that the sign of the drift matters to run the other way too.
    """
    everyone = entrants(settings)
    lopsided = [name for name, file in everyone.items() if not file.symmetric]
    contract = (
        "corridor" if settings["european"]["contract"]["payoff"] == "corridor" else "european"
    )
    for courant in courants:
        case = replace(corridor(study, settings, courant), name=f"{contract}_C{courant:g}")
        yield from (with_scheme(case, name, settings) for name in everyone)
    for peclet in peclets:
        for way, names in ((FALLING, everyone), (RISING, lopsided)):
            case = digital(study, settings, peclet, way)
            case = replace(case, name=f"digital_Pe{peclet:g}_{way}")
            yield from (with_scheme(case, name, settings) for name in names)


def in_variant(point: Point, variant: str) -> Point:
    """One of the `entries` in a `variant` of the contest, named CASE_VARIANT_SCHEME."""
    return replace(point, name=f"{point.name}_{variant}_{slug(point.scheme)}", variant=variant)


def with_budget(point: Point, cell_steps: float) -> Point:
    """`point`, to be run on the best grid that it can find for this many `cell_steps`.

    The search starts from the point's own grid, refined as the paper refines: with dt as dx^2.
    """
    grid = point.make_grid()
    dx = grid.dx * (grid.cells * grid.steps / cell_steps) ** (1 / 3)
    return replace(spending(point, min(dx, widest_cell(point)), cell_steps), model="best-grid")
