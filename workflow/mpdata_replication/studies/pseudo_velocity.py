"""The paper's central idea makes its scheme nonlinear. What does that cost, and what does it gain?

The paper turns diffusion into a pseudo-velocity, so that MPDATA handles the whole equation. There
are two ways to take that velocity away. One is to add cash to the payoff; see `cash.py`. The other
is a control that gives MPDATA the wind alone, and follows each step with one of centred diffusion.
It runs on the same grids, with the same options, in experiments that `variant` tells apart:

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
from mpdata_replication.claims.findings import count, extent
from mpdata_replication.config.sections import Settings, named
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import slope
from mpdata_replication.core.points import WIND_THEN_DIFFUSION, Point
from mpdata_replication.core.study import Plot, Study
from mpdata_replication.core.sweeps import grid_points
from mpdata_replication.core.tables import Table
from mpdata_replication.core.variations import with_nodes_moved
from mpdata_replication.latex import measured
from mpdata_replication.studies import cash, pseudo_velocity_plot
from mpdata_replication.studies.wiggles import with_wiggles

NAME, TABLE = "pseudo_velocity", "tables/pseudo_velocity.csv"
CASH_TABLE, PARITY_TABLE = "tables/cash.csv", "tables/parity.csv"
SIDES = {"mpdata": "paper", WIND_THEN_DIFFUSION: "control"}  # as the table's columns name them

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
    """The runs with cash, and then each run of the paper's scheme with its control."""
    yield from cash.points(NAME, settings)
    for point in _with_the_pseudo_velocity(settings):
        yield point
        name = point.name.replace("mpdata", WIND_THEN_DIFFUSION)
        yield replace(point, name=name, scheme=WIND_THEN_DIFFUSION, velocity=WIND_THEN_DIFFUSION)


def _with_the_pseudo_velocity(settings: Settings) -> Iterator[Point]:
    """The paper's scheme in each experiment."""
    case, schemes = settings["european"], named(settings, "mpdata")
    market = case["market"]

    def on_grid(variant: str, size: float, lambda2: float, **fields: object) -> Point:
        grid = {"courant": size / lambda2, "lambda2": lambda2}
        (point,) = grid_points(NAME, case, grid, schemes, f"_{variant}", variant=variant, **fields)
        return point

    for lambda2, size in itertools.product(CORRIDOR_LAMBDA2, CELL_SIZES):
        yield on_grid("corridor", size, lambda2)

    # Place 0 is among the corridor's runs above.
    for size, place in itertools.product(CELL_SIZES[:2], range(1, PLACES)):
        point = on_grid("placement", size, STABLE_LAMBDA2)
        yield replace(with_nodes_moved(point, place / PLACES), name=f"{point.name}_P{place}")

    # The forward is that of the study `linear`: at a zero rate its value is its payoff.
    contracts: dict[str, Settings] = {
        "forward": {
            "strikes": [settings["checks"]["linear"]["strike"]],
            "market": market | {"rate": 0.0},
        },
        "call": {"strikes": [market["spot"]]},
        "put": {"strikes": [market["spot"]]},
    }
    for payoff, lambda2, size in itertools.product(contracts, LINEAR_LAMBDA2, CELL_SIZES[1:]):
        yield on_grid(payoff, size, lambda2, payoff=payoff, edges="log-linear", **contracts[payoff])

    for (courant, lambda2), drift in itertools.product(DRIFT_GRIDS, (-DRIFT, DRIFT)):
        variance = DRIFT_DX * DRIFT / (courant * lambda2)
        dividend = market["rate"] - variance / 2 - drift
        point = on_grid("drift", courant * lambda2, lambda2, payoff="digital")
        yield replace(
            point,
            name=f"{point.name}_U{drift:g}",
            strikes=[market["spot"] * math.exp(DRIFT_DX / 2)],
            market=market | {"volatility": math.sqrt(variance), "dividend": dividend},
            domain=[market["spot"] / 1.25, market["spot"] * 1.25],
        )


def tabulate(evidence: Evidence) -> list[pd.DataFrame]:
    """A row for each grid: both schemes' errors and oscillations, and the ratios of the errors."""
    rows = with_wiggles(evidence, NAME)
    rows = rows[~rows["variant"].isin([cash.CASH, cash.PARITY])]
    # `points` gives the two schemes the same grids in the same order.
    sides = {side: rows[rows["scheme"] == name].reset_index() for name, side in SIDES.items()}
    table = sides["paper"][
        ["variant", "spot", "courant", "lambda2", "peclet", "dx", "steps"]
    ].copy()
    for measure, side in itertools.product(("rms", "max_error", "worst_oscillation"), sides):
        table[f"{side}_{measure}"] = sides[side][measure]
    for measure in ("rms", "max_error"):
        table[f"ratio_{measure}"] = table[f"paper_{measure}"] / table[f"control_{measure}"]
    return [table, *cash.tables(evidence, NAME)]


def numbers(evidence: Evidence) -> dict[str, str]:
    """The article's numbers, under `pseudo.`. A ratio is the paper's error over the control's."""
    table = evidence.table(TABLE)
    corridor = table[table["variant"] == "corridor"]
    groups = {str(variant): rows for variant, rows in table.groupby("variant")}
    groups |= {f"corridor.L{lambda2:g}": rows for lambda2, rows in corridor.groupby("lambda2")}
    coarsest = groups[f"corridor.L{STABLE_LAMBDA2:g}"].nlargest(2, "dx")
    groups["placement"] = pd.concat([coarsest, groups["placement"]])

    facts = {"places": f"{PLACES}", "drift.peclet": extent(groups["drift"]["peclet"], 0)}
    for name, rows in groups.items():
        facts[f"{name}.rms_ratio"] = extent(rows["ratio_rms"])
        facts[f"{name}.max_ratio"] = extent(rows["ratio_max_error"])
    for side in SIDES.values():
        for variant in ("corridor", "forward"):
            curves = (curve for _, curve in groups[variant].groupby("lambda2"))
            orders = [slope(curve["dx"], curve[f"{side}_rms"]) for curve in curves]
            facts[f"{variant}.{side}_order"] = extent(pd.Series(orders))
        wiggles = groups["placement"][f"{side}_worst_oscillation"]
        facts[f"placement.{side}_oscillates"] = count(wiggles > 0)
        facts[f"placement.{side}_worst"] = f"{wiggles.max():.2g}"
        facts[f"all.{side}_oscillates"] = count(table[f"{side}_worst_oscillation"] > 0)
    facts |= cash.facts(evidence.table(CASH_TABLE), evidence.table(PARITY_TABLE))
    return {f"pseudo.{key}": measured(text) for key, text in facts.items()}


STUDY = Study(
    name=NAME,
    section="checks",
    keys={},
    points=points,
    watches_every_step=True,
    tables=[
        Table(
            rule="pseudo_velocity_table",
            caption="The paper's scheme without its pseudo-velocity, and with cash added.",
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
