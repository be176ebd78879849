"""Who enters the contest, and how each is drawn: the paper's two schemes, and each file."""

from __future__ import annotations

import itertools
import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from mpdata_replication.config.scheme_files import CONTEST, SchemeFile, describe, shipped
from mpdata_replication.config.sections import Settings, scheme_files
from mpdata_replication.core import style
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Table
from mpdata_replication.csv_files import read_csv

OURS, THIRD_ORDER = "mpdata", "mpdata-third-order"
ENTRANTS = "tables/entrants.csv"
Looks = dict[str, dict[str, Any]]
# The paper's two are defined in the config, so what a file would say of them stands here.
PAPERS = {
    OURS: SchemeFile(
        path=Path(),
        name="MPDATA",
        look={"color": style.BLUE, "marker": "o", "linewidth": style.THICK, "zorder": 1.9},
    ),
    "upwind": SchemeFile(path=Path(), name="upwind", contest="entered"),
}
NAMES = {name: file.name for name, file in (PAPERS | shipped()).items()}
# For the schemes whose files give them no look. No shipped scheme that is drawn has these.
SPARE_COLOURS, SPARE_MARKERS = ("#CC79A7", "#7F4F24", "#999933"), "<>ph"


def entrants(settings: Settings) -> dict[str, SchemeFile]:
    """Each entrant under its name in `errors.csv`, with a name for legends and a look."""
    spare = zip(itertools.cycle(SPARE_COLOURS), itertools.cycle(SPARE_MARKERS))
    found = {}
    for name, file in (PAPERS | scheme_files(settings)).items():
        if file.contest != "absent":
            is_own = "file" in settings["schemes"].get(name, {})
            look = dict(zip(("color", "marker"), next(spare), strict=True)) if is_own else {}
            found[name] = replace(file, name=file.name or name, look=look | file.look)
    return found


def is_varied(point: Point) -> bool:
    """Whether the point's scheme is run under every variation. To save time, some are not."""
    file = describe(Path(point.file)) if point.file else (PAPERS | shipped()).get(point.scheme)
    return file is None or CONTEST.index(file.contest) >= CONTEST.index("varied")


def _table(evidence: Evidence) -> list[pd.DataFrame]:
    rows = [
        [name, file.name, file.contest, file.symmetric, json.dumps(file.look)]
        for name, file in entrants(evidence.settings).items()
    ]
    return [pd.DataFrame(rows, columns=["scheme", "legend", "contest", "symmetric", "look"])]


def drawn(entrants: str) -> Looks:
    """The keyword arguments of `plot` for each scheme that the table of `entrants` has drawn."""
    return {
        row.scheme: {"label": str(row.legend), "linewidth": 1, "markersize": 4}
        | json.loads(row.look)
        for row in read_csv(entrants).query("contest == 'drawn'").itertuples()
    }


def add_legend(figure: style.Figure, looks: Looks) -> None:
    """Name every scheme above the panels."""
    lines = [style.legend_key(**look) for look in looks.values()]
    style.legend(figure, lines, "outside upper center", ncols=3)


TABLE = Table(
    rule="entrants",
    make=_table,
    settings=("schemes",),
    outputs=(ENTRANTS,),
)
