"""How the figures of the contest draw each scheme. Its marker tells it apart without colour."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

from mpdata_replication.core import style
from mpdata_replication.csv_files import read_csv

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Looks = dict[str, dict[str, Any]]


def drawn(entrants: str) -> Looks:
    """The keyword arguments of `plot` for each scheme that the table of `entrants` has drawn."""
    return {
        row.scheme: {"label": str(row.legend), "linewidth": 1, "markersize": 4}
        | json.loads(row.look)
        for row in read_csv(entrants).query("contest == 'drawn'").itertuples()
    }


def add_legend(figure: Figure, looks: Looks) -> None:
    """Name every scheme above the panels."""
    lines = [style.legend_key(**look) for look in looks.values()]
    style.legend(figure, lines, "outside upper center", ncols=3)
