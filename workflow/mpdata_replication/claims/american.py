"""The claims of the appendix."""

from mpdata_replication.analysis.table1 import error_columns
from mpdata_replication.claims.evidence import Evidence, Finding, order_facts, within


def table_1(evidence: Evidence) -> Finding:
    """Every cell, to the digits printed."""
    cells = evidence.cells.assign(gap=lambda table: table["ours"] - table["published"])
    errors = error_columns(cells.pivot(index=["maturity", "spot"], columns="column", values="ours"))
    groups = {
        "formulae": cells[cells["column"].isin(["bs93", "european"])],
        "prices": cells[cells["column"] == "price"],
        "errors": cells[cells["column"].isin(errors)],
    }
    deepest = groups["prices"].query("spot == spot.min()")
    return Finding(
        key="table",
        claim="9. Table 1, cell by cell",
        where="Appendix, Table 1",
        published="Prices to three decimals, log₂E to one",
        measured="Equal as printed: {formulae} closed forms, {prices} prices, {errors} errors. "
        "Prices differ by up to {price_gap}; our log₂E is from {below} below to {above} above.",
        checks={
            "closed forms equal": groups["formulae"]["agrees"].all(),
            "prices equal": groups["prices"]["agrees"].all(),
            "log₂E equal": groups["errors"]["agrees"].all(),
        },
        facts={name: f"{group['agrees'].sum()} of {len(group)}" for name, group in groups.items()}
        | {
            "price_gap": f"{groups['prices']['gap'].abs().max():.3f}",
            "below": f"{-groups['errors']['gap'].min():.2f}",
            "above": f"{groups['errors']['gap'].max():.2f}",
            "lowest_published": f"{deepest['published'].min():.3f}",
        },
    )


def convergence(evidence: Evidence) -> Finding:
    """Towards Bjerksund-Stensland, as the paper says, and towards the converged price."""
    mpdata, upwind = (evidence.orders("table1", name) for name in ("mpdata", "upwind"))
    keys = ["maturity", "spot", "courant_requested"]
    errors = evidence.rows("table1").pivot(index=keys, columns="scheme", values="error")
    worse = errors["upwind"] > errors["mpdata"]
    rate_gap = abs(mpdata["order_error"].mean() - upwind["order_error"].mean())
    finest = {
        study: evidence.rows(study, "mpdata").sort_values("dx").iloc[0]
        for study in ("american", "american_converged")
    }
    return Finding(
        key="american",
        claim="10. American prices converge to BS93 at first order or better; upwind is worse, "
        "at a like rate",
        where="Appendix, Results",
        published="Order ≥ 1 in Δx",
        measured="Table 1, slope of E: MPDATA {mpdata_error}, upwind {upwind_error}; RMS order "
        "{mpdata_rms} and {upwind_rms}. Upwind is worse in {worse}. On {grids} grids the RMS "
        "distance to BS93 stalls at {stall}; to the converged price it falls at order "
        "{converged_mpdata_rms} (upwind {converged_upwind_rms}).",
        checks={
            "slope of E ≥ 1": within(mpdata["order_error"], 1),
            "RMS order to BS93 ≥ 1": within(evidence.orders("american", "mpdata")["order_rms"], 1),
            "upwind always worse": worse.all(),
            "mean slopes of E within 0.5": rate_gap <= 0.5,
        },
        facts=order_facts(evidence, "table1")
        | order_facts(evidence, "american", "bs_")
        | order_facts(evidence, "american_converged", "converged_")
        | {
            "worse": f"{worse.sum()} of {len(worse)}",
            "grids": f"{len(evidence.rows('american', 'mpdata'))}",
            "stall": f"{finest['american']['rms']:.2g}",
            "stall_most": f"{finest['american']['max_error']:.2g}",
            "finest": f"{finest['american_converged']['rms']:.1e}",
        },
    )
