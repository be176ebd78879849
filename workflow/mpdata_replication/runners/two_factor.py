"""Run a two-factor model on one grid, and store its values beside an independent reference."""

from dataclasses import replace
from typing import Any

import numpy as np

from mpdata_pricing.finance.markets import Market, TwoAssets, TwoFactorMarket
from mpdata_pricing.pricing.price import default_tolerance
from mpdata_pricing.pricing.two_factor.model import PlaneModel
from mpdata_pricing.pricing.two_factor.quoting import make_model
from mpdata_replication.core.points import Point
from mpdata_replication.core.run_file import StoredRun
from mpdata_replication.runners.references import reference_price

# The error is measured at this many spots, over the middle half of the curve that `price()` shows.
# The number is odd, so that the market's own spot is the middle one.
CURVE_POINTS = 11


def model_of(point: Point) -> PlaneModel[Any]:
    """Return the model that `price()` would use for this point, at its default tolerance."""
    option, market = point.make_option(), point.make_market()
    assert isinstance(market, TwoFactorMarket)
    return make_model(option, market, default_tolerance(option, market))


def run(point: Point) -> StoredRun:
    """Run the point's refinement level, with no extrapolation.

    C and lambda^2 vary over the grid, so those of the cell face nearest to instability are stored.
    """
    model, option, market = model_of(point), point.make_option(), point.make_market()
    today, later = model.sample(point.level or 0).solution
    medium, dt = model.medium(today.x, today.y), later.time  # dt is a share of the maturity
    largest_wind = max(float(np.abs(wind).max()) for wind in medium.wind)
    largest_diffusion = max(float(diffusion.max()) for diffusion in medium.diffusion)
    spots = model.spot * np.exp(model.curve_half_width() / 2 * np.linspace(-1, 1, CURVE_POINTS))
    return StoredRun(
        point=point,
        courant=dt * largest_wind,
        lambda2=1 / (2 * dt * largest_diffusion),
        dx=float(today.x[1] - today.x[0]),
        dt=dt * point.maturity,
        cells=today.psi.size,
        steps=round(1 / dt),
        spot_index=CURVE_POINTS // 2,
        spots=spots,
        values=model.value(today, spots, np.array(model.factor)),
        reference=np.array([reference_price(option, _at_spot(market, spot)) for spot in spots]),
    )


def _at_spot(market: Market, spot: float) -> Market:
    """Return the market with its (first) spot moved."""
    if isinstance(market, TwoAssets):
        return replace(market, spots=(spot, market.spots[1]))
    return replace(market, spot=spot)
