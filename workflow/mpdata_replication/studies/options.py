"""Whether the paper's choice of MPDATA's switches converges fastest along the curves of Fig. 3.

The paper does not list the mixes that it tried. The claim is judged among those with two passes and
the three switches that it names, on every curve. All other valid mixes run on one curve.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from mpdata_pricing.transport.scheme import MPDATA, OPTIONS, Scheme
from mpdata_replication.claims.findings import PAPERS, Claim, Finding, span
from mpdata_replication.config.sections import Settings, values
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import Sweep
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Study
from mpdata_replication.core.sweeps import grid_points
from mpdata_replication.core.thresholds import Outcome, standard_errors, surely_within
from mpdata_replication.core.variations import HALF_CELL, OTHER_RANGES
from mpdata_replication.latex import measured


def mixes(most_iterations: int) -> dict[str, Scheme]:
    """Every valid scheme of two passes or more, under its name.

    The name has the passes and the first word of each switch that is on. The paper's is "mpdata".
    """
    found = {}
    for iterations in range(2, most_iterations + 1):
        for switches in itertools.product((False, True), repeat=len(OPTIONS)):
            chosen = dict(zip(OPTIONS, switches, strict=True))
            if iterations == 2 or not chosen["infinite_gauge"]:
                scheme = Scheme(iterations=iterations, **chosen)
                words = [option.split("_")[0] for option in OPTIONS if chosen[option]]
                name = "-".join([str(iterations), "passes", *words])
                found["mpdata" if scheme == MPDATA else name] = scheme
    return found


# The mixes that the claim is judged among.
NAMED = {name: scheme for name, scheme in mixes(2).items() if not scheme.third_order_terms}


def points(settings: Settings) -> Iterator[Point]:
    """Every mix at the section's Courant number, and the named ones at Fig. 3's others."""
    section, case = settings["checks"]["options"], settings["european"]
    yield from grid_points("options", case, section, mixes(section["most_iterations"]))
    others = [each for each in values(settings["fig3"]["courant"]) if each != section["courant"]]
    yield from grid_points("options", case, section | {"courant": others}, NAMED)


def _leads(fits: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """How far the paper's mix leads each other mix in order on one curve, and the lead's error."""
    fits = fits.set_index("scheme")
    orders, errors = fits["order_rms"], standard_errors(fits)
    others = fits.index != "mpdata"
    leads = orders.get("mpdata", -math.inf) - orders[others]  # a mix that blew up has no order
    return leads, np.hypot(errors[others], errors.get("mpdata", 0.0))


def _leads_them_all(fits: pd.DataFrame) -> Outcome:
    return surely_within(*_leads(fits), low=0)


def best_switches(evidence: Evidence) -> Finding:
    """Claim 6: on each curve of Fig. 3 every other mix of the named switches converges slower."""
    fits = evidence.orders("options")
    fits = fits[fits["scheme"].isin(NAMED)]
    checks = {
        f"ahead of every other mix at C = {setting.partition('=')[2]}": _leads_them_all(curve)
        for setting, curve in fits.groupby("setting")
    }
    others = fits[fits["scheme"] != "mpdata"]
    runners_up = others.loc[others.groupby("setting")["order_rms"].idxmax()]
    return Finding(
        key="options",
        number=6,
        claim="The paper's choice of switches converges fastest in Fig. 3",
        kind=PAPERS,
        where="Results",
        published="The highest rate observed; the mixes tried are not listed",
        measured="Over the figure's curves its RMS order is {theirs}, and that of the best other "
        "two-pass mix of the three switches {runner_up}. A lead of less than its standard error "
        "decides nothing.",
        checks=checks,
        facts={"theirs": span(fits[fits["scheme"] == "mpdata"]), "runner_up": span(runners_up)},
    )


def numbers(evidence: Evidence) -> dict[str, str]:
    """How the paper's mix fares among all of them, on the curve that they all run on."""
    courant = evidence.settings["checks"]["options"]["courant"]
    fits = evidence.orders("options").query(f"setting == 'courant_requested={courant}'")
    two_passes = fits[fits["scheme"].isin(mixes(2))]
    best = two_passes.nlargest(1, "order_rms")
    tried = evidence.rows("options")["scheme"].nunique()
    leads, errors = _leads(fits)
    return {
        "options.mixes": f"{tried}",
        "options.unstable": f"{tried - len(fits)}",
        "options.ahead": f"{(leads < -errors).sum()}",
        "options.own": measured(span(fits[fits["scheme"] == "mpdata"])),
        "options.best_two": measured(span(best)),
        "options.best_two_name": best["scheme"].item(),
    }


STUDY = Study(
    name="options",
    section="checks.options",
    keys={
        "most_iterations": {"type": "integer", "minimum": 2, "maximum": 10},
        "courant": "positive",
        "lambda2": "fitted_sweep",
    },
    points=points,
    may_blow_up=True,
    reruns=[HALF_CELL],
    is_rerun=lambda point: point.scheme in NAMED,
    sweeps=[Sweep("lambda2", ("courant_requested",))],
    claims=[Claim(best_switches, (HALF_CELL, *OTHER_RANGES))],
    numbers=numbers,
)
