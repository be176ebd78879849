"""The terms of MPDATA at one face or cell, shared by the solvers in one and two dimensions.

`left` and `right` are the field on either side of a face. Equation numbers alone are those of
Arabas & Farhat; the other papers are cited through PyMPDATA's documentation. In the infinite gauge
each value in a denominator counts as 1, and the antidiffusive Courant number is itself the flux.
"""

import numpy as np

from mpdata_pricing.transport.compilation import fused, jitable

EPSILON = 1e-15  # keeps a ratio defined where the field vanishes
NEGLIGIBLE = 1e-100  # products of values this small would be denormal, which is slow
ROUNDING_MARGIN = 1 + 2.0**-50  # keeps a limited cell inside its bounds to the last bit


@jitable
def larger(a: float, b: float) -> float:
    """`max`, in the form that compiles to one vector instruction. A NaN in `b` is kept."""
    return a if a > b else b


@jitable
def smaller(a: float, b: float) -> float:
    """`min`, in the form that compiles to one vector instruction. A NaN in `b` is kept."""
    return a if a < b else b


@jitable
def largest(a: float, b: float, c: float) -> float:
    """The largest of three values."""
    return larger(larger(a, b), c)


@jitable
def smallest(a: float, b: float, c: float) -> float:
    """The smallest of three values."""
    return smaller(smaller(a, b), c)


@jitable
def upwind(courant: float, left: float, right: float) -> float:
    """The one of two values that the flow comes from. A test of the sign bit needs no compare."""
    return right if np.signbit(courant) else left


@jitable
def flushed(value: float) -> float:
    """Zero in place of a negligible value."""
    return 0.0 if abs(value) < NEGLIGIBLE else value


@jitable
def donor_cell_flux(left: float, right: float, courant: float) -> float:
    """Flux through a face, taken from the upwind cell (eq. 11)."""
    return courant * upwind(courant, left, right)


@jitable
def relative_difference(behind: float, ahead: float) -> float:
    """The ratio A of eq. 13: half the difference of two values, over their mean."""
    return (ahead - behind) / (ahead + (behind + EPSILON))


@jitable
def with_diffusion(courant: float, behind: float, ahead: float, diffusion: float) -> float:
    """`courant` plus the pseudo-velocity of eq. 8, for the diffusion number |nu| dt / dx^2."""
    return fused(-2.0 * diffusion, relative_difference(behind, ahead), courant)


@jitable
def upwind_diffusion(courant: float) -> float:
    """|C| - C^2: twice the diffusion number that an upwind pass adds, and eq. 12 takes back."""
    return fused(-courant, courant, abs(courant))


@jitable
def divergent_flow_term(divergence: float, divergent: float) -> float:
    """The term for a flow that spreads, per unit of -C (Smolarkiewicz & Margolin 1998, eq. 30).

    The `divergence` is summed over the face's two cells; `divergent` is 1, or 0 to leave it out.
    """
    return 0.25 * divergent * divergence


@jitable
def cross_term(sideways: float) -> float:
    """The term for flow across the face, per unit of -C (Smolarkiewicz 1984, eq. 13).

    `sideways` is the other direction's Courant number times its ratio A.
    """
    return 0.5 * sideways


@jitable
def antidiffusive_courant(
    courant: float, left: float, right: float, divergence: float, divergent: float, sideways: float
) -> float:
    """The Courant number of a corrective pass: eq. 12, and the two terms above."""
    drift = divergent_flow_term(divergence, divergent) + cross_term(sideways)
    return upwind_diffusion(courant) * relative_difference(left, right) - courant * drift


@jitable
def gauge_flux(
    courant: float, left: float, right: float, divergence: float, divergent: float, sideways: float
) -> float:
    """The same in the infinite gauge, with the half that all three terms share taken outside."""
    drift = fused(divergent_flow_term(divergence, divergent), left + right, sideways)
    return 0.5 * fused(upwind_diffusion(courant), right - left, -courant * drift)


@jitable
def third_order_term(
    courant: float, far_left: float, left: float, right: float, far_right: float, gauge: bool
) -> float:
    """The term that cancels the leading dispersive error (Margolin & Smolarkiewicz 1998)."""
    total = 4.0 if gauge else far_right + right + left + far_left + EPSILON
    weight = (3.0 * courant * abs(courant) - 2.0 * courant * courant * courant - courant) / 6.0
    return weight * 2.0 * (far_right - right - left + far_left) / total


@jitable
def third_order_cross_term(courant: float, across: float, twist: float, total: float) -> float:
    """Its partner in two dimensions; `twist` is the mixed difference of cells of sum `total`."""
    return across * (abs(courant) - 2.0 * courant * courant) * twist / total


@jitable
def inflow(west: float, east: float) -> float:
    """What enters a cell, given the fluxes at its two faces. Swap them for what leaves."""
    return larger(west, 0.0) - smaller(east, 0.0)


@jitable
def admissible_share(room: float, flux: float) -> float:
    """How many times `flux` fits into a cell's `room` (Smolarkiewicz & Grabowski 1990)."""
    return room / fused(flux, ROUNDING_MARGIN, EPSILON)


@jitable
def limited(
    courant: float, left_gives: float, left_takes: float, right_gives: float, right_takes: float
) -> float:
    """A corrective Courant number, cut to the shares that its two cells admit."""
    rightward, leftward = smaller(left_gives, right_takes), smaller(left_takes, right_gives)
    return courant * smaller(1.0, upwind(courant, rightward, leftward))


@jitable
def extrapolated(weights: tuple[float, float], edge: float, second: float, third: float) -> float:
    """The value one cell beyond an edge, from the three inside it; never below zero."""
    return larger(0.0, edge + weights[0] * (edge - second) + weights[1] * (second - third))
