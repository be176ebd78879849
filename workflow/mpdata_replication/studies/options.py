"""Every mix of MPDATA's switches along the curves of Fig. 3 of the paper, and of the poster.

The paper does not list the mixes that it tried. Those with two passes and the three switches that
it names run on every curve. All other valid mixes run on one.
"""

import itertools
from collections.abc import Iterator

from mpdata_pricing.transport.scheme import MPDATA, OPTIONS, Scheme
from mpdata_replication import cases
from mpdata_replication.config.sections import NamedScheme, Settings, switched, values
from mpdata_replication.core.orders import Sweep
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Study
from mpdata_replication.core.sweeps import cross, grid_points
from mpdata_replication.core.variations import HALF_CELL
from mpdata_replication.replication import authors


def mixes(most_iterations: int) -> dict[str, NamedScheme]:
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
                name = "mpdata" if scheme == MPDATA else name
                found[name] = switched(name, scheme)
    return found


NAMED = {name: scheme for name, scheme in mixes(2).items() if not name.endswith("third")}


def points(settings: Settings) -> Iterator[Point]:
    """Every mix at the section's Courant number, and the named ones at Fig. 3's others."""
    section, case = settings["checks"]["options"], [cases.european(settings)]
    yield from grid_points("options", case, section, [*mixes(section["most_iterations"]).values()])
    others = [each for each in values(settings["fig3"]["courant"]) if each != section["courant"]]
    yield from grid_points("options", case, section | {"courant": others}, [*NAMED.values()])


ALONG_FIG_3 = [Sweep("lambda2", ("courant_requested",))]
STUDIES = [
    Study(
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
        sweeps=ALONG_FIG_3,
    ),
    Study(
        name="poster_options",
        points=lambda _: cross("poster_options", authors.grids(3), [*NAMED.values()]),
        may_blow_up=True,
        reruns=[HALF_CELL],
        sweeps=ALONG_FIG_3,
    ),
]
