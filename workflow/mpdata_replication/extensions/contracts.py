"""Three contracts with two factors, each on the grids of `price()` at rising levels."""

from collections.abc import Iterator
from typing import Any

from mpdata_pricing.transport.scheme import MPDATA
from mpdata_replication.config.sections import Settings, switched
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Study
from mpdata_replication.core.sweeps import cross


def _study(name: str, keys: Settings, **fields: Any) -> Study:
    """The study of the config's `extensions.NAME`, whose points have these further `fields`."""

    def points(settings: Settings) -> Iterator[Point]:
        section, levels = settings["extensions"][name], sorted(settings["extensions"]["levels"])
        case = section["contract"] | {"market": section["market"]} | fields
        cases = (Point(level=level, **case) for level in levels)
        return cross(name, cases, [switched("mpdata", MPDATA)], "mpdata_level{level}")

    return Study(
        name=name,
        section=f"extensions.{name}",
        keys=keys,
        points=points,
        target="extensions",
        needs_the_paper=False,
    )


HESTON_MARKET = {"spot": "positive", "rate": "number", "dividend": "number"}
HESTON_MARKET |= dict.fromkeys(("v0", "kappa", "theta", "xi"), "positive") | {"rho": "correlation"}
TWO_ASSETS = {
    "contract": {
        "payoff": "vanilla",
        "strikes": "non_negatives",
        "maturity": "positive",
        "underlying": {"enum": ["minimum", "maximum", "spread"]},
    },
    "market": {
        "spots": "two_positives",
        "rate": "number",
        "volatilities": "two_positives",
        "dividends": "two_numbers",
        "correlation": {"type": "number", "exclusiveMinimum": -1, "exclusiveMaximum": 1},
    },
}
STUDIES = [
    _study(
        "asian", {"contract": "contract", "market": "market"}, model="asian", underlying="average"
    ),
    _study("heston", {"contract": "contract", "market": HESTON_MARKET}, model="heston"),
    _study("two_assets", TWO_ASSETS, model="two-assets"),
]
