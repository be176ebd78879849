"""The claim that MPDATA, being unsplit, is superior to schemes that are split by dimension."""

import pandas as pd

from mpdata_replication.claims.findings import PAPERS, Claim, Finding
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.variations import Variation
from mpdata_replication.core.words import extent, range_of
from mpdata_replication.investigations.splitting.unsplit import (
    GRIDS,
    RERUNS,
    SPLIT,
    SWIRL,
    VAN_LEER,
)

ONE_GRID = [
    Variation(name=x, choice="range", words=f"only the {x} grid", where=f"variant == '{x}'")
    for x in GRIDS
]
# These two were added with their outcome known: the call and the put rank the schemes differently.
ONE_PAYOFF = [
    Variation(name=x, choice="range", words=f"only the {x}", where=f"payoff == '{x}'")
    for x in ("call", "put")
]


def _swirl_ratios(runs: pd.DataFrame, prefix: str) -> pd.Series:
    """For the disc and the bell on each grid, the unsplit RMS error over a rival's least.

    The rival is the best of the `runs` whose scheme's name starts with `prefix`.
    """
    runs = runs[runs["shape"] != "constant"].set_index(["shape", "grid"])
    rivals = runs[runs["scheme"].str.startswith(prefix)].groupby(["shape", "grid"])
    return runs[runs["scheme"] == "mpdata"]["rms"] / rivals["rms"].min()


def unsplit_is_superior(evidence: Evidence) -> Finding:
    """Claim 17, in the swirl. The Asian option's wind along ln S is too weak to test splitting."""
    rows, swirl = evidence.rows("unsplit"), evidence.table(SWIRL)
    # A variation that keeps one grid of the Asian option keeps that grid of the swirl too.
    swirl = swirl[swirl["grid"].isin(rows["variant"])]
    errors = rows.pivot(index="case", columns="scheme", values="max_error")
    asian = {rival: errors["mpdata"] / errors[rival] for rival in (SPLIT, VAN_LEER)}
    swirled = {rival: _swirl_ratios(swirl, rival) for rival in (SPLIT, VAN_LEER)}
    constant = swirl.query("shape == 'constant' and length == 'equal'").groupby("scheme")
    return Finding(
        key="unsplit",
        number=17,
        claim="Unsplit MPDATA is superior to schemes split by dimension",
        kind=PAPERS,
        where="Summary",
        published="It is called superior, but no case is shown",
        measured="In a swirling flow its error is {swirl_van_leer} times that of van Leer's "
        "limiter, split, and {swirl_split} times that of split MPDATA, for each rival's best run. "
        "It keeps a constant field, which plainly split MPDATA distorts by {distortion}. On Asian "
        "calls and puts the two ratios are {asian_van_leer} and {asian_split}.",
        checks={
            "ahead of split van Leer in every swirl": (swirled[VAN_LEER] < 1).all(),
            "ahead of the best split MPDATA in every swirl": (swirled[SPLIT] < 1).all(),
        },
        notes={
            "ahead of split van Leer on every Asian option": (asian[VAN_LEER] < 1).all(),
            "and of split MPDATA": (asian[SPLIT] < 1).all(),
        },
        facts={
            "asian_split": extent(asian[SPLIT]),
            "asian_van_leer": range_of(asian[VAN_LEER]),
            "swirl_split": extent(swirled[SPLIT]),
            "swirl_van_leer": extent(swirled[VAN_LEER]),
            "distortion": f"{100 * constant['overshoot'].max()[SPLIT]:.2g}%",
        },
        evidence=[SWIRL, "errors/unsplit.csv"],
    )


CLAIMS = [Claim(unsplit_is_superior, [*RERUNS, *ONE_GRID, *ONE_PAYOFF])]
