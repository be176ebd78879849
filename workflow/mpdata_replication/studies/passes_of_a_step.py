"""One step of the solver's kernel, for the pictures that take a step apart."""

from mpdata_pricing.arrays import Array
from mpdata_pricing.transport.edges import ZERO_GRADIENT
from mpdata_pricing.transport.line import Line
from mpdata_pricing.transport.scheme import Scheme


def stepped(before: Array, courant: float, diffusion: float, scheme: Scheme) -> Array:
    """The field one step later. With `UPWIND`, that is any scheme's field after its first pass."""
    edges = (ZERO_GRADIENT, ZERO_GRADIENT)
    line = Line(before, courant=courant, diffusion=diffusion, scheme=scheme, edges=edges)
    line.advance(1)
    return line.field
