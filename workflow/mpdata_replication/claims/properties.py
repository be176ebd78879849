"""The claims about what the scheme preserves and what the equation is equivalent to."""

import pandas as pd

from mpdata_pricing.pricing.grid import STABLE_LAMBDA2
from mpdata_replication.claims.evidence import Evidence, Finding, span, within

ROUND_OFF = 1e-12
FAILURE = 10  # times the error at the scan's largest lambda^2


def _stable_from(rows: pd.DataFrame) -> tuple[float, float]:
    """The largest lambda^2 that fails (0 if none does), and the next one up (or infinity)."""
    rows = rows.sort_values("lambda2")
    failed = rows["blew_up"] | (rows["rms"] > FAILURE * rows["rms"].iloc[-1])
    worst = max(rows["lambda2"][failed], default=0.0)
    return worst, min(rows["lambda2"][rows["lambda2"] > worst], default=float("inf"))


def stability(evidence: Evidence) -> Finding:
    """A scan across the bound, beside forward-time centred-space."""
    schemes = ("mpdata", "upwind", "ftcs")
    scans = {scheme: evidence.rows("stability", scheme) for scheme in schemes}
    edges = {scheme: _stable_from(rows) for scheme, rows in scans.items()}
    (fails, holds), ftcs = edges["mpdata"], edges["ftcs"][1]
    facts = {}
    for scheme, rows in scans.items():
        at_bound = rows["rms"].iloc[(rows["lambda2"] - STABLE_LAMBDA2).abs().argmin()]
        facts[f"{scheme}_fails"], facts[f"{scheme}_holds"] = (f"{x:g}" for x in edges[scheme])
        facts[f"{scheme}_rms"] = f"{at_bound:.2g}"
    return Finding(
        key="stability",
        claim="4. The scheme is stable for λ² ≳ 2",
        where="Eq. 16",
        published="λ² ≳ 2, twice the bound of FTCS",
        measured="MPDATA fails at λ² = {mpdata_fails} and holds from {mpdata_holds}; FTCS fails at "
        "{ftcs_fails} and holds from {ftcs_holds}.",
        checks={
            "no failure from 2 up": holds <= STABLE_LAMBDA2,
            "a failure between 1.5 and 2": 1.5 <= fails < STABLE_LAMBDA2,
            "1.75 to 2.25 times FTCS's bound": 1.75 <= holds / ftcs <= 2.25,
        },
        facts=facts,
    )


def linear_payoff(evidence: Evidence) -> Finding:
    """A forward at a zero rate, whose whole error is what is left of the sigma terms."""
    schemes = {"mpdata": "mpdata", "mixed": "upwind-centred"}
    finest = {
        name: evidence.rows("linear", scheme).sort_values("dx")["rms"].iloc[0]
        for name, scheme in schemes.items()
    }
    size = max(run.payoff.max() for run in evidence.runs["linear"])
    facts = {f"{name}_left": f"{rms:.2g}" for name, rms in finest.items()}
    for name, scheme in schemes.items():
        for measure in ("rms", "error"):
            facts[f"{name}_{measure}"] = span(evidence.orders("linear", scheme)[f"order_{measure}"])
    return Finding(
        key="linear",
        claim="5. The σ terms cancel for a linear payoff",
        where="Numerical solution procedure",
        published="They cancel, unlike with upwind advection and centred diffusion",
        measured="RMS residue {mpdata_left} at order {mpdata_rms} (E: {mpdata_error}); for the "
        "mixed scheme, {mixed_left} at order {mixed_rms} (E: {mixed_error}).",
        checks={
            "under a tenth of the mixed scheme's": finest["mpdata"] < finest["mixed"] / 10,
            "zero to round-off": finest["mpdata"] < ROUND_OFF * size,
        },
        facts=facts | {"ratio": f"{finest['mixed'] / max(finest['mpdata'], ROUND_OFF):.0f}"},
    )


def conservation(evidence: Evidence) -> Finding:
    """The budget of the total, in runs with little and with much flow through the edges."""
    runs = [run for study in ("fig1", "fig2", "linear") for run in evidence.runs[study]]
    changes, imbalances = [], []
    for run in (run for run in runs if run.point.options):
        total = run.terminal.sum()
        changes.append(abs(run.values.sum() - total) / total)
        imbalances.append(abs(run.values.sum() - total - run.inflow) / total)
    return Finding(
        key="conservation",
        claim="7. The total changes only by the flux through the edges",
        where="Eq. 8; Summary",
        published="Conservative",
        measured="In {runs} runs the total changes by up to {change}, and the edge flux "
        "accounts for it to {imbalance} of the total.",
        checks={f"imbalance under {ROUND_OFF:g}": within(imbalances, high=ROUND_OFF)},
        facts={
            "runs": f"{len(changes)}",
            "change": f"{max(changes):.1%}",
            # Round-off differs between processors, so only its size is given.
            "imbalance": f"{max(imbalances):.0e}",
        },
    )


def soil_column(evidence: Evidence) -> Finding:
    """The solver at K = 1, sigma^2 = 2, r = 0 against the column's analytical solution."""
    rows = evidence.rows("soil").sort_values("dx")
    inlet, put = (rows[rows["variant"] == name]["max_error"].iloc[0] for name in ("inlet", "put"))
    orders = evidence.orders("soil").query("setting == 'variant=inlet'")
    return Finding(
        key="soil",
        claim="8. K = 1, σ² = 2, r = 0 gives the soil-column problem",
        where="Analytical solution",
        published="Equivalent; no payoff is named",
        measured="With the payoff 1 + S below K: error up to {inlet}, at RMS order {rms} "
        "(E: {error}). The put's payoff is off by up to {put}.",
        checks={
            "within 0.001 of the column's solution": inlet < 1e-3,
            "RMS order ≥ 1.8": within(orders["order_rms"], 1.8),
        },
        facts={
            "inlet": f"{inlet:.1e}",
            "put": f"{put:.2f}",
            "rms": span(orders["order_rms"]),
            "error": span(orders["order_error"]),
        },
    )
