"""Linearity: whether the value of a sum of payoffs is the sum of their values.

The pricing equation is linear. So two corridors side by side are worth one that spans both, cash
that is added to a payoff adds just itself to the price, and a call less a put is worth a forward.
The pseudo-velocity is a difference of the field over its sum, and so keeps none of these.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from mpdata_replication import cases
from mpdata_replication.checks import Check, Score, space_order
from mpdata_replication.config.sections import Settings
from mpdata_replication.core.points import Point
from mpdata_replication.core.regridding import resolved
from mpdata_replication.core.run_file import StoredRun


def parity_errors(rows: pd.DataFrame) -> pd.Series:
    """By how much put-call parity fails for each case and scheme, from rows of calls and puts."""
    rows = rows.eval("off = price - reference_price")
    off = rows.pivot(index=["case", "scheme"], columns="payoff", values="off")
    return (off["call"] - off["put"]).rename("parity_error")


def _cases(settings: Settings) -> list[Point]:
    """Two corridors that meet at the spot, and their sum, all on one grid."""
    case = cases.about_the_spot(settings, "corridor", -1.0, 1.0)
    both = resolved(case, space_order.CELLS_PER_DEVIATION[0], space_order.LAMBDA2)
    (low, high), spot = both.strikes, both.market["spot"]
    strikes = {"lower": [low, spot], "upper": [spot, high], "both": [low, high]}
    return [replace(both, case=name, strikes=each) for name, each in strikes.items()]


def _score(runs: Sequence[StoredRun]) -> list[Score]:
    lower, upper, both = runs
    return [np.abs(both.values - lower.values - upper.values).max() / both.terminal.max()]


CHECK = Check(name="linearity", cases=_cases, columns=["nonlinearity"], score=_score)
