"""A scan of lambda^2 across the paper's bound, beside forward-time centred-space (FTCS)."""

from dataclasses import replace

from mpdata_replication import cases
from mpdata_replication.config.sections import ours
from mpdata_replication.core.study import Study
from mpdata_replication.core.sweeps import grid_points
from mpdata_replication.core.variations import OTHER_GRIDS, Variation

LONGER = Variation(
    name="longer",
    choice="range",
    words="a quarter of each C, and so 16 times the steps",
    rerun=lambda point: replace(point, courant=point.courant / 4),
)
STUDY = Study(
    name="stability",
    section="checks.stability",
    keys={"courant": "sweep", "lambda2": "fitted_sweep"},
    points=lambda settings: grid_points(
        "stability",
        [cases.european(settings)],
        settings["checks"]["stability"],
        ours(settings, "upwind", "mpdata", "ftcs"),
    ),
    may_blow_up=True,
    reruns=(*OTHER_GRIDS, LONGER),
    is_rerun=lambda point: point.scheme != "upwind",
)
