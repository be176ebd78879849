"""The claims about MPDATA's accuracy and conservation that the paper makes without a figure."""

from mpdata_replication.claims.findings import CANNOT_FAIL, PAPERS, Claim, Finding
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import Sweep
from mpdata_replication.core.thresholds import all_of, within
from mpdata_replication.core.variations import OTHER_RANGES, OTHER_THRESHOLDS
from mpdata_replication.core.words import extent, span
from mpdata_replication.studies.space_order import LINEAR, PASSES, SOIL
from mpdata_replication.studies.time_order import order_of

CANCELLED = 0.1  # the share of the hybrid's error that may be left where terms are said to cancel
IMBALANCE = 1e-12  # the share of the field's sum that round-off may leave unaccounted for
SOIL_TOLERANCE = 1e-3  # of the inlet's concentration


def linear_payoff(evidence: Evidence) -> Finding:
    """Claim 5. The paper credits the pseudo-velocity, so upwind with it should cancel them too."""
    schemes = {"mpdata": "mpdata", "upwind": "upwind", "mixed": "upwind-centred"}
    left, fits = {}, {}
    for name, scheme in schemes.items():
        left[name] = evidence.rows("linear", scheme).nsmallest(1, "dx")["rms"].item()
        fits[name] = evidence.orders("linear", scheme)
    thresholds = evidence.thresholds
    share = CANCELLED * thresholds.leeway
    most = share * left["mixed"]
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
        checks={f"MPDATA leaves under {share:.0%} of the hybrid's error": left["mpdata"] < most},
        notes={
            "so does upwind with the pseudo-velocity": left["upwind"] < most,
            "MPDATA of second order, and the hybrid of first": all_of(
                thresholds.second_order(fits["mpdata"]), thresholds.first_order(fits["mixed"])
            ),
        },
        facts={f"{name}_left": f"{rms:.2g}" for name, rms in left.items()}
        | {f"{name}_order": span(fit) for name, fit in fits.items()},
        evidence=["errors/linear.csv"],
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
        evidence=["errors/fig2.csv", "errors/linear.csv"],
    )


def soil_column(evidence: Evidence) -> Finding:
    """Claim 8. The paper names no payoff, so the put's distance is reported but not judged."""
    rows = evidence.rows("soil").sort_values("dx")
    built, put = (rows[rows["variant"] == name]["max_error"].iloc[0] for name in ("inlet", "put"))
    orders = evidence.orders("soil").query("setting == 'variant=inlet'")
    tolerance = SOIL_TOLERANCE * evidence.thresholds.leeway
    return Finding(
        key="soil",
        number=8,
        claim="K = 1, σ² = 2, r = 0 gives the soil-column problem",
        kind=PAPERS,
        where="Analytical solution",
        published="Equivalent; no payoff is named",
        measured="It needs a payoff that the paper does not give, 1 + S below K. With that the "
        "error is at most {inlet}, and of order {rms}. The paper's put is off by {put}.",
        checks={f"within {tolerance:g} of the column's solution": built < tolerance},
        notes={"at second order": evidence.thresholds.second_order(orders)},
        facts={"inlet": f"{built:.1e}", "put": f"{put:.2f}", "rms": span(orders)},
        evidence=["errors/soil.csv"],
    )


def more_passes(evidence: Evidence) -> Finding:
    """Claim 13: the error with each number of passes, over that with one pass fewer."""
    rows = evidence.rows("passes")
    errors = rows.pivot(index="courant_requested", columns="scheme", values="rms")
    errors = errors[rows["scheme"].unique()]
    ratios = errors.iloc[:, 1:] / errors.iloc[:, :-1].to_numpy()
    further = evidence.orders("passes").query("scheme != '2-passes'")
    return Finding(
        key="passes",
        number=13,
        claim="More passes reduce the error, and keep the order",
        kind=PAPERS,
        where="MPDATA in a nutshell",
        published="Smaller errors, still of second order",
        measured="On {grids} grids a third pass multiplies the RMS error by {third}. Pass {most} "
        "multiplies it by {last}. With three or more the order is {order}.",
        checks={
            "a third pass lowers the error on every grid, and the order stays second": all_of(
                within(ratios.iloc[:, 0], high=1 - 1e-9), evidence.thresholds.second_order(further)
            )
        },
        facts={
            "grids": f"{len(errors)}",
            "most": f"{errors.shape[1] + 1}",
            "third": extent(ratios.iloc[:, 0]),
            "last": extent(ratios.iloc[:, -1]),
            "order": span(further),
        },
        evidence=["errors/passes.csv"],
    )


def basic_scheme(evidence: Evidence) -> Finding:
    """Claim 14. The paper says it of a given wind, so a smooth payoff in such a wind decides.

    That the pseudo-velocity costs an order in time is reported, but counts under claim 3 alone.
    """
    rows = evidence.rows("time_order", "basic").query("variant == 'constant'")
    whole = evidence.fit(rows[~rows["point"].str.endswith("_halved")], Sweep("dx"))
    space = evidence.orders("passes", "2-passes")
    constant, priced = (order_of(evidence, "basic", name) for name in ("constant", "start-of-step"))
    second_order = evidence.thresholds.second_order
    return Finding(
        key="basic",
        number=14,
        claim="Basic MPDATA, with no switch on, is second order",
        kind=PAPERS,
        where="MPDATA in a nutshell; Summary",
        published="Second order in time and space",
        measured="For a smooth payoff in a constant wind, the order is {whole} as Δx and Δt shrink "
        "together, and {constant} for the error from Δt alone. For the pricing equation it is "
        "{space} in space on the corridor, and {priced} in time, which counts under claim 3.",
        checks={"second order for a smooth payoff in a given wind": second_order(whole)},
        notes={
            "so is the error from the time step": second_order(constant),
            "second order in space on the corridor": second_order(space),
        },
        facts={
            "whole": span(whole),
            "space": span(space),
            "constant": span(constant),
            "priced": span(priced),
        },
        evidence=["errors/time_order.csv", "errors/time_order_changes.csv", "errors/passes.csv"],
    )


OTHER_READINGS = (*OTHER_RANGES, *OTHER_THRESHOLDS)
CLAIMS = [
    Claim(linear_payoff, (*LINEAR.reruns, *OTHER_READINGS)),
    Claim(conservation, (*LINEAR.reruns, *OTHER_THRESHOLDS)),
    Claim(soil_column, (*SOIL.reruns, *OTHER_READINGS)),
    Claim(more_passes, (*PASSES.reruns, *OTHER_READINGS)),
    Claim(basic_scheme, (*PASSES.reruns, *OTHER_READINGS)),
]
