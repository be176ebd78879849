"""The questions that can be put to any scheme, a file for each.

A file says once how its question is asked and answered. The studies select cases and schemes for
it, and its `CHECK` is the selection that the scorecard makes.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from mpdata_replication.config.sections import Settings
from mpdata_replication.core.points import Point
from mpdata_replication.core.run_file import StoredRun

Score = float | str  # a number, or words that say why there is none


@dataclass(frozen=True, kw_only=True)
class Check:
    """Cases with their grids, and the `columns` that one scheme's runs of them `score`."""

    name: str
    cases: Callable[[Settings], Iterable[Point]]
    columns: Sequence[str]
    score: Callable[[Sequence[StoredRun]], Sequence[Score]]
    watches_every_step: bool = False
    expects_blow_ups: bool = False  # otherwise one blow-up leaves it without a score
