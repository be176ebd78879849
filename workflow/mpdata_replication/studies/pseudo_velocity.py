"""The pseudo-velocity makes the scheme nonlinear. What does that cost, and what does it gain?

There are two ways to take it away. Enough `cash`, added to the payoff, takes it to zero. And a
control gives MPDATA the wind alone, with centred diffusion. `variant` tells the control's cases:

- `corridor`: the paper's contract, at several lambda^2 and cell sizes.
- `placement`: the same at lambda^2 = 2, with the strikes elsewhere between the nodes.
- `forward`, `call` and `put`: the paper argues that the pseudo-velocity suits a payoff which
  is linear in the price. A forward is that everywhere, and a call where it is large.
- `drift`: a digital whose drift outweighs its diffusion, which is what MPDATA was made for.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from mpdata_pricing.solver.grid import STABLE_LAMBDA2
from mpdata_replication import cases
from mpdata_replication.checks.linearity import parity_errors
from mpdata_replication.checks.oscillation import with_wiggles
from mpdata_replication.config.sections import Settings, ours
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Plot, Study, Table
from mpdata_replication.core.sweeps import cross, on_grids
from mpdata_replication.core.variations import with_nodes_moved
from mpdata_replication.studies import pseudo_velocity_plot

NAME, TABLE = "pseudo_velocity", "tables/pseudo_velocity.csv"
CASH_TABLE, PARITY_TABLE = "tables/cash.csv", "tables/parity.csv"
SIDES = {"mpdata": "paper", "wind-then-diffusion": "control"}  # as the table's columns name them
AMOUNTS = (0, 0.1, 1, 5, 50, 500)  # of cash; the corridor pays up to 50

# In a given market the cell size is proportional to C * lambda^2. These are the values of that
# product; the first is Fig. 1's.
CELL_SIZES = (0.08, 0.04, 0.02, 0.01)
CORRIDOR_LAMBDA2 = (2, 3, 4, 8)
PLACES = 8  # of the nodes, evenly spread over a cell, on each of the two coarsest grids
LINEAR_LAMBDA2 = (2, 4)  # for the forward, the call and the put, on all but the coarsest grid
# The digital: its cell size and the size of its drift, as in a market of low volatility, and the
# (C, lambda^2) that give cell Peclet numbers, 2 C lambda^2, of 4 and 16.
DRIFT_DX, DRIFT = 0.005, 0.1
DRIFT_GRIDS = ((0.2, 10), (0.2, 40))


def points(settings: Settings) -> Iterator[Point]:
    """The runs with cash, those of put-call parity, and each case of the control by both sides."""
    for grid in _near_fig1(settings):
        with_cash = [replace(grid, variant="cash", cash=amount) for amount in AMOUNTS]
        yield from cross(NAME, with_cash, ours(settings, "mpdata"), "{case}_{scheme}_cash{cash:g}")
        yield from cross(NAME, with_cash[:1], ours(settings, "ftcs"), "{case}_{scheme}")
        option = replace(grid, variant="parity", strikes=grid.strikes[-1:], edges="log-linear")
        for scheme in ours(settings, "mpdata", "ftcs", "monotone", "fourth-order"):
            pair = [replace(option, payoff=payoff) for payoff in ("call", "put")]
            yield from cross(NAME, pair, [scheme], "{case}_{scheme}_{payoff}")
    for case, ending in _controlled(settings):
        name = "{scheme}_{variant}_C{courant:g}_L{lambda2:g}" + ending
        yield from cross(NAME, [case], ours(settings, *SIDES), name)


def _near_fig1(settings: Settings) -> list[Point]:
    """Fig. 1's grid, and three changes to it that might undo a finding."""
    (fig1,) = on_grids(cases.european(settings), settings["fig1"])
    return [
        replace(fig1, case="fig1"),
        replace(with_nodes_moved(fig1, 0.5), case="moved"),
        replace(fig1, case="finer", courant=fig1.courant / 2),
        replace(fig1, case="shorter", courant=fig1.courant / 2, lambda2=2 * fig1.lambda2),
    ]


def _controlled(settings: Settings) -> Iterator[tuple[Point, str]]:
    """Each case of the control, with an ending that tells its runs from others on the same grid."""
    corridor = cases.european(settings)
    spot = corridor.market["spot"]

    def sized(case: Point, variant: str, size: float, lambda2: float) -> Point:
        return replace(case, variant=variant, courant=size / lambda2, lambda2=lambda2)

    for lambda2, size in itertools.product(CORRIDOR_LAMBDA2, CELL_SIZES):
        yield sized(corridor, "corridor", size, lambda2), ""
    for size, place in itertools.product(CELL_SIZES[:2], range(1, PLACES)):  # place 0 is above
        case = sized(corridor, "placement", size, STABLE_LAMBDA2)
        yield with_nodes_moved(case, place / PLACES), f"_P{place}"
    linear = [cases.forward(settings), *(cases.vanilla(settings, x, spot) for x in ("call", "put"))]
    for case, lambda2, size in itertools.product(linear, LINEAR_LAMBDA2, CELL_SIZES[1:]):
        yield sized(case, case.payoff, size, lambda2), ""
    strikes, domain = [spot * math.exp(DRIFT_DX / 2)], [spot / 1.25, spot * 1.25]
    digital = replace(corridor, payoff="digital", strikes=strikes, domain=domain)
    for (courant, lambda2), drift in itertools.product(DRIFT_GRIDS, (-DRIFT, DRIFT)):
        volatility = math.sqrt(DRIFT_DX * DRIFT / (courant * lambda2))
        case = cases.with_drift(digital, drift, volatility=volatility)
        yield sized(case, "drift", courant * lambda2, lambda2), f"_U{drift:g}"


def tabulate(evidence: Evidence) -> list[pd.DataFrame]:
    """The tables of the control, of cash, and of put-call parity."""
    rows = with_wiggles(evidence, NAME)
    controlled = rows[~rows["variant"].isin(["cash", "parity"])]
    # `points` gives the two sides the same grids in the same order.
    sides = {
        side: controlled.query("scheme == @name").reset_index() for name, side in SIDES.items()
    }
    grids = ["variant", "spot", "courant", "lambda2", "peclet", "dx", "steps"]
    table = sides["paper"][grids].copy()
    for measure, side in itertools.product(("rms", "max_error", "worst_oscillation"), sides):
        table[f"{side}_{measure}"] = sides[side][measure]
    for measure in ("rms", "max_error"):
        table[f"ratio_{measure}"] = table[f"paper_{measure}"] / table[f"control_{measure}"]

    corridors = rows[rows["variant"] == "cash"].set_index("case")
    cash = corridors.query("scheme == 'mpdata'")[["cash", "price", "max_error"]]
    cash["ftcs_max_error"] = corridors.query("scheme == 'ftcs'")["max_error"]
    parity = parity_errors(rows[rows["variant"] == "parity"])
    return [table, *(x.reset_index().rename(columns={"case": "grid"}) for x in (cash, parity))]


def numbers(evidence: Evidence) -> dict[str, str]:
    """By how much MPDATA fails put-call parity on each grid."""
    parity = evidence.table(PARITY_TABLE).query("scheme == 'mpdata'").itertuples()
    return {f"parity.{row.grid}": f"{abs(row.parity_error):.2g}" for row in parity}


STUDY = Study(
    name=NAME,
    points=points,
    watches_every_step=True,
    tables=[
        Table(
            rule="pseudo_velocity_table",
            make=tabulate,
            inputs=(f"errors/{NAME}.csv",),
            outputs=(TABLE, CASH_TABLE, PARITY_TABLE),
        )
    ],
    plots=[
        Plot(
            name=NAME,
            caption="The error as cash is added to the payoff, and with and without the "
            "pseudo-velocity.",
            inputs=(CASH_TABLE, TABLE),
            draw=pseudo_velocity_plot.draw,
        )
    ],
    numbers=numbers,
)
