"""The scorecard: every check, put to each scheme in the market of Figs. 1-3."""

from collections.abc import Sequence
from functools import partial

import pandas as pd

from mpdata_replication.checks import (
    Check,
    Score,
    linearity,
    oscillation,
    space_order,
    stability,
    time_order,
    work,
)
from mpdata_replication.config.sections import Settings, named
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.points import Point
from mpdata_replication.core.run_file import StoredRun
from mpdata_replication.core.study import Plot, Study, Table
from mpdata_replication.core.sweeps import BY_CASE, cross
from mpdata_replication.files import PipelineError
from mpdata_replication.latex import escape, yes_or_no
from mpdata_replication.studies import scorecard_table

TABLE = "tables/scorecard.csv"
CHECKS = {
    f"scorecard_{each.CHECK.name}": each.CHECK
    for each in (space_order, time_order, oscillation, linearity, stability, work)
}
PAPERS = ("upwind", "mpdata", "mpdata-third-order", "mpdata-fully-third-order")
OURS = ("mid-step", "monotone", "fourth-order")
RIVALS = ("ftcs", "van-leer", "crank-nicolson", "richardson", "moving-frame")


def schemes(settings: Settings) -> list[str]:
    """The schemes that the config lists or, if it lists none, the usual ones and its own files."""
    files = [name for name, keys in settings["schemes"].items() if "file" in keys]
    listed = settings["scorecard"]["schemes"] or [*PAPERS, *OURS, *RIVALS, *files]
    return list(dict.fromkeys(listed))


def points(study: str, settings: Settings) -> list[Point]:
    """The cases of one check, by each scheme."""
    chosen = named(settings, *schemes(settings))
    return list(cross(study, CHECKS[study].cases(settings), chosen, BY_CASE))


def scores(check: Check, runs: Sequence[StoredRun]) -> dict[str, Score]:
    """What one scheme's `runs` score in a `check`, or why they score nothing."""
    faults = [bool(run.fault) for run in runs]
    if all(faults) if check.expects_blow_ups else any(faults):
        return dict.fromkeys(check.columns, "cannot run")
    if any(run.blew_up for run in runs) and not check.expects_blow_ups:
        return dict.fromkeys(check.columns, "blew up")
    return dict(zip(check.columns, check.score(runs), strict=True))


def table(evidence: Evidence) -> list[pd.DataFrame]:
    """A row for each scheme: its scores, and the first `fault` that its code raised, if any."""
    rows = []
    for scheme in evidence.rows(next(iter(CHECKS)))["scheme"].unique():
        row, faults = {"scheme": scheme}, []
        for study, check in CHECKS.items():
            runs = [run for run in evidence.runs(study) if run.point.scheme == scheme]
            row |= scores(check, runs)
            faults += [run.fault for run in runs]
        if all(faults):  # code that never runs is a mistake, and not a finding
            raise PipelineError(faults[0])
        rows.append(row | {"fault": next(filter(None, faults), "")})
    return [pd.DataFrame(rows)]


def numbers(evidence: Evidence) -> dict[str, str]:
    """The table for the article, and the facts in it that the article's sentences rely on."""
    rows = evidence.table(TABLE)
    found = rows.set_index("scheme").apply(pd.to_numeric, errors="coerce")
    found = found.reindex(found.index.union(["mpdata", *RIVALS], sort=False))
    centred, papers = found.loc[["ftcs", "crank-nicolson"]], found.loc["mpdata"]
    are_worse = (centred["lowest"] < 0) & (centred["final_oscillation"] > papers["oscillation"])
    return {
        "scorecard": scorecard_table.to_latex(rows),
        "scorecard.centred_are_worse": yes_or_no(are_worse.all()),
        "scorecard.never_oscillate": escape(" ".join(found.query("oscillation == 0").index)),
    }


STUDIES = [
    *(
        Study(
            name=name,
            section="scorecard",
            points=partial(points, name),
            on_request=True,
            may_blow_up=True,
            may_fail=True,
            watches_every_step=check.watches_every_step,
        )
        for name, check in CHECKS.items()
    ),
    Study(
        name="scorecard",
        section="scorecard",
        keys={"schemes": "schemes_or_null"},
        on_request=True,
        tables=[
            Table(
                rule="scorecard_table",
                make=table,
                inputs=tuple(f"errors/{name}.csv" for name in CHECKS),
                outputs=(TABLE,),
            )
        ],
        plots=[
            Plot(
                name="scorecard",
                caption="Each scheme's score in each check.",
                inputs=(TABLE,),
                draw=scorecard_table.draw,
                in_the_readme=True,
            )
        ],
        numbers=numbers,
    ),
]
