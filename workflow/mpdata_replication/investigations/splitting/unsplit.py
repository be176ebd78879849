"""The paper's summary calls MPDATA's unsplit form superior to schemes that are split by dimension.

It is judged on two problems. An Asian option is the paper's own example in two dimensions: its
average is carried by a wind and does not diffuse. All schemes take the same cells and steps. But
its wind along ln S is weak, so it hardly tests splitting. The flow of `swirl.py` does.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from mpdata_pricing.finance.markets import BlackScholes, log_drift
from mpdata_replication.claims.findings import PAPERS, Claim, Finding, count, extent
from mpdata_replication.config.sections import Settings, values
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.points import Point
from mpdata_replication.core.regridding import on_grid
from mpdata_replication.core.study import Study
from mpdata_replication.core.sweeps import with_scheme
from mpdata_replication.core.tables import Table
from mpdata_replication.core.thresholds import ROUND_OFF
from mpdata_replication.core.variations import Variation
from mpdata_replication.latex import tabular, yes_or_no
from mpdata_replication.studies.contest.entrants import NAMES, OURS, THIRD_ORDER
from mpdata_replication.studies.contest.standings import (
    TWICE_THE_STEPS,
    range_of,
    two_digits,
)

SPLIT, VAN_LEER = "mpdata-split", "van-leer"
LABELS = NAMES | {SPLIT: f"split {NAMES[OURS]}"}
# Third-order MPDATA is not judged. It shows how much of MPDATA's error is dispersion.
SCHEMES = (OURS, SPLIT, VAN_LEER, THIRD_ORDER)
GRIDS = ("coarser", "finer")
REACH = 4  # deviations of ln S on either side of the spot
SWIRL = "tables/swirl.csv"


def _within_eq_15(point: Point, dx: float, reach: float) -> Point:
    """`point` on cells of `dx` out to `reach` deviations, with the fewest steps that eq. 15 allows.

    In two dimensions the Courant numbers of both directions count towards its bound of 1/2.
    """
    market = BlackScholes(**point.market)
    deviation = market.volatility * math.sqrt(point.maturity)
    factor = math.exp(reach * deviation)
    # The Courant numbers of one step as long as the option's life. The last node can lie a cell
    # beyond the domain.
    along_x = abs(log_drift(market)) * point.maturity / dx + (deviation / dx) ** 2
    along_y = factor * math.exp(dx) / dx
    point = replace(point, domain=[market.spot / factor, market.spot * factor])
    return on_grid(point, dx, math.ceil(2 * (along_x + along_y)))


def points(settings: Settings) -> Iterator[Point]:
    """A call and a put on the average, struck at the spot, for each volatility, grid and scheme.

    The two differ by a linear function, but a limiter treats their kinks differently.
    """
    section = settings["checks"]["unsplit"]
    grids = zip(GRIDS, sorted(section["cells_per_deviation"]), strict=True)
    cases = itertools.product(("call", "put"), values(section["volatility"]), grids)
    for payoff, volatility, (grid, cells) in cases:
        market = {"spot": section["strike"], "rate": section["rate"], "volatility": volatility}
        option = Point(
            study="unsplit",
            model="plain-asian",
            scheme=OURS,
            options=None,
            variant=grid,
            payoff=payoff,
            strikes=[section["strike"]],
            maturity=section["maturity"],
            underlying="average",
            market=market,
            edges="log-linear",
        )
        dx = volatility * math.sqrt(option.maturity) / cells
        ours = with_scheme(_within_eq_15(option, dx, REACH), OURS, settings)
        for scheme in SCHEMES:
            point = ours if scheme == SPLIT else with_scheme(ours, scheme, settings)
            name = f"{payoff}_{volatility:g}_{grid}_{scheme}"
            yield replace(point, scheme=scheme, name=name)


def _with_strike_moved(point: Point) -> Point:
    half_a_cell = point.market["spot"] * point.make_grid().dx / 2
    return replace(point, strikes=[point.strikes[0] + half_a_cell])


RERUNS = (
    Variation(
        name="strike-moved",
        choice="nodes",
        words="the strike moved by half a cell of the average",
        rerun=_with_strike_moved,
    ),
    TWICE_THE_STEPS,
    Variation(
        name="three-deviations",
        choice="domain",
        words="the domain cut from 4 deviations to 3",
        rerun=lambda point: _within_eq_15(point, point.make_grid().dx, 3),
    ),
)
ONE_GRID = [
    Variation(
        name=grid, choice="range", words=f"only the {grid} grid", where=f"variant == '{grid}'"
    )
    for grid in GRIDS
]
# These two were added with their outcome known, since the choice of payoff decides the verdict.
ONE_PAYOFF = [
    Variation(
        name=payoff,
        choice="range",
        words=f"only the {payoff}",
        where=f"point.str.startswith('{payoff}')",
    )
    for payoff in ("call", "put")
]


def _errors(evidence: Evidence, measure: str = "max_error") -> pd.DataFrame:
    """Each scheme's largest error or its error "at_the_spot", in a row for each case."""
    rows = evidence.rows("unsplit")
    rows = rows.assign(at_the_spot=(rows["price"] - rows["reference_price"]).abs())
    words = rows["point"].str.split("_")
    return rows.assign(payoff=words.str[0], volatility=words.str[1]).pivot(
        index=["payoff", "volatility", "variant"], columns="scheme", values=measure
    )


def _make_swirl(_: Evidence) -> list[pd.DataFrame]:
    from mpdata_replication.investigations.splitting import swirl  # Numba is slow to load

    return [swirl.table()]


def _swirl_ratios(runs: pd.DataFrame, prefix: str) -> pd.Series:
    """For the disc and the bell on each grid, the unsplit RMS error over a rival's least.

    The rival is the best of the `runs` whose scheme's name starts with `prefix`.
    """
    runs = runs[runs["shape"] != "constant"].set_index(["shape", "grid"])
    rivals = runs[runs["scheme"].str.startswith(prefix)]
    return runs[runs["scheme"] == OURS]["rms"] / rivals.groupby(["shape", "grid"])["rms"].min()


def unsplit_is_superior(evidence: Evidence) -> Finding:
    """Claim 17: unsplit MPDATA against split MPDATA and van Leer's limiter, on both problems."""
    errors, swirl = _errors(evidence), evidence.table(SWIRL)
    # A variation that keeps one grid of the Asian option keeps that grid of the swirl too.
    swirl = swirl[swirl["grid"].isin(evidence.rows("unsplit")["variant"])]
    over_split, over_van_leer = errors[OURS] / errors[SPLIT], errors[OURS] / errors[VAN_LEER]
    swirl_split, swirl_van_leer = _swirl_ratios(swirl, SPLIT), _swirl_ratios(swirl, VAN_LEER)
    criteria = {
        "on every Asian option, a smaller error than split MPDATA's": over_split,
        "and than van Leer's": over_van_leer,
        "in every swirl, a smaller error than the best split MPDATA's": swirl_split,
        "and than van Leer's best": swirl_van_leer,
    }
    return Finding(
        key="unsplit",
        number=17,
        claim="Unsplit MPDATA is superior to schemes split by dimension",
        kind=PAPERS,
        where="Summary",
        published="It is called superior, but no case is shown",
        measured="On Asian calls and puts its error is {over_split} times that of split MPDATA, "
        "and {over_van_leer} times that of van Leer's limiter, also split. In a swirling flow "
        "those ratios are {swirl_over_split} and {swirl_over_van_leer}, for each rival's best run.",
        checks={words: bool((ratios < 1).all()) for words, ratios in criteria.items()},
        facts={
            "over_split": extent(over_split),
            "over_van_leer": range_of(over_van_leer),
            "beats_split": count(over_split < 1),
            "beats_van_leer": count(over_van_leer < 1),
            "swirl_over_split": extent(swirl_split),
            "swirl_over_van_leer": extent(swirl_van_leer),
        },
    )


def _swirl_numbers(swirl: pd.DataFrame) -> dict[str, str]:
    """For each scheme at equal steps: the unsplit error over its own, and what it fails to keep."""
    equal = swirl[swirl["length"] == "equal"]
    found = {"cells": " and ".join(map(str, swirl["cells"].unique()))}
    for scheme, runs in equal.groupby("scheme"):
        ratios = _swirl_ratios(equal[equal["scheme"].isin([OURS, scheme])], str(scheme))
        constant = runs["shape"] == "constant"
        faults = {
            "distortion": runs["overshoot"][constant].max(),
            "overshoot": runs["overshoot"][~constant].max(),
            "sum_change": runs["sum_change"].max(),
        }
        found |= {f"{scheme}.{name}": f"{100 * size:.2g}" for name, size in faults.items()}
        found[f"{scheme}.keeps_all"] = yes_or_no(max(faults.values()) <= ROUND_OFF)
        if scheme != OURS:
            found |= {f"{scheme}.{shape}": extent(ratios[shape]) for shape in ("disc", "bell")}
    return {f"swirl.{key}": text for key, text in found.items()}


def numbers(evidence: Evidence) -> dict[str, str]:
    """The table of errors, and what the verdict does not rest on."""
    errors, at_the_spot = _errors(evidence), _errors(evidence, "at_the_spot")
    header = ["", r"$\sigma$", "grid", *(LABELS[scheme] for scheme in SCHEMES)]
    rows = [
        [payoff, volatility, grid, *map(two_digits, largest)]
        for payoff, volatility, grid, *largest in errors[list(SCHEMES)].reset_index().to_numpy()
    ]
    found = {
        "table": tabular("lllrrrr", header, rows),
        "courant": two_digits(evidence.rows("unsplit")["courant"].max()),  # along ln S
        "third_order_helps": yes_or_no((errors[THIRD_ORDER] < errors[OURS]).all()),
        "third_order_gain": range_of(errors[OURS] / errors[THIRD_ORDER]),
        "third_order_over_van_leer": range_of(errors[THIRD_ORDER] / errors[VAN_LEER]),
        "at_the_spot.beats_split": count(at_the_spot[OURS] < at_the_spot[SPLIT]),
        "at_the_spot.beats_van_leer": count(at_the_spot[OURS] < at_the_spot[VAN_LEER]),
    }
    for (payoff, cases), scheme in itertools.product(errors.groupby("payoff"), (SPLIT, VAN_LEER)):
        ratios = cases[OURS] / cases[scheme]
        found[f"{payoff}.{scheme}"] = range_of(ratios)
        found[f"{payoff}.{scheme}.wins"] = yes_or_no((ratios < 1).all())
        found[f"{payoff}.{scheme}.loses"] = yes_or_no((ratios > 1).all())
    swirl = _swirl_numbers(evidence.table(SWIRL))
    return {f"unsplit.{key}": text for key, text in found.items()} | swirl


STUDY = Study(
    name="unsplit",
    section="checks.unsplit",
    keys={
        "strike": "positive",
        "rate": "number",
        "maturity": "positive",
        "volatility": "sweep",
        "cells_per_deviation": "two_positives",
    },
    points=points,
    reruns=RERUNS,
    is_rerun=lambda point: point.scheme != THIRD_ORDER,
    tables=[
        Table(
            rule="swirl",
            caption="Unsplit MPDATA and split schemes in LeVeque's swirling flow.",
            make=_make_swirl,
            outputs=(SWIRL,),
            is_slow=True,
        )
    ],
    claims=[Claim(unsplit_is_superior, [*RERUNS, *ONE_GRID, *ONE_PAYOFF])],
    numbers=numbers,
    record=lambda evidence: evidence.errors_by_point("unsplit"),
)
