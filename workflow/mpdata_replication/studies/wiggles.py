"""The worst oscillation of runs that were looked at after every step."""

import pandas as pd

from mpdata_pricing.solver.grid import STABLE_COURANT
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.thresholds import WIGGLE


def with_wiggles(evidence: Evidence, study: str) -> pd.DataFrame:
    """The rows of errors of a study that `watches_every_step`, with three more columns.

    `final_oscillation` is that after the last step, `worst_oscillation` the largest after any step,
    and `worst_share` the latter as a share of the discounted payoff's height. An oscillation too
    small to count is given as 0, so that no round-off reaches a table.
    """
    rows = []
    for run in evidence.runs(study):
        height, sizes = run.terminal.max(), run.history[:, 0]
        sizes = sizes * (sizes > WIGGLE * height)
        rows.append((sizes[-1], sizes.max(), sizes.max() / height))
    columns = ["final_oscillation", "worst_oscillation", "worst_share"]
    errors = evidence.rows(study)
    return errors.assign(**pd.DataFrame(rows, index=errors.index, columns=columns))


def worst_placements(rows: pd.DataFrame) -> pd.DataFrame:
    """A row for each grid, with the worst of its placements, and whether it is `inside` eq. 15.

    Since |A| <= 1, eq. 15 holds for any field if C + 1/lambda^2 <= 1/2.
    """
    keys = ["variant", "courant_requested", "lambda2_requested"]
    worst = {"courant": "max", "oscillation": "max", "lowest": "min", "blew_up": "max"}
    grids = rows.groupby(keys, as_index=False).agg(worst)
    reach = grids["courant"] + 1 / grids["lambda2_requested"]
    return grids.assign(inside=reach <= STABLE_COURANT + 1e-9)
