"""Two identities that the pricing equation keeps because it is linear, and MPDATA does not.

Adding cash to a payoff adds just its discounted value to the price. And a call less a put at the
same strike is a forward, which is put-call parity. The pseudo-velocity is a difference of the field
over its sum, so both fail. Enough cash takes it to zero, and leaves centred diffusion.
"""

import itertools
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from mpdata_replication.config.sections import Settings, named
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.points import Point
from mpdata_replication.core.sweeps import grid_points, with_scheme
from mpdata_replication.core.variations import with_nodes_moved

CASH, PARITY = "cash", "parity"  # the variants of these runs
AMOUNTS = (0, 0.1, 1, 5, 50, 500)  # of cash; the corridor pays up to 50
PARITY_SCHEMES = ("mpdata", "ftcs", "monotone", "fourth-order")


def _grids(study: str, settings: Settings) -> dict[str, Point]:
    """Fig. 1's run, and three changes to its grid that might undo a finding."""
    (fig1,) = grid_points(study, settings["european"], settings["fig1"], named(settings, "mpdata"))
    return {
        "fig1": fig1,
        "moved": with_nodes_moved(fig1, 0.5),
        "finer": replace(fig1, courant=fig1.courant / 2),
        "shorter": replace(fig1, courant=fig1.courant / 2, lambda2=2 * fig1.lambda2),
    }


def points(study: str, settings: Settings) -> Iterator[Point]:
    """On each grid: the corridor with cash added, and by FTCS; and a call and a put."""
    for grid, point in _grids(study, settings).items():
        for amount in AMOUNTS:
            yield replace(point, variant=CASH, name=f"{grid}_mpdata_cash{amount:g}", cash=amount)
        yield replace(with_scheme(point, "ftcs", settings), variant=CASH, name=f"{grid}_ftcs")
        for scheme, payoff in itertools.product(PARITY_SCHEMES, ("call", "put")):
            yield replace(
                with_scheme(point, scheme, settings),
                name=f"{grid}_{scheme}_{payoff}",
                variant=PARITY,
                payoff=payoff,
                strikes=point.strikes[-1:],
                edges="log-linear",
            )


def tables(evidence: Evidence, study: str) -> list[pd.DataFrame]:
    """The corridor's errors with each amount of cash, and by how much put-call parity fails."""
    rows = evidence.rows(study)
    rows = rows.assign(grid=rows["point"].str.split("_").str[0])
    corridors = rows[rows["variant"] == CASH]
    ours, ftcs = (corridors[corridors["scheme"] == name] for name in ("mpdata", "ftcs"))
    cash = ours[["grid", "cash", "price", "max_error"]].assign(
        ftcs_max_error=ours["grid"].map(ftcs.set_index("grid")["max_error"])
    )
    options = rows[rows["variant"] == PARITY].eval("off = price - reference_price")
    off = options.pivot(index=["grid", "scheme"], columns="payoff", values="off")
    return [cash, (off["call"] - off["put"]).rename("parity_error").reset_index()]


def facts(cash: pd.DataFrame, parity: pd.DataFrame) -> dict[str, str]:
    """What the article says of those two tables."""
    fig1 = cash[cash["grid"] == "fig1"].set_index("cash")
    most = cash[cash["cash"] == max(AMOUNTS)]
    ratios = most["max_error"] / most["ftcs_max_error"]
    found = {f"error.{amount:g}": f"{fig1['max_error'][amount]:.2f}" for amount in AMOUNTS}
    found |= {
        "most": f"{max(AMOUNTS):g}",
        "shift": f"{fig1['price'][1] - fig1['price'][0]:.2f}",
        "ftcs": f"{fig1['ftcs_max_error'].iloc[0]:.2f}",
        "over_ftcs": f"{ratios.min():.2f} to {ratios.max():.2f}",
    }
    for row in parity.itertuples():
        found[f"parity.{row.grid}.{row.scheme}"] = f"{abs(row.parity_error):.2g}"
    return {f"cash.{key}": text for key, text in found.items()}
