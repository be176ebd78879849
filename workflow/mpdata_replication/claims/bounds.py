"""The claims that solutions stay in bounds: stable, non-negative and free of oscillation."""

import pandas as pd

from mpdata_pricing.solver.grid import STABLE_LAMBDA2
from mpdata_replication.checks.oscillation import worst_placements
from mpdata_replication.checks.stability import bound
from mpdata_replication.claims.findings import PAPERS, Claim, Finding
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.thresholds import ROUND_OFF
from mpdata_replication.core.variations import LAST_STEP, OTHER_GRIDS, OTHER_THRESHOLDS, Variation
from mpdata_replication.core.words import count
from mpdata_replication.payoffs import BUTTERFLY_HEIGHT
from mpdata_replication.studies import monotonicity, stability

FAILURE = 10  # a run fails if its error is this many times that at the scan's largest lambda^2
RATIO_TOLERANCE = 0.25  # on "twice as strict", which the scan resolves only to a tenth
NODE_ON_THE_STRIKE = Variation(
    name="node-on-strike",
    choice="nodes",
    words="only the grids that have a node on the strike",
    where=f"case != '{monotonicity.MOVED}'",
)
SMALL_COURANT = Variation(
    name="small-courant",
    choice="range",
    words="no C above the paper's largest",
    where="courant_requested <= 0.04",
)


def _limit_of(evidence: Evidence, scheme: str) -> tuple[float, float]:
    """The largest lambda^2 at which a run of the scheme fails, and the next one in the scan."""
    rows = evidence.rows("stability", scheme).sort_values("lambda2_requested")
    sound = rows.groupby("courant_requested")["rms"].transform("last")
    failed = rows["blew_up"] | (rows["rms"] > FAILURE * evidence.thresholds.leeway * sound)
    return bound(rows["lambda2_requested"], failed)


def stable_from_two(evidence: Evidence) -> Finding:
    """Claim 4, at Courant numbers like the paper's own, for which it offers the approximation."""
    (fails, holds), ftcs = _limit_of(evidence, "mpdata"), _limit_of(evidence, "ftcs")
    # Only a scan of C shows where the approximation ends, and `monotonicity` makes one.
    blown = evidence.rows("monotonicity").query("blew_up and lambda2_requested >= @STABLE_LAMBDA2")
    caveat = " This holds only for small C: a run with λ² ≥ 2 blows up at C = {blown_from}."
    tolerance = RATIO_TOLERANCE * evidence.thresholds.leeway
    return Finding(
        key="stability",
        number=4,
        claim="The scheme is stable for λ² ≳ 2",
        kind=PAPERS,
        where="Eq. 16",
        published="An approximation to eq. 15, twice as strict as the bound of FTCS",
        measured="At the paper's values of C, MPDATA fails at λ² = {mpdata_fails} and holds from "
        "{mpdata_holds}. FTCS fails at {ftcs_fails} and holds from {ftcs_holds}."
        + (caveat if len(blown) else ""),
        checks={"no failure from λ² = 2 up": holds <= STABLE_LAMBDA2},
        notes={
            "a failure between 1.5 and 2": 1.5 <= fails < STABLE_LAMBDA2,
            f"2 ± {tolerance:g} times the bound of FTCS": abs(holds / ftcs[1] - 2) <= tolerance,
        },
        facts={
            "mpdata_fails": f"{fails:g}",
            "mpdata_holds": f"{holds:g}",
            "ftcs_fails": f"{ftcs[0]:g}",
            "ftcs_holds": f"{ftcs[1]:g}",
            "blown_from": f"{blown['courant_requested'].min():g}",
        },
        evidence=["errors/stability.csv", "figures/monotonicity.png"],
    )


def _judged_grids(evidence: Evidence) -> pd.DataFrame:
    every_step = evidence.looks_at_every_step(usually=True)
    return worst_placements(evidence.rows("monotonicity_worst" if every_step else "monotonicity"))


def positive_and_monotone(evidence: Evidence) -> Finding:
    """Claim 11, on the grids where eq. 15 holds for any field. It joins two promises."""
    inside = _judged_grids(evidence).query("inside")
    sets = {
        "corridor": inside.query("variant != 'butterfly'"),
        "butterfly": inside.query("variant == 'butterfly'"),
        "figures": pd.concat(evidence.rows(study, "mpdata") for study in ("fig1", "fig2", "fig3")),
    }
    heights = dict.fromkeys(sets, evidence.runs("fig1")[0].payoff.max())
    heights["butterfly"] = BUTTERFLY_HEIGHT
    shares = {name: rows["oscillation"] / heights[name] for name, rows in sets.items()}
    wavy = {name: share > evidence.thresholds.wiggle for name, share in shares.items()}
    negative = {"inside": inside["lowest"], "figures": sets["figures"]["lowest"]}
    negative = {name: lowest < -ROUND_OFF for name, lowest in negative.items()}
    return Finding(
        key="monotone",
        number=11,
        claim="Solutions are non-negative and free of oscillation",
        kind=PAPERS,
        where="Introduction; Summary",
        published="Positive definite by design; no spurious oscillations",
        measured="At the worst step and placement of the nodes, {inside_negative} grids within "
        "eq. 15 go negative. The corridor oscillates on {corridor_wavy}, by at most "
        "{corridor_most} of the payoff, and a narrow butterfly on {butterfly_wavy}, by up to "
        "{butterfly_most}. Of the final solutions of Figs. 1–3, with the switches as stated, "
        "{figures_negative} are negative and {figures_wavy} oscillate.",
        checks={
            "no value is negative": not negative["inside"].any(),
            "no solution oscillates": not (wavy["corridor"].any() or wavy["butterfly"].any()),
        },
        notes={
            "the corridor does not oscillate": not wavy["corridor"].any(),
            "in Figs. 1–3, no value is negative": not negative["figures"].any(),
            "and no solution oscillates": not wavy["figures"].any(),
        },
        facts={f"{name}_negative": count(flags) for name, flags in negative.items()}
        | {f"{name}_wavy": count(flags) for name, flags in wavy.items()}
        | {f"{name}_most": f"{100 * max(each, default=0):.2g}%" for name, each in shares.items()},
        evidence=[
            "figures/monotonicity.png",
            "figures/limiter.png",
            "errors/monotonicity_worst.csv",
        ],
    )


def equation_15(evidence: Evidence) -> Finding:
    """Claim 12: no run blows up on a grid where eq. 15 holds for any field."""
    grids = _judged_grids(evidence)
    inside, outside = grids["blew_up"][grids["inside"]], grids["blew_up"][~grids["inside"]]
    return Finding(
        key="bound",
        number=12,
        claim="No run blows up if it keeps to the paper's stability condition",
        kind=PAPERS,
        where="Eq. 15",
        published="The Courant number of the wind and the pseudo-velocity must stay under 1/2",
        measured="C + 1/λ² ≤ ½ ensures the condition. Runs blow up on {inside} such grids, and "
        "on {outside} others.",
        checks={"no blow-up within eq. 15": not inside.any()},
        facts={"inside": count(inside), "outside": count(outside)},
        evidence=["figures/monotonicity.png", "errors/monotonicity_worst.csv"],
    )


CLAIMS = [
    Claim(stable_from_two, (*stability.STUDY.reruns, *OTHER_THRESHOLDS)),
    Claim(
        positive_and_monotone,
        (NODE_ON_THE_STRIKE, *OTHER_GRIDS, SMALL_COURANT, LAST_STEP, *OTHER_THRESHOLDS),
    ),
    Claim(equation_15, (NODE_ON_THE_STRIKE, SMALL_COURANT)),
]
