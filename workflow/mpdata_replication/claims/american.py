"""The claims of the paper's appendix, on Table 1 and the American put."""

import math

import pandas as pd

from mpdata_replication.claims.findings import CANNOT_FAIL, PAPERS, Claim, Finding
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import Sweep, slope
from mpdata_replication.core.thresholds import Outcome, standard_errors, surely_within, within
from mpdata_replication.core.variations import (
    OTHER_GRIDS,
    OTHER_RANGES,
    OTHER_ROUNDINGS,
    OTHER_THRESHOLDS,
    Variation,
)
from mpdata_replication.core.words import count, extent, span
from mpdata_replication.replication import table1_layout as table1

# How many procedures were compared with the printed table before the one "as run" was settled on.
# The article reports it, since the more were tried, the less a match proves.
RECIPES = 28
TABLE_GRIDS = Variation(
    name="table-grids",
    choice="range",
    words="no grid finer than Table 1's",
    where="courant_requested >= 0.005",
)


def table_1(evidence: Evidence) -> Finding:
    """Claim 9: every cell agrees with the published one, to a unit in the last digit printed."""
    cells, leeway = evidence.table("tables/table1_comparison.csv"), evidence.thresholds.leeway
    groups, (equal, _) = table1.groups(cells), table1.equal_as_printed(cells)
    deepest = groups["prices"].query("spot == spot.min()")
    differing = cells[~cells["agrees"]].nlargest(1, "units_apart").itertuples()
    furthest = (f"{x.ours:.4f} against {table1.printed(x.column, x.published)}" for x in differing)
    return Finding(
        key="table",
        number=9,
        claim=f"Table 1, to a unit in the last digit ({equal} solver entries equal)",
        kind=PAPERS,
        where="Appendix, Table 1",
        published="Prices to three decimals, log₂E to one",
        measured="Computed {procedure}, {prices} prices and {errors} errors are equal as printed. "
        "So are {formulae} closed forms, which test no solver. The furthest entry is {furthest}. "
        "The procedure as run is inferred from the printed numbers.",
        checks={"every entry within a unit": within(cells["units_apart"], high=leeway)},
        notes={"the prices within a unit": within(groups["prices"]["units_apart"], high=leeway)},
        facts=table1.tally(cells)
        | {
            "equal": equal,
            "recipes": f"{RECIPES}",
            "procedure": evidence.settings["table1"]["procedure"].replace("-", " "),
            "furthest": next(furthest, "none"),
            "lowest_published": f"{deepest['published'].min():.3f}",
        },
        evidence=["tables/table1_comparison.csv", "tables/table1_sensitivity.csv"],
    )


def convergence(evidence: Evidence) -> Finding:
    """Claim 10, on Table 1's runs. It is in the measure E, which falls even if the error stalls."""
    mpdata, upwind = (evidence.orders("table1", name) for name in ("mpdata", "upwind"))
    keys = ["maturity", "spot", "courant_requested"]
    errors = evidence.rows("table1").pivot(index=keys, columns="scheme", values="error")
    worse = errors["upwind"] > errors["mpdata"]
    gap = mpdata["order_error"].mean() - upwind["order_error"].mean()
    # The puts share their grids and so their scatter, which a mean over them does not reduce.
    gap_error = math.hypot(*(standard_errors(fits, "error").mean() for fits in (mpdata, upwind)))
    margin = evidence.thresholds.margin
    return Finding(
        key="american",
        number=10,
        claim="The put's error measure E falls at first order or better, and upwind's is larger",
        kind=CANNOT_FAIL,
        where="Appendix, Results",
        published="A rate of at least 1 in Δx; upwind's is comparable",
        measured="Slope of E against BS93: MPDATA {mpdata}, upwind {upwind}; the means differ by "
        "{gap}. Upwind is worse in {worse} runs. An error that never falls gives E a slope of 1, "
        "so it too would pass the test.",
        checks={"E of first order or better": evidence.thresholds.at_least(1, mpdata, "error")},
        notes={
            "upwind worse in every run": worse.all(),
            f"mean slopes of E within {margin:g}": surely_within([gap], gap_error, -margin, margin),
        },
        facts={
            "mpdata": span(mpdata, "error"),
            "upwind": span(upwind, "error"),
            "worse": count(worse),
            "gap": f"{abs(gap):.2f} ± {gap_error:.2f}",
        },
        evidence=["errors/table1.csv", "figures/american.png"],
    )


def limits_the_rate(evidence: Evidence) -> Finding:
    """Claim 15, by the authors' procedure. If it holds, MPDATA loses its second order."""
    slowed: dict[str, dict[str, Outcome]] = {"as-run": {}, "as-described": {}}
    orders: dict[str, list[str]] = {"as-run": [], "as-described": []}
    rows = evidence.rows("table1_converged", "mpdata")
    for (procedure, maturity), puts in rows.groupby(["variant", "maturity"]):
        fits = evidence.fit(puts, Sweep("dx", ("spot",)))
        words = f"below second order at T = {maturity:g}, {procedure.replace('-', ' ')}"
        slowed[procedure][words] = evidence.thresholds.second_order(fits).opposite
        orders[procedure].append(f"{extent(fits['order_rms'])} at T = {maturity:g}")
    return Finding(
        key="exercise",
        number=15,
        claim="Early exercise limits the rate at which the put converges",
        kind=PAPERS,
        where="Appendix, Results",
        published="Inferred from the similar rates of MPDATA and upwind",
        measured="Against converged prices, the order of Table 1's puts as run is {as-run}. As "
        "described it is {as-described}.",
        checks=slowed["as-run"],
        notes=slowed["as-described"],
        facts={procedure: ", ".join(each) for procedure, each in orders.items()},
        evidence=["errors/table1_converged.csv", "figures/exercise_region.png"],
    )


def tends_to_the_formula(evidence: Evidence) -> Finding:
    """Claim 16. If the prices tended to the formula's, the distance would keep falling."""
    orders, distances = pd.Series(dtype=float), pd.Series(dtype=float)
    for maturity, rows in evidence.rows("limit").groupby("maturity"):
        finest = rows.nsmallest(2, "dx")
        orders[maturity] = slope(finest["dx"], finest["rms"])
        distances[maturity] = finest["rms"].iloc[0]
    table = evidence.table("tables/table1.csv").merge(evidence.table("reference/converged.csv"))
    off = table[["price", "bs93"]].sub(table["converged"], axis=0).abs().max()
    least = 1 - evidence.thresholds.margin
    return Finding(
        key="limit",
        number=16,
        claim="The put's prices converge to those of the BS93 formula",
        kind=PAPERS,
        where="Appendix, Results",
        published="As C falls; the formula is called approximate",
        measured="Over the three maturities, the RMS distance to BS93 on the finest grid is "
        "{stall}. Its order between the two finest grids is {order}. The error is the formula's: "
        "Table 1's prices are within {prices_off} of the true ones, and BS93 is up to "
        "{formula_off} off.",
        checks={
            f"first order at T = {maturity:g}": order >= least for maturity, order in orders.items()
        },
        facts={
            "stall": extent(distances, 3),
            "order": extent(orders),
            "prices_off": f"{math.ceil(1000 * off['price']) / 1000:.3f}",  # a bound, so rounded up
            "formula_off": f"{off['bs93']:.3f}",
        },
        evidence=["figures/american.png", "errors/limit.csv"],
    )


CLAIMS = [
    Claim(table_1, (*OTHER_ROUNDINGS, *OTHER_THRESHOLDS)),
    Claim(convergence, (*OTHER_ROUNDINGS, *OTHER_RANGES, *OTHER_THRESHOLDS)),
    Claim(limits_the_rate, (*OTHER_ROUNDINGS, *OTHER_RANGES, *OTHER_THRESHOLDS)),
    Claim(tends_to_the_formula, (*OTHER_GRIDS, TABLE_GRIDS, *OTHER_THRESHOLDS)),
]
