"""Error against work for every scheme of the contest, and the cost at which each breaks even.

Work is counted in cell-steps, so no timing enters the build. If a rival needs R times MPDATA's
cell-steps for the same error, the two break even when a cell-step of MPDATA's costs R times one of
the rival's: MPDATA is the faster where it costs less. `benchmarks/run rivals` measures those costs.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from mpdata_replication.config.sections import Settings, values
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Plot, Study
from mpdata_replication.core.tables import Table
from mpdata_replication.core.variations import Variation
from mpdata_replication.latex import measured, yes_or_no
from mpdata_replication.studies.contest import standings as contest
from mpdata_replication.studies.contest import work_precision_plot
from mpdata_replication.studies.contest.cases import entries, in_variant, with_budget
from mpdata_replication.studies.contest.entrants import ENTRANTS, NAMES, OURS

STUDY_NAME = "work_precision"
CURVES, BREAK_EVEN = "tables/work_precision.csv", "tables/break_even.csv"
SMOOTHED_CURVES = "tables/work_precision_smoothed.csv"
CURVE_COLUMNS = ["case", "scheme", "cell_steps", "max_error", "rms", "delta_error", "oscillation"]
CASES = ("corridor", "mild", "strong")  # in the article's keys; the digitals go by their drift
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


def _compared_at(settings: Settings) -> tuple[float, float]:
    """MPDATA's budget in the table, which is the middle one, and the next larger one."""
    budgets = sorted(values(settings["checks"][STUDY_NAME]["cell_steps"]))
    middle = (len(budgets) - 1) // 2
    return budgets[middle], budgets[middle + 1]


def tables(evidence: Evidence) -> list[pd.DataFrame]:
    """The curves of error against work, and the break-even ratios under every setting."""
    budget, larger = _compared_at(evidence.settings)
    standard = contest.results(evidence, STUDY_NAME)
    trials = [
        (setting.name, contest.results(evidence, STUDY_NAME, setting), budget)
        for setting in contest.SETTINGS
    ]
    ratios = [
        {"setting": name} | row
        for name, rows, compared_at in [*trials, (MORE_ACCURATE, standard, larger)]
        for row in break_even(rows, compared_at)
    ]
    smoothed = contest.results(evidence, STUDY_NAME, contest.SMOOTH)
    curves = [rows[~rows["blew_up"]][CURVE_COLUMNS] for rows in (standard, smoothed)]
    return [*curves, pd.DataFrame(ratios)]


def numbers(evidence: Evidence) -> dict[str, str]:
    """Each shipped scheme's error with the middle budget, and who has the least, in each case."""
    budget, _ = _compared_at(evidence.settings)
    found, shares = {"budget": f"{budget:,.0f}"}, []
    for payoff, setting in {"sampled": contest.STANDARD, "smoothed": contest.SMOOTH}.items():
        rows = contest.results(evidence, STUDY_NAME, setting)
        rows = rows[~rows["blew_up"] & rows["scheme"].isin(NAMES)].astype({"variant": int})
        errors = rows.pivot(index=["case", "variant"], columns="scheme", values="max_error")
        shares += [errors[scheme] / errors[OURS] for scheme in ("monotone", "fourth-order")]
        for case, name in zip(rows["case"].unique(), CASES, strict=True):
            at_budget = errors.loc[case, round(budget)].dropna()
            found[f"{name}.{payoff}.best"] = at_budget.idxmin()
            found |= {f"{name}.{payoff}.{key}": f"{size:.1e}" for key, size in at_budget.items()}
    found["ours_beat_mpdata"] = yes_or_no(pd.concat(shares).max() < 1)
    return {f"work.{key}": measured(text) for key, text in found.items()}


STUDY = Study(
    name=STUDY_NAME,
    section=f"checks.{STUDY_NAME}",
    keys={"peclet": "two_positives", "cell_steps": "fitted_sweep"},
    points=points,
    may_blow_up=True,
    on_request=True,
    reruns=list(map(_within_budget, (*contest.OTHER_STRIKES, contest.SMOOTHED))),
    is_rerun=lambda point: not contest.is_rising(point.name),
    tables=[
        Table(
            rule=STUDY_NAME,
            caption="Each scheme's error against its cell-steps, and where it breaks even.",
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
