"""Error against work for every scheme of the contest, and the cost at which each breaks even.

Work is counted in cell-steps, so no timing enters the build. If a rival needs R times MPDATA's
cell-steps for the same error, the two break even when a cell-step of MPDATA's costs R times one of
the rival's: MPDATA is the faster where it costs less. `benchmarks/run rivals` measures those costs.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from mpdata_replication.checks.work import compared_at, with_budget
from mpdata_replication.config.sections import Settings, values
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Plot, Study, Table
from mpdata_replication.core.variations import Variation
from mpdata_replication.core.words import count
from mpdata_replication.latex import yes_or_no
from mpdata_replication.studies.contest import standings as contest
from mpdata_replication.studies.contest import work_precision_plot
from mpdata_replication.studies.contest.entrants import ENTRANTS, NAMES, OURS, THIRD_ORDER
from mpdata_replication.studies.contest.entries import entries, in_variant, is_rising

STUDY_NAME = "work_precision"
CURVES, BREAK_EVEN = "tables/work_precision.csv", "tables/break_even.csv"
SMOOTHED_CURVES = "tables/work_precision_smoothed.csv"
CURVE_COLUMNS = ["case", "scheme", "cell_steps", "max_error", "rms", "delta_error", "oscillation"]
MORE_ACCURATE = "more-accurate"  # the setting that compares the schemes at MPDATA's next budget
LARGEST_RERUN = 2**17  # cell-steps: the runs above it take most of this study's time
EXACT, AT_MOST, AT_LEAST = "exact", "at most", "at least"


def points(settings: Settings) -> Iterator[Point]:
    """Each entrant on the corridor and on each digital, with each budget of cell-steps."""
    section = settings["checks"][STUDY_NAME]
    courants = [settings["fig1"]["courant"]]  # it sets only the grid that a search starts from
    for point in entries(STUDY_NAME, settings, courants, sorted(section["peclet"])):
        for budget in values(section["cell_steps"]):
            yield in_variant(with_budget(point, budget), f"{budget:.0f}")


def _within_budget(variation: Variation) -> Variation:
    """`variation`, for the smaller budgets alone."""
    return replace(
        variation,
        only=lambda point: variation.only(point) and float(point.variant) <= LARGEST_RERUN,
    )


def work_for(error: float, curve: pd.DataFrame) -> tuple[float, str]:
    """The cell-steps at which a `curve` first reaches an `error`, and whether that is only a bound.

    Between two of its runs, the curve is taken to be straight on logarithmic axes.
    """
    curve = curve.sort_values("cell_steps")
    work, errors = curve["cell_steps"].to_numpy(float), curve["error"].to_numpy()
    if errors.min() > error:
        return work[-1], AT_LEAST
    first = int(np.argmax(errors <= error))
    if first == 0:
        return work[0], AT_MOST
    pair = [first, first - 1]
    return float(np.exp(np.interp(np.log(error), np.log(errors[pair]), np.log(work[pair])))), EXACT


def break_even(rows: pd.DataFrame, budget: float) -> Iterator[dict[str, object]]:
    """For each case and rival, its cell-steps over MPDATA's for the error of MPDATA's `budget`."""
    for case, runs in rows[~rows["blew_up"]].groupby("case", sort=False):
        ours = runs[runs["scheme"] == OURS]
        target = ours.loc[(ours["variant"].astype(float) - budget).abs().idxmin()]
        for scheme, curve in runs[runs["scheme"] != OURS].groupby("scheme", sort=False):
            work, bound = work_for(target["error"], curve)
            ratio = work / target["cell_steps"]
            yield {
                "case": case,
                "error": target["error"],
                "scheme": scheme,
                "ratio": ratio,
                "bound": bound,
            }


def tables(evidence: Evidence) -> list[pd.DataFrame]:
    """The curves of error against work, and the break-even ratios under every setting."""
    budget, larger = compared_at(evidence.settings)
    standard = contest.results(evidence, STUDY_NAME)
    trials = [
        (setting.name, contest.results(evidence, STUDY_NAME, setting), budget)
        for setting in contest.SETTINGS
    ]
    ratios = [
        {"setting": name} | row
        for name, rows, at in [*trials, (MORE_ACCURATE, standard, larger)]
        for row in break_even(rows, at)
    ]
    smoothed = contest.results(evidence, STUDY_NAME, contest.SMOOTH)
    curves = [rows[~rows["blew_up"]][CURVE_COLUMNS] for rows in (standard, smoothed)]
    return [*curves, pd.DataFrame(ratios)]


def numbers(evidence: Evidence) -> dict[str, str]:
    """Who has the least error with the middle budget, and how often our schemes are beaten."""
    budget, _ = compared_at(evidence.settings)
    errors = {}
    for payoff, setting in {"sampled": contest.STANDARD, "smoothed": contest.SMOOTH}.items():
        rows = contest.results(evidence, STUDY_NAME, setting)
        rows = rows[~rows["blew_up"] & rows["scheme"].isin(NAMES)].astype({"variant": int})
        errors[payoff] = rows.pivot(index=["case", "variant"], columns="scheme", values="max_error")
    every, ours = pd.concat(errors.values()).dropna(subset=OURS), ["monotone", "fourth-order"]
    corridor, _, drift = (errors["sampled"].loc[case] for case in rows["case"].unique())
    return {
        "work.budget": f"{budget:,.0f}",
        "work.ours_beat_mpdata": yes_or_no((every[ours].max(axis=1) < every[OURS]).all()),
        "work.third_order_wins": count(corridor[THIRD_ORDER] < corridor["fourth-order"]),
        "work.ftcs_wins": count(corridor["ftcs"] < corridor[ours].min(axis=1)),
        "work.best.corridor": corridor.loc[round(budget)].idxmin(),
        "work.best.drift": drift.loc[round(budget)].idxmin(),
    }


STUDY = Study(
    name=STUDY_NAME,
    section=f"checks.{STUDY_NAME}",
    keys={"peclet": "two_positives", "cell_steps": "fitted_sweep"},
    points=points,
    may_blow_up=True,
    on_request=True,
    reruns=list(map(_within_budget, (*contest.OTHER_STRIKES, contest.SMOOTHED))),
    is_rerun=lambda point: not is_rising(point),
    tables=[
        Table(
            rule=STUDY_NAME,
            make=tables,
            inputs=(f"errors/{STUDY_NAME}.csv", f"errors/{STUDY_NAME}_varied.csv"),
            outputs=(CURVES, SMOOTHED_CURVES, BREAK_EVEN),
            settings=(f"checks.{STUDY_NAME}",),
        )
    ],
    plots=[
        Plot(
            name=STUDY_NAME,
            caption="Each scheme's error against its cell-steps, on the grids that serve it best.",
            inputs=(CURVES, SMOOTHED_CURVES, ENTRANTS),
            draw=work_precision_plot.draw,
            in_the_readme=True,
        )
    ],
    numbers=numbers,
)
