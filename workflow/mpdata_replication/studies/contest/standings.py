"""Read the runs of the contest between schemes: as we set it, and under other fair settings."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mpdata_replication.checks.time_order import halved
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.points import Point
from mpdata_replication.core.regridding import with_strike_at
from mpdata_replication.core.variations import Variation
from mpdata_replication.studies.contest.entrants import is_varied
from mpdata_replication.studies.contest.entries import FALLING, RISING, is_digital


def _strike_at(eighths: int, only: Callable[[Point], bool]) -> Variation:
    return Variation(
        name=f"strike-{eighths / 8:g}",
        choice="nodes",
        words=f"the strike {eighths}/8 of a cell above a node",
        rerun=lambda point: with_strike_at(point, eighths / 8),
        only=only,
    )


def _is_varied_european(point: Point) -> bool:
    return is_varied(point) and not is_digital(point)


OTHER_STRIKES = (_strike_at(2, is_varied), _strike_at(6, is_varied))
# With those two and the standard one, the European contract has eight placements of its nodes.
MORE_STRIKES = tuple(_strike_at(eighths, _is_varied_european) for eighths in (1, 3, 4, 5, 7))
TWICE_THE_STEPS = Variation(
    name="twice-the-steps",
    choice="rounding",
    words="twice the steps",
    rerun=halved,
    only=is_varied,
)


def _with_twice_the_steps_too(moved: Variation) -> Variation:
    move = moved.rerun
    assert move is not None
    return replace(
        moved,
        name=f"twice-{moved.name}",
        words=f"twice the steps, and {moved.words}",
        rerun=lambda point: halved(move(point)),
        only=_is_varied_european,
    )


# The paper's lambda^2 = 2 shows its scheme at its worst, so the placements run with both.
TWICE_AT_EACH_STRIKE = tuple(map(_with_twice_the_steps_too, (*OTHER_STRIKES, *MORE_STRIKES)))
# Schemes of high order need this to show it. It would be no contest unless every entrant got it.
SMOOTHED = Variation(
    name="smoothed",
    choice="nodes",
    words="the payoff smoothed",
    rerun=lambda point: replace(point, smoothed=True),
)


@dataclass(frozen=True)
class Setting:
    """One way to hold the contest: the error that is measured, and the runs that count."""

    name: str
    measure: str = "max_error"
    way: int | None = None  # the one sign of the digital's drift that counts, if not the worse
    variation: Variation | None = None


STANDARD, SMOOTH = Setting("standard"), Setting(SMOOTHED.name, variation=SMOOTHED)
SETTINGS = (
    STANDARD,
    Setting("falling-drift", way=FALLING),
    Setting("rising-drift", way=RISING),
    Setting("rms-error", measure="rms"),
    # A slope per unit of price is not mirrored with the drift, so all must drift the same way.
    Setting("delta-error", measure="delta_error", way=FALLING),
    *(Setting(variation.name, variation=variation) for variation in OTHER_STRIKES),
    SMOOTH,
)
# How the runs with the two signs of the drift become one row: the worse counts, in each column.
WORSE = dict.fromkeys(
    ("max_error", "rms", "delta_error", "oscillation", "blew_up", "operations", "cell_steps"), "max"
) | {"lowest": "min"}


def results(evidence: Evidence, study: str, setting: Setting = STANDARD) -> pd.DataFrame:
    """A row for each case, variant and scheme of a `study`, with the `error` of this `setting`.

    A case is a contract with its shared grid, such as "corridor_C0.02" or "digital_Pe30".
    """
    variation = setting.variation
    rows = evidence.rerun_rows(study, variation.name) if variation else evidence.rows(study)
    rows = rows.assign(
        contract=rows["case"].str.partition("_")[0], cell_steps=rows["cells"] * rows["steps"]
    )
    if setting.way:
        drift = rows["rate"] - rows["dividend"] - rows["volatility"] ** 2 / 2
        way = np.sign(drift).where(rows["contract"] == "digital", 0)
        has_both_ways = rows["scheme"].isin(rows["scheme"][way == RISING])
        rows = rows[~(has_both_ways & (way == -setting.way))]
    keys = ["contract", "case", "variant", "scheme"]
    worse = rows.groupby(keys, sort=False).agg(WORSE).reset_index()
    return worse.assign(error=worse[setting.measure])


def title(case: str) -> str:
    """A case as a figure or a table heads it. A digital is named after its shared grid."""
    contract, grid = case.split("_")
    return (
        f"digital, Pe = {grid.removeprefix('Pe')}"
        if contract == "digital"
        else contract.replace("european", "European")
    )
