"""The paper's thesis: MPDATA beside the schemes that finance already has, on two footings.

On equal grids every scheme takes the same cells and steps. At equal work every scheme, MPDATA too,
gets the operations that MPDATA takes on that grid, and spends them as `best_grid` finds best.
A count of operations is only one price of a step: `work_precision` does without any.
"""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from mpdata_replication import cases
from mpdata_replication.checks.work import with_budget
from mpdata_replication.config.sections import Settings, named, ours, values
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Plot, Study, Table
from mpdata_replication.core.sweeps import cross, on_grids
from mpdata_replication.core.variations import with_nodes_moved
from mpdata_replication.core.words import range_of
from mpdata_replication.core.work import per_cell_step
from mpdata_replication.latex import yes_or_no
from mpdata_replication.studies.contest import entrants, rivals_plot
from mpdata_replication.studies.contest import standings as contest
from mpdata_replication.studies.contest.entrants import OURS, THIRD_ORDER
from mpdata_replication.studies.contest.entries import entries, in_variant, is_digital, is_rising
from mpdata_replication.studies.contest.standings import Setting

GRIDS, WORK = "equal-grids", "equal-work"
SUMMARY, RATIOS = "tables/rivals.csv", "tables/rivals_settings.csv"
MONOTONE_PECLET = 2  # above this cell Péclet number, centred differences can oscillate
COLUMNS = ["contract", "variant", "peclet", "scheme", "max_error", "delta_error", "oscillation"]
COLUMNS += ["blew_up", "operations", "lowest"]
SETTINGS = (
    *contest.SETTINGS,
    *(
        Setting(variation.name, variation=variation)
        for variation in (
            contest.TWICE_THE_STEPS,
            *contest.MORE_STRIKES,
            *contest.TWICE_AT_EACH_STRIKE,
        )
    ),
)


def points(settings: Settings) -> Iterator[Point]:
    """The paper's corridor on a few grids, and a digital at each cell Péclet number."""
    section, (mpdata,) = settings["checks"]["rivals"], named(settings, OURS)
    for point in entries("rivals", settings, values(section["courant"]), values(section["peclet"])):
        grid = point.make_grid()
        operations = per_cell_step(replace(point, **mpdata)) * grid.cells * grid.steps
        yield in_variant(point, GRIDS)
        yield in_variant(with_budget(point, operations / per_cell_step(point)), WORK)


def is_rerun(point: Point) -> bool:
    """Whether a headline rests on the point: equal grids, and the corridor or a strong drift."""
    strong_drift = 2 * point.courant * point.lambda2 > 1.001 * MONOTONE_PECLET
    bears = point.variant == GRIDS and (not is_digital(point) or strong_drift)
    return bears and not is_rising(point)


def _results(evidence: Evidence, setting: Setting = contest.STANDARD) -> pd.DataFrame:
    """The contest's results, with the cell Péclet number of each case's shared grid."""
    shared = evidence.rows("rivals", OURS).query("variant == @GRIDS")
    peclets = dict(zip(shared["case"], shared["peclet"].round(6), strict=True))
    rows = contest.results(evidence, "rivals", setting)
    rows = rows.assign(peclet=rows["case"].map(peclets))
    return rows.sort_values(COLUMNS[:4], ignore_index=True)


def tables(evidence: Evidence) -> list[pd.DataFrame]:
    """Each scheme's errors, and MPDATA's error over each of them under every setting."""
    ratios = []
    for setting in SETTINGS:
        rows = _results(evidence, setting).query("not blew_up")
        ours = rows[rows["scheme"] == OURS].set_index(["case", "variant"])["error"]
        rows = rows[rows["scheme"] != OURS].join(ours.rename("ours"), ["case", "variant"], "inner")
        ratios.append(rows.assign(setting=setting.name, ratio=rows["ours"] / rows["error"]))
    return [_results(evidence)[COLUMNS], pd.concat(ratios)[["setting", *COLUMNS[:4], "ratio"]]]


def numbers(evidence: Evidence) -> dict[str, str]:
    """MPDATA's error over that of FTCS on the corridor, and whom it beats in a strong drift."""
    rows = evidence.table(RATIOS).query("variant == @GRIDS")
    ftcs = rows.query("contract != 'digital' and scheme == 'ftcs'").set_index("setting")["ratio"]
    drift = rows.query("contract == 'digital' and peclet > @MONOTONE_PECLET")
    centred = drift[drift["scheme"].isin(["ftcs", "crank-nicolson"])]
    return {
        "rivals.ftcs": range_of(ftcs[ftcs.index.str.match("standard|strike-")]),
        "rivals.ftcs.twice_the_steps": range_of(ftcs[ftcs.index.str.match("twice-")]),
        "rivals.centred_in_a_drift": range_of(centred["ratio"]),
        "rivals.beats_centred_in_a_drift": yes_or_no(centred["ratio"].max() < 1),
    }


def record(evidence: Evidence) -> dict[str, float]:
    """The errors of MPDATA and of the best other scheme. A ratio would magnify round-off."""
    rows = evidence.table(SUMMARY)
    rows = rows[~rows["blew_up"] & (rows["scheme"] != THIRD_ORDER)]
    side = rows["scheme"].where(rows["scheme"] == OURS, "best")
    errors = rows.groupby(["contract", "variant", "peclet", side])["max_error"].min()
    return {
        f"rivals {contract} {variant} Pe={peclet:.3g} {scheme}": error
        for (contract, variant, peclet, scheme), error in errors.items()
    }


def poster_points(settings: Settings) -> Iterator[Point]:
    """MPDATA and FTCS on the poster's corridor, with a node on the strike and off it."""
    sweeps = settings["checks"]["rivals"] | {"lambda2": settings["fig1"]["lambda2"]}
    for quarters in range(4):
        case = cases.poster(case=f"nodes{quarters}", variant="off" if quarters else "on")
        grids = [with_nodes_moved(grid, quarters / 4) for grid in on_grids(case, sweeps)]
        yield from cross("poster_rivals", grids, ours(settings, "mpdata", "ftcs"))


def poster_numbers(evidence: Evidence) -> dict[str, str]:
    """MPDATA's RMS error over that of FTCS on the poster's corridor."""
    keys = ["variant", "case", "courant_requested"]
    errors = evidence.rows("poster_rivals").pivot(index=keys, columns="scheme", values="rms")
    ratios = (errors["mpdata"] / errors["ftcs"]).groupby("variant")
    return {f"poster_rivals.{variant}": range_of(each) for variant, each in ratios}


STUDY = Study(
    name="rivals",
    section="checks.rivals",
    keys={
        "courant": "sweep",
        "peclet": "sweep",
        "strike": "positive",
        "drift": "positive",
        "dx": "positive",
    },
    points=points,
    may_blow_up=True,
    on_request=True,
    reruns=[setting.variation for setting in SETTINGS if setting.variation],
    is_rerun=is_rerun,
    tables=[
        entrants.TABLE,
        Table(
            rule="rivals",
            make=tables,
            inputs=("errors/rivals.csv", "errors/rivals_varied.csv"),
            outputs=(SUMMARY, RATIOS),
        ),
    ],
    plots=[
        Plot(
            name="rivals",
            caption="The error and the oscillation of each scheme, on equal grids.",
            inputs=(SUMMARY, entrants.ENTRANTS, "runs/fig1"),
            draw=rivals_plot.draw,
        )
    ],
    numbers=numbers,
    record=record,
)
STUDIES = [Study(name="poster_rivals", points=poster_points, numbers=poster_numbers)]
