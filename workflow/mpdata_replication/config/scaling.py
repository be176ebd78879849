"""`grids: scaled`: Courant numbers that give another market about the paper's numbers of steps.

A grid has T u^2 / (C^2 lambda^2 sigma^2) steps, where u is the drift. So they stay the same if C
goes as |u| sqrt(T) / sigma.
"""

import math
from statistics import geometric_mean
from typing import Any

from mpdata_pricing.finance.markets import BlackScholes, log_drift
from mpdata_pricing.solver.grid import ZERO_DRIFT
from mpdata_replication.config.sections import Settings, published, section_of

# The sections whose `courant` sizes a grid in each case's market.
SECTIONS = {"european": ("fig1", "fig2", "fig3", "checks.rivals"), "american": ("table1",)}


def drift_in_deviations(market: Settings, maturity: float) -> float:
    """How far the drift moves ln S by `maturity`, in its standard deviations; 0 if not at all."""
    with_a_spot: Settings = {"spot": 1} | market
    drift, volatility = abs(log_drift(BlackScholes(**with_a_spot))), market["volatility"]
    return drift * math.sqrt(maturity) / volatility if drift > ZERO_DRIFT * volatility**2 else 0.0


def scale_grids(settings: Settings) -> None:
    """Multiply the Courant numbers, if asked to. The settings then hold them "as-given"."""
    if settings["grids"] != "scaled":
        return
    settings["grids"] = "as-given"
    maturities = {
        "european": [settings["european"]["contract"]["maturity"]],
        "american": settings["table1"]["maturities"],
    }
    for case, sections in SECTIONS.items():
        paper = published()["cases"][case]
        own = drift_in_deviations(settings[case]["market"], geometric_mean(maturities[case]))
        theirs = drift_in_deviations(paper["market"], geometric_mean(paper["maturities"]))
        factor = float(f"{own / theirs:.2g}")  # two digits keep the runs' names short
        if factor not in (0, 1):  # no Courant number can size a grid without a drift
            for section in (section_of(settings, name) for name in sections):
                section["courant"] = _times(section["courant"], factor)


def _times(sweep: Any, factor: float) -> Any:
    """A number, a list or a range of powers of two, multiplied by `factor`."""
    if isinstance(sweep, dict):
        return sweep | {end: sweep[end] + math.log2(factor) for end in ("log2_from", "log2_to")}
    if isinstance(sweep, list):
        return [_times(each, factor) for each in sweep]
    return float(f"{sweep * factor:.12g}")
