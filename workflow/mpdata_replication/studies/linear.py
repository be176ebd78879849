"""A forward, by both of the paper's schemes, and by upwind advection with centred diffusion."""

from mpdata_replication import cases
from mpdata_replication.checks import space_order
from mpdata_replication.config.sections import ours
from mpdata_replication.core.variations import NARROWER, OTHER_GRIDS

STUDY = space_order.study(
    "linear",
    cases=lambda settings: [cases.forward(settings)],
    schemes=lambda settings: ours(settings, "upwind", "mpdata", "upwind-centred"),
    keys={"strike": "non_negative"},
    # A wider domain would reach below the strike, where a forward is negative.
    reruns=(*OTHER_GRIDS, NARROWER),
)
