"""Basic MPDATA, with no switch on, and with more and more passes, along one curve of Fig. 2."""

from mpdata_pricing.transport.scheme import Scheme
from mpdata_replication import cases
from mpdata_replication.checks import space_order
from mpdata_replication.config.sections import switched
from mpdata_replication.core.variations import LAMBDA2_DOUBLED, OTHER_GRIDS

STUDY = space_order.study(
    "passes",
    cases=lambda settings: [cases.european(settings)],
    schemes=lambda settings: [
        switched(f"{count}-passes", Scheme(iterations=count))
        for count in range(2, settings["checks"]["passes"]["most_iterations"] + 1)
    ],
    keys={"most_iterations": {"type": "integer", "minimum": 3, "maximum": 10}},
    reruns=(*OTHER_GRIDS, LAMBDA2_DOUBLED),
)
