"""A forward at a zero rate keeps its payoff, so all of its error comes from sigma."""

from collections.abc import Iterator

from mpdata_replication.claims.findings import CANNOT_FAIL, PAPERS, Claim, Finding, span
from mpdata_replication.config.sections import Settings, named
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import Sweep
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Study
from mpdata_replication.core.sweeps import grid_points
from mpdata_replication.core.thresholds import all_of, within
from mpdata_replication.core.variations import (
    NARROWER,
    OTHER_GRIDS,
    OTHER_RANGES,
    OTHER_THRESHOLDS,
)

IMBALANCE = 1e-12  # of the total: room for round-off over thousands of steps
CANCELLED = 0.1  # the terms have cancelled if no more than this share of the mixed scheme's is left
# A wider domain would reach below the strike, where a forward is negative.
RERUNS = (*OTHER_GRIDS, NARROWER)


def points(settings: Settings) -> Iterator[Point]:
    """Both of the paper's schemes, and upwind advection with centred diffusion."""
    section, case = settings["checks"]["linear"], settings["european"]
    schemes = named(settings, "upwind", "mpdata") | {"upwind-centred": None}
    contract: Settings = {"payoff": "forward", "strikes": [section["strike"]]}
    market = case["market"] | {"rate": 0.0}
    return grid_points(
        "linear", case, section, schemes, market=market, edges="log-linear", **contract
    )


def linear_payoff(evidence: Evidence) -> Finding:
    """Claim 5. The paper credits the pseudo-velocity, so upwind with it should cancel them too."""
    schemes = {"mpdata": "mpdata", "upwind": "upwind", "mixed": "upwind-centred"}
    left, fits = {}, {}
    for name, scheme in schemes.items():
        left[name] = evidence.rows("linear", scheme).nsmallest(1, "dx")["rms"].item()
        fits[name] = evidence.orders("linear", scheme)
    thresholds = evidence.thresholds
    share = CANCELLED * thresholds.leeway
    return Finding(
        key="linear",
        number=5,
        claim="The σ terms cancel for a linear payoff",
        kind=PAPERS,
        where="Numerical solution procedure",
        published="They cancel, unlike in a hybrid of upwind advection and centred diffusion",
        measured="They cancel to leading order. MPDATA leaves an RMS error of {mpdata_left}, at "
        "order {mpdata_order}, and upwind with the pseudo-velocity {upwind_left}, at order "
        "{upwind_order}. The hybrid leaves {mixed_left}, at order {mixed_order}.",
        checks={
            f"MPDATA leaves under {share:.0%} of the hybrid's error": (
                left["mpdata"] < share * left["mixed"]
            ),
            "so does upwind with the pseudo-velocity": left["upwind"] < share * left["mixed"],
            "MPDATA of second order, and the hybrid of first": all_of(
                thresholds.second_order(fits["mpdata"]), thresholds.first_order(fits["mixed"])
            ),
        },
        facts={f"{name}_left": f"{rms:.2g}" for name, rms in left.items()}
        | {f"{name}_order": span(fit) for name, fit in fits.items()},
    )


def conservation(evidence: Evidence) -> Finding:
    """Claim 7: the sum of the field changes only by what flows through the edges."""
    runs = [run for study in ("fig1", "fig2", "linear") for run in evidence.runs(study)]
    changes, imbalances = [], []
    for run in (run for run in runs if run.point.options):
        total = run.terminal.sum()
        changes.append(abs(run.values.sum() - total) / total)
        imbalances.append(abs(run.values.sum() - total - run.inflow) / total)
    allowed = IMBALANCE * evidence.thresholds.leeway
    return Finding(
        key="conservation",
        number=7,
        claim="The scheme is conservative",
        kind=CANNOT_FAIL,
        where="Eq. 8; Summary",
        published="The sum of the field is conserved",
        measured="In {runs} runs the sum of the field changes by up to {change}. Any scheme "
        "written in fluxes owes such a change to its edges alone, so this only checks our solver.",
        checks={
            f"the edges account for the change, to {allowed:g} of the sum": within(
                imbalances, high=allowed
            )
        },
        facts={"runs": f"{len(changes)}", "change": f"{max(changes):.1%}"},
    )


STUDY = Study(
    name="linear",
    section="checks.linear",
    keys={"strike": "non_negative", "courant": "fitted_sweep", "lambda2": "positive"},
    points=points,
    sweeps=[Sweep("dx")],
    reruns=RERUNS,
    claims=[
        Claim(linear_payoff, (*RERUNS, *OTHER_RANGES, *OTHER_THRESHOLDS)),
        Claim(conservation, (*RERUNS, *OTHER_THRESHOLDS)),
    ],
)
