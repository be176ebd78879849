"""What the article says of the contest on equal grids: a table, and ranges."""

import itertools
import re

import pandas as pd

from mpdata_replication.claims.findings import count
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.thresholds import WIGGLE, within
from mpdata_replication.core.work import per_cell_step
from mpdata_replication.latex import escape, tabular, yes_or_no
from mpdata_replication.studies.contest import standings as contest
from mpdata_replication.studies.contest.cases import BOUND
from mpdata_replication.studies.contest.entrants import ENTRANTS, OURS
from mpdata_replication.studies.contest.standings import range_of, two_digits

GRIDS, WORK = "equal-grids", "equal-work"
SUMMARY, RATIOS = "tables/rivals.csv", "tables/rivals_settings.csv"
MONOTONE_PECLET = 2  # above this cell Péclet number, centred differences can oscillate
REGIMES, VIEWS = ("corridor", "drift"), ("placements", "twice_the_steps", "smoothed", "any_setting")
COLUMNS = {  # of the article's table, as VIEW.REGIME and a heading
    "placements.corridor": r"$\lambda^2=2$",
    "twice_the_steps.corridor": r"$\lambda^2=4$",
    "smoothed.corridor": "smoothed",
    "placements.drift": "sampled",
    "smoothed.drift": "smoothed",
}


def _ratios(table: pd.DataFrame, view: str, regime: str, scheme: str) -> pd.Series:
    """MPDATA's error over a scheme's, in each case of a `regime` and each setting of a `view`."""
    setting, grids = table["setting"], table["variant"] == GRIDS
    standard, digital = setting == contest.STANDARD.name, table["contract"] == "digital"
    views = {
        "placements": grids & (standard | setting.str.startswith("strike-")),
        "smoothed": setting == contest.SMOOTH.name,
        "twice_the_steps": setting.str.startswith("twice-"),
        "any_setting": grids,
    }
    cases = digital & (table["peclet"] > MONOTONE_PECLET) if regime == "drift" else ~digital
    return table["ratio"][views[view] & cases & (table["scheme"] == scheme)]


def _ratio_numbers(table: pd.DataFrame, schemes: list[str]) -> dict[str, str]:
    """The range of each ratio, and whether MPDATA wins or loses every time."""
    found = {}
    for view, regime, scheme in itertools.product(VIEWS, REGIMES, schemes):
        ratios, key = _ratios(table, view, regime, scheme), f"{view}.{regime}.{scheme}"
        found[f"{key}.ratio"] = range_of(ratios)
        found[f"{key}.wins"] = yes_or_no(within(ratios, high=1))
        found[f"{key}.loses"] = yes_or_no(within(ratios, low=1))
    return found


def _oscillation_numbers(table: pd.DataFrame, heights: dict[str, float]) -> dict[str, str]:
    """On how many shared grids each scheme oscillates, and by what largest share of the payoff."""
    found = {}
    for scheme, rows in table[table["variant"] == GRIDS].groupby("scheme"):
        shares = rows["oscillation"] / rows["contract"].map(heights)
        sizes = shares[(shares > WIGGLE) & ~rows["blew_up"]]
        found[f"wavy.{scheme}"] = count((shares > WIGGLE) | rows["blew_up"])
        found[f"wavy.{scheme}.most"] = (
            two_digits(100 * sizes.max()) if len(sizes) else "0"
        ) + r"\%"
    return found


def _typeset(found: dict[str, str], legends: dict[str, str]) -> str:
    """The article's table: a row of the ratios in `found` for each scheme that has a legend."""
    rows = [
        [
            escape(legend),
            *(found.get(f"{key}.{scheme}.ratio", "1").replace(" to ", "--") for key in COLUMNS),
            found[f"wavy.{scheme}"],
        ]
        for scheme, legend in legends.items()
    ]
    above = (
        r"& \multicolumn{3}{c}{Corridor} & \multicolumn{2}{c}{Digital, strong wind} & Grids that"
        r"\\ \cmidrule(lr){2-4}\cmidrule(lr){5-6}"
    )
    header = [above, *COLUMNS.values(), "oscillate"]
    return tabular("lcccccc", header, rows)


def numbers(evidence: Evidence) -> dict[str, str]:
    """The ratios of errors, the oscillations, and the terms of the contest."""
    table, runs = evidence.table(SUMMARY), evidence.runs("rivals")
    varied = evidence.table(ENTRANTS).query("contest != 'entered'")
    legends = dict(zip(varied["scheme"], map(str, varied["legend"]), strict=True))
    heights = {run.point.name.split("_")[0]: float(run.payoff.max()) for run in runs}
    found = _ratio_numbers(evidence.table(RATIOS), [name for name in legends if name != OURS])
    found |= _oscillation_numbers(table, heights)
    found["table"] = _typeset(found, legends)
    for contract, rows in table.groupby("contract"):
        found[f"{contract}.peclet"] = f"{rows['peclet'].min():.2g} to {rows['peclet'].max():.2g}"
    strong = table.query("contract == 'digital' and peclet > @MONOTONE_PECLET")["peclet"]
    found["drift.peclet"] = f"{strong.min():g} to {strong.max():g}" if len(strong) else "none"
    found |= {f"cost.{run.point.scheme}": f"{per_cell_step(run.point)}" for run in runs}
    found["bound"] = f"{BOUND:g}"
    # A user's name for a scheme need not be one that LaTeX can use as a key.
    return {
        f"rivals.{key}": text
        for key, text in found.items()
        if re.fullmatch(r"[\w.-]+", key, re.ASCII)
    }
