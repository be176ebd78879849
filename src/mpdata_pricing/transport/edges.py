"""Open edges. Each is a pair of weights that continues the last two differences outwards."""

import math

Edge = tuple[float, float]

ZERO_GRADIENT: Edge = (0.0, 0.0)


def geometric(ratio: float) -> Edge:
    """An edge beyond which each difference is `ratio` times the one before."""
    return (ratio, 0.0)


def log_linear(dx: float) -> tuple[Edge, Edge]:
    """Both edges of a grid in x, for a field that goes on linearly in exp(x)."""
    return geometric(math.exp(-dx)), geometric(math.exp(dx))


def parabolic(beyond: float, edge: float, second: float, third: float) -> Edge:
    """An edge that continues the parabola through three cells at these positions."""
    bend = (beyond - second) / (edge - third)
    return (beyond - edge) * (1 + bend) / (edge - second), -(beyond - edge) * bend / (
        second - third
    )
