"""The work of a step, in operations on floating-point numbers: a count, so that it never varies.

Each sum, product, quotient, absolute value, comparison or choice counts as one, and what depends
on the grid alone is taken as computed beforehand. A processor's vector units are not allowed for.
A scheme in a file states its own count, as `OPERATIONS`.
"""

from mpdata_pricing.transport.scheme import Scheme
from mpdata_replication.config.scheme_files import describe
from mpdata_replication.core.points import Point, path_of

UPWIND_PASS = 10  # the ratio A 4, the Courant number 2, the flux 2, the update 2
CORRECTIVE_PASS = 12  # |C| - C^2 3, A 4, their product 1, the flux 2, the update 2
GAUGE_PASS = 8  # |C| - C^2 3, the difference 1, the flux 2, the update 2
DIVERGENT_FLOW = 6
THIRD_ORDER_TERMS = 14
LIMITER = 29  # the bounds 10, the room 2, the flows in and out 6, the shares 6, the cut 5
MONOTONE_PASS = 17  # the wanted flux 5, the limiter 10, the update 2


def per_cell_step(point: Point) -> int:
    """The operations of the point's scheme, for one cell and one step.

    On an Asian option each of the two directions counts as a line, and cross terms are left out.
    """
    directions = 2 if point.underlying == "average" else 1
    return directions * _on_a_line(point)


def _on_a_line(point: Point) -> int:
    if path := path_of(point):
        return describe(path).operations
    scheme = Scheme(**point.options or {})
    if scheme.monotone:
        return UPWIND_PASS + MONOTONE_PASS
    corrective = (
        (GAUGE_PASS if scheme.infinite_gauge else CORRECTIVE_PASS)
        + DIVERGENT_FLOW * scheme.divergent_flow
        + THIRD_ORDER_TERMS * scheme.third_order_terms
        + LIMITER * scheme.nonoscillatory
    )
    return UPWIND_PASS + (scheme.iterations - 1) * corrective
