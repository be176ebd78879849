"""Every valid mix of MPDATA's options, along one curve of Fig. 3."""

import itertools
from collections.abc import Iterator

from mpdata_pricing.transport.scheme import MPDATA, OPTIONS, Scheme
from mpdata_replication.analysis.evidence import Evidence
from mpdata_replication.analysis.findings import Finding
from mpdata_replication.analysis.orders import Sweep
from mpdata_replication.config.sweeps import (
    Settings,
    grid_points,
)
from mpdata_replication.runs.points import Point
from mpdata_replication.studies.study import Study


def points(settings: Settings) -> Iterator[Point]:
    """Each mix on each grid. The paper's own keeps its name."""
    section = settings["checks"]["options"]
    mixes = {}
    for iterations in range(2, section["most_iterations"] + 1):
        for switches in itertools.product((False, True), repeat=len(OPTIONS)):
            chosen = dict(zip(OPTIONS, switches, strict=True))
            if iterations == 2 or not chosen["infinite_gauge"]:
                scheme = Scheme(iterations=iterations, **chosen)
                words = [option.split("_")[0] for option in OPTIONS if chosen[option]]
                name = "-".join([str(iterations), "passes", *words])
                mixes["mpdata" if scheme == MPDATA else name] = scheme
    return grid_points("options", settings["european"], section, mixes)


def best_options(evidence: Evidence) -> Finding:
    """Every valid mix of options along one curve of Fig. 3."""
    fitted = evidence.orders("options").set_index("scheme")
    orders, mixes = fitted["order_rms"], evidence.rows("options")["scheme"].nunique()
    theirs = orders.get("mpdata", 0.0)
    rivals = orders[orders.index.str.startswith("2-passes") | (orders.index == "mpdata")]
    plain = rivals[~rivals.index.str.contains("third")]
    return Finding(
        key="options",
        number=6,
        claim="The chosen options converge fastest in time",
        where="Results",
        published="Highest rate observed",
        measured="RMS order {theirs} (E: {theirs_error}), rank {rank} of {mixes} mixes, of which "
        "{unstable} blow up. Best: {best} (E: {best_error}), {best_name}. With two passes: "
        "{best_two}. Among two passes without third-order terms, the paper's has rank "
        "{plain_rank}.",
        checks={"within 0.01 of the best mix's RMS order": theirs >= orders.max() - 0.01},
        facts={
            "theirs": f"{theirs:.2f}",
            "theirs_error": f"{fitted['order_error'].get('mpdata', 0.0):.2f}",
            "rank": f"{(orders > theirs).sum() + 1}",
            "plain_rank": f"{(plain > theirs).sum() + 1}",
            "mixes": f"{mixes}",
            "unstable": f"{mixes - len(orders)}",
            "best": f"{orders.max():.2f}",
            "best_error": f"{fitted['order_error'][orders.idxmax()]:.2f}",
            "best_name": _in_words(orders.idxmax()),
            "best_two": f"{rivals.max():.2f}",
            "best_two_name": _in_words(rivals.idxmax()),
        },
    )


def _in_words(mix: str) -> str:
    words = {
        "nonoscillatory": "non-oscillatory",
        "infinite": "infinite gauge",
        "divergent": "divergent flow",
        "third": "third-order terms",
    }
    if mix == "mpdata":
        return "the paper's"
    passes, _, *options = mix.split("-")
    return ", ".join([f"{passes} passes", *(words[option] for option in options)])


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
    sweeps=[Sweep("lambda2")],
    claims=[best_options],
)
