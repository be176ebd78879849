"""Oscillation and negative values, in runs that are looked at after every step.

Wiggles come and go, so the worst step counts, and the last one, today's price, is given apart.
"""

from collections.abc import Sequence

import pandas as pd

from mpdata_pricing.solver.grid import STABLE_COURANT
from mpdata_replication import cases
from mpdata_replication.checks import Check, Score
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.run_file import StoredRun
from mpdata_replication.core.thresholds import ROUND_OFF, WIGGLE


def wiggles(runs: Sequence[StoredRun]) -> pd.DataFrame:
    """For each run, its worst and its final oscillation, and its lowest value at any step.

    A `share` is of the discounted payoff's height. A figure too small to count is given as 0, so
    that no round-off reaches a table.
    """
    rows = []
    for run in runs:
        height, sizes, lowest = run.terminal.max(), run.history[:, 0], run.history[:, 1].min()
        sizes = sizes * (sizes > WIGGLE * height)
        rows.append(
            {
                "final_oscillation": sizes[-1],
                "worst_oscillation": sizes.max(),
                "final_share": sizes[-1] / height,
                "worst_share": sizes.max() / height,
                "lowest_share": lowest / height if lowest < -ROUND_OFF else 0.0,
            }
        )
    return pd.DataFrame(rows)


def with_wiggles(evidence: Evidence, study: str) -> pd.DataFrame:
    """The rows of errors of a study that `watches_every_step`, with its `wiggles` beside them."""
    errors = evidence.rows(study)
    return errors.join(wiggles(evidence.runs(study)).set_index(errors.index))


def worst_placements(rows: pd.DataFrame) -> pd.DataFrame:
    """A row for each grid, with the worst of its placements, and whether it is `inside` eq. 15.

    Since |A| <= 1, eq. 15 holds for any field if C + 1/lambda^2 <= 1/2.
    """
    keys = ["variant", "courant_requested", "lambda2_requested"]
    worst = {"courant": "max", "oscillation": "max", "lowest": "min", "blew_up": "max"}
    grids = rows.groupby(keys, as_index=False).agg(worst)
    reach = grids["courant"] + 1 / grids["lambda2_requested"]
    return grids.assign(inside=reach <= STABLE_COURANT + 1e-9)


def _score(runs: Sequence[StoredRun]) -> list[Score]:
    rows = wiggles(runs)
    return [rows["lowest_share"].min(), rows["worst_share"].max(), rows["final_share"].max()]


CHECK = Check(
    name="oscillation",
    cases=lambda settings: [
        case for shape in cases.MONOTONE_SHAPES for case in cases.seeded(settings, shape)
    ],
    columns=["lowest", "oscillation", "final_oscillation"],
    score=_score,
    watches_every_step=True,
)
