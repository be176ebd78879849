"""The two kinds of edge that the paper uses, by name, and which of them suits a payoff."""

from mpdata_pricing.arrays import Array
from mpdata_pricing.transport.edges import ZERO_GRADIENT, Edge, log_linear

EDGES = ("zero-gradient", "log-linear")


def default_edges(payoff: Array) -> str:
    """The edges that suit a payoff: "zero-gradient" if it is flat at both ends of the grid."""
    flat = payoff[0] == payoff[1] and payoff[-2] == payoff[-1]
    return "zero-gradient" if flat else "log-linear"


def edge_pair(edges: str, dx: float) -> tuple[Edge, Edge]:
    """The low and the high edge of the kind that `edges` names, for cells of size `dx`."""
    return log_linear(dx) if edges == "log-linear" else (ZERO_GRADIENT, ZERO_GRADIENT)
