"""The limit of stability: the least lambda^2 from which no run of a scan fails."""

import math
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from mpdata_replication import cases
from mpdata_replication.checks import Check, Score
from mpdata_replication.config.sections import Settings
from mpdata_replication.core.points import Point
from mpdata_replication.core.run_file import StoredRun

# The scan is finest where the explicit schemes have their limits.
SCAN = (0.1, 0.25, *(tenths / 10 for tenths in range(5, 21)), 2.2, 2.5, 3.0, 4.0, 6.0, 8.0)
COURANT = -0.01  # as in the paper's Fig. 3, with the sign of its drift
STEPS = 400  # a wave that grows by a tenth in each step then rises from round-off to a blow-up


def bound(lambda2: pd.Series, failed: pd.Series) -> tuple[float, float]:
    """The largest `lambda2` at which a run `failed` (0 if none did), and the next in the scan."""
    fails = max(lambda2[failed], default=0.0)
    return fails, min(lambda2[lambda2 > fails], default=math.inf)


def _cases(settings: Settings) -> list[Point]:
    case = cases.about_the_spot(settings, "corridor", -1.0, 0.0)
    return [replace(cases.with_wind(case, COURANT, x, STEPS), case=f"L{x:g}") for x in SCAN]


def _score(runs: Sequence[StoredRun]) -> list[Score]:
    _, holds = bound(pd.Series(SCAN), pd.Series([run.blew_up for run in runs]))
    return [holds if math.isfinite(holds) else "blew up"]


CHECK = Check(
    name="stability", cases=_cases, columns=["stable_from"], score=_score, expects_blow_ups=True
)
