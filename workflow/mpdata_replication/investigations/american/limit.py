"""What the put's prices tend to: each maturity of Table 1, on grids finer than the table's.

The errors are over the whole grid, so the table's five spots differ only in where the nodes lie.
One spot therefore stands for all, and a variation moves the nodes.
"""

from collections.abc import Iterator

from mpdata_replication.config.sections import Settings
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Study
from mpdata_replication.core.variations import OTHER_GRIDS
from mpdata_replication.replication.table1_procedure import one_put


def points(settings: Settings) -> Iterator[Point]:
    """MPDATA by the printed equations, at each maturity, on the grids of `checks.american`."""
    section, maturities = settings["checks"]["american"], settings["table1"]["maturities"]
    return one_put("limit", settings, section, schemes=["mpdata"], maturities=maturities)


STUDY = Study(name="limit", section="checks.american", points=points, reruns=OTHER_GRIDS)
