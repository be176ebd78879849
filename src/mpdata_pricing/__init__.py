"""Derivative pricing as a transport problem, solved with MPDATA (after Arabas & Farhat)."""

from mpdata_pricing.finance.markets import (
    BlackScholes,
    Dividend,
    Heston,
    LocalVolatility,
    Merton,
    TwoAssets,
)
from mpdata_pricing.finance.options import Average, Barrier, Maximum, Minimum, Option, Spread
from mpdata_pricing.finance.payoffs import Call, Corridor, Digital, Put
from mpdata_pricing.pricing.price import price
from mpdata_pricing.pricing.solve import solve
from mpdata_pricing.transport.scheme import MPDATA, UPWIND, Scheme

__all__ = [
    "MPDATA",
    "UPWIND",
    "Average",
    "Barrier",
    "BlackScholes",
    "Call",
    "Corridor",
    "Digital",
    "Dividend",
    "Heston",
    "LocalVolatility",
    "Maximum",
    "Merton",
    "Minimum",
    "Option",
    "Put",
    "Scheme",
    "Spread",
    "TwoAssets",
    "price",
    "solve",
]
