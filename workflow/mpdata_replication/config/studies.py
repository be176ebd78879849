"""Which solver runs each study makes."""

import hashlib
import itertools
import math
import re
from collections.abc import Callable, Iterator
from dataclasses import asdict, replace
from typing import Any

from mpdata_pricing.transport.scheme import MPDATA, OPTIONS, Scheme
from mpdata_replication.config.settings import Settings
from mpdata_replication.runs import soil_column
from mpdata_replication.runs.points import Point

Study = Callable[[Settings], Iterator[Point]]

# Other readings of what the paper leaves unsaid about Table 1, one change each.
VARIANTS: dict[str, dict[str, Any]] = {
    "zero-gradient-edges": {"edges": "zero-gradient"},
    "steps-rounded-down": {"rounding": "down"},
    "dx-kept": {"rounding": "keep-dx"},
    "exercise-before-step": {"constraint": "before-step"},
    "exercise-at-old-time": {"constraint": "old-time"},
    "third-order-terms": {"options": asdict(replace(MPDATA, third_order_terms=True))},
}


def values(sweep: Any) -> list[float]:
    """The numbers of a sweep."""
    if not isinstance(sweep, dict):
        return sweep if isinstance(sweep, list) else [sweep]
    start, count = sweep["log2_from"], sweep["count"]
    step = (sweep["log2_to"] - start) / max(1, count - 1)
    return [2 ** (start + i * step) for i in range(count)]


def size(section: Settings) -> int:
    """How many points a section's sweeps make, counted without listing them."""
    keys = ("schemes", "maturities", "spots", "courant", "lambda2")
    sweeps = [section[key] for key in keys if isinstance(section.get(key), dict | list)]
    return math.prod(sweep["count"] if isinstance(sweep, dict) else len(sweep) for sweep in sweeps)


def _slug(name: str) -> str:
    """A name that is safe in a path, and distinct for distinct names."""
    safe = re.sub("[^a-z0-9]+", "-", name.lower()).strip("-")
    return (
        name
        if safe == name
        else f"{safe}-{hashlib.sha256(name.encode()).hexdigest()[:6]}".lstrip("-")
    )


def _points(
    study: str,
    case: Settings,
    sweeps: Settings,
    schemes: dict[str, Scheme | None],
    label: str = "",
    **fields: Any,
) -> Iterator[Point]:
    """One point for each scheme, Courant number and lambda^2."""
    shared = {key: case[key] for key in ("market", "domain", "edges")} | case["contract"] | fields
    grids = itertools.product(values(sweeps["courant"]), values(sweeps["lambda2"]))
    for (name, scheme), (courant, lambda2) in itertools.product(schemes.items(), grids):
        yield Point(
            study=study,
            name=f"{_slug(name)}{label}_C{courant:g}_L{lambda2:g}",
            scheme=name,
            options=asdict(scheme) if scheme else None,
            courant=courant,
            lambda2=lambda2,
            **shared,
        )


def _schemes(settings: Settings, *names: str) -> dict[str, Scheme | None]:
    return {name: Scheme(**settings["schemes"][name]) for name in names}


def _figure(study: str) -> Study:
    def points(settings: Settings) -> Iterator[Point]:
        section = settings[study]
        names = section.get("schemes") or [section["scheme"]]
        return _points(study, settings["european"], section, _schemes(settings, *names))

    return points


def _puts(study: str, settings: Settings, section: Settings) -> Iterator[Point]:
    case, schemes = settings["american"], _schemes(settings, *section["schemes"])
    for maturity, spot in itertools.product(section["maturities"], section["spots"]):
        contract = {"maturity": maturity, "exercise": "american"}
        market = case["market"] | {"spot": spot}
        label = f"_T{maturity:g}_S{spot:g}"
        yield from _points(study, case, section, schemes, label, market=market, **contract)


def _table1(settings: Settings) -> Iterator[Point]:
    return _puts("table1", settings, settings["table1"])


def _time_only(settings: Settings) -> Iterator[Point]:
    """Halving C while doubling lambda^2 keeps dx and halves dt."""
    section, case = settings["checks"]["time_only"], settings["european"]
    schemes = _schemes(settings, "upwind", "mpdata")
    grid = next(_points("time_only", case, section, schemes)).make_grid()
    for factor in (2**halving for halving in range(section["halvings"] + 1)):
        sweeps = {"courant": abs(grid.courant) / factor, "lambda2": grid.lambda2 * factor}
        yield from _points("time_only", case, sweeps, schemes)


def _stability(settings: Settings) -> Iterator[Point]:
    schemes = _schemes(settings, "upwind", "mpdata") | {"ftcs": None}
    return _points("stability", settings["european"], settings["checks"]["stability"], schemes)


def _linear(settings: Settings) -> Iterator[Point]:
    """A forward at a zero rate keeps its payoff, so all of its error comes from sigma."""
    section, case = settings["checks"]["linear"], settings["european"]
    schemes = _schemes(settings, "upwind", "mpdata") | {"upwind-centred": None}
    contract: Settings = {
        "payoff": "forward",
        "strikes": [section["strike"]],
        "edges": "log-linear",
    }
    market = case["market"] | {"rate": 0.0}
    return _points("linear", case, section, schemes, market=market, **contract)


def _options(settings: Settings) -> Iterator[Point]:
    section = settings["checks"]["options"]
    mixes: dict[str, Scheme | None] = {}
    for iterations in range(2, section["most_iterations"] + 1):
        for switches in itertools.product((False, True), repeat=len(OPTIONS)):
            chosen = dict(zip(OPTIONS, switches, strict=True))
            if iterations == 2 or not chosen["infinite_gauge"]:
                scheme = Scheme(iterations=iterations, **chosen)
                words = [option.split("_")[0] for option in OPTIONS if chosen[option]]
                name = "-".join([str(iterations), "passes", *words])
                mixes["mpdata" if scheme == MPDATA else name] = scheme
    return _points("options", settings["european"], section, mixes)


def _soil(settings: Settings) -> Iterator[Point]:
    section, schemes = settings["checks"]["soil"], _schemes(settings, "mpdata")
    case = {"market": soil_column.MARKET, "domain": section["domain"], "edges": "log-linear"}
    for payoff in ("inlet", "put"):
        contract = {
            "contract": {"payoff": payoff, "strikes": [1.0], "maturity": section["maturity"]}
        }
        yield from _points("soil", case | contract, section, schemes, f"_{payoff}", variant=payoff)


def _american(settings: Settings) -> Iterator[Point]:
    section = settings["checks"]["american"]
    one = {"maturities": [section["maturity"]], "spots": [section["spot"]]}
    return _puts("american", settings, settings["table1"] | section | one)


def _sensitivity(settings: Settings) -> Iterator[Point]:
    table = list(_puts("sensitivity", settings, settings["table1"] | {"schemes": ["mpdata"]}))
    for variant, point in itertools.product(settings["checks"]["sensitivity"]["variants"], table):
        yield replace(point, name=f"{variant}_{point.name}", variant=variant, **VARIANTS[variant])


def _extension(study: str, **fields: str) -> Study:
    def points(settings: Settings) -> Iterator[Point]:
        case = settings["extensions"][study]
        for level in sorted(settings["extensions"]["levels"]):
            yield Point(
                study=study,
                name=f"mpdata_level{level}",
                scheme="mpdata",
                options=asdict(MPDATA),
                market=case["market"],
                level=level,
                **case["contract"] | fields,
            )

    return points


PAPER: dict[str, Study] = {
    "fig1": _figure("fig1"),
    "fig2": _figure("fig2"),
    "fig3": _figure("fig3"),
    "table1": _table1,
}
CHECKS: dict[str, Study] = {
    "time_only": _time_only,
    "stability": _stability,
    "linear": _linear,
    "options": _options,
    "soil": _soil,
    "american": _american,
    "sensitivity": _sensitivity,
}
EXTENSIONS: dict[str, Study] = {
    "asian": _extension("asian", underlying="average"),
    "heston": _extension("heston"),
    "two_assets": _extension("two_assets"),
}
