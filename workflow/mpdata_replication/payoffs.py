"""The payoffs that a point can name. To add one, write a function of its strikes, and list it."""

import inspect
import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import ndtr

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance import payoffs as library
from mpdata_pricing.finance.closed_forms import black_scholes
from mpdata_pricing.finance.markets import BlackScholes, log_drift
from mpdata_pricing.finance.payoffs import Call, Digital, Payoff, Put

BUTTERFLY_HEIGHT = 10.0
# What a staircase pays above each of its strikes in turn. The amounts are uneven, so that each grid
# meets treads of several heights.
RISERS = (5.0, 20.0, 2.0, 13.0, 10.0)
STEP_HEIGHT, STEP_WIDTH = 50.0, 0.3  # of the smooth step, which is then much like the corridor


@dataclass(frozen=True)
class Priced:
    """What is `paid` at each price, and its exact `value(maturity, market, spots)` if European."""

    paid: Payoff
    value: Callable[[float, BlackScholes, Array], Array]

    def __call__(self, prices: Array) -> Array:
        return np.asarray(self.paid(prices))


def portfolio(paid: Payoff, *holdings: tuple[float, Payoff]) -> Priced:
    """A payoff that is worth these `holdings`, each an amount of one of the library's payoffs.

    What is `paid` is given apart, since their sum would leave round-off where it should be level.
    """

    def value(maturity: float, market: BlackScholes, spots: Array) -> Array:
        parts = [amount * black_scholes(held, maturity, market, spots) for amount, held in holdings]
        return np.sum(parts, axis=0)

    return Priced(paid, value)


def call_spread(lower: float, upper: float) -> Priced:
    """A call bought at the lower strike and one sold at the upper: a corridor that rises."""
    if lower >= upper:
        raise ValueError(f"the lower strike ({lower:g}) must be below the upper one ({upper:g})")
    return portfolio(
        lambda prices: np.clip(prices - lower, 0.0, upper - lower),
        (1, Call(lower)),
        (-1, Call(upper)),
    )


def butterfly(peak: float) -> Priced:
    """A tent that is only a cell or two wide on coarse grids."""
    return portfolio(
        lambda prices: np.maximum(0.0, BUTTERFLY_HEIGHT - np.abs(prices - peak)),
        (1, Call(peak - BUTTERFLY_HEIGHT)),
        (-2, Call(peak)),
        (1, Call(peak + BUTTERFLY_HEIGHT)),
    )


def staircase(*strikes: float) -> Priced:
    """A digital at each of the `strikes`."""
    held = [(amount, Digital(strike)) for amount, strike in zip(itertools.cycle(RISERS), strikes)]
    return portfolio(lambda prices: np.sum([size * each(prices) for size, each in held], 0), *held)


def inlet(strike: float) -> Priced:
    """Pays 1 + S / K below the strike K, nothing above it, and the mean of the two at it."""
    return portfolio(
        lambda prices: (1 + prices / strike) * np.heaviside(strike - prices, 0.5),
        (2, Digital(0)),
        (-2, Digital(strike)),
        (-1 / strike, Put(strike)),
    )


def smooth_step(middle: float, shoulder: float | None = None) -> Priced:
    """A normal distribution function of ln S, which falls. Its `shoulder` is a deviation higher."""
    width = math.log(shoulder / middle) if shoulder else STEP_WIDTH

    def value(maturity: float, market: BlackScholes, spots: Array) -> Array:
        """The drift moves the step, and diffusion widens it."""
        moved = spots * math.exp(log_drift(market) * maturity)
        widened = math.sqrt(width**2 + market.volatility**2 * maturity)
        discount = math.exp(-market.rate * maturity)
        return discount * (STEP_HEIGHT * ndtr(np.log(middle / moved) / widened))

    return Priced(lambda prices: STEP_HEIGHT * ndtr(np.log(middle / prices) / width), value)


# A config can name these.
PAYOFFS: dict[str, Callable[..., Payoff]] = library.PAYOFFS | {"call-spread": call_spread}
# These are shaped for our own checks.
_ALL: dict[str, Callable[..., Payoff]] = PAYOFFS | {
    "butterfly": butterfly,
    "staircase": staircase,
    "inlet": inlet,
    "smooth-step": smooth_step,
}
_signature = cache(inspect.signature)  # a plan asks for it at each of thousands of points


def make_payoff(name: str, strikes: Sequence[float]) -> Payoff:
    """The payoff of this name, with these strikes."""
    if name in library.PAYOFFS or name not in _ALL:
        return library.make_payoff(name, strikes)
    try:
        _signature(_ALL[name]).bind(*strikes)
    except TypeError:
        wanted = ", ".join(_signature(_ALL[name]).parameters)
        raise ValueError(f"strikes={list(strikes)}: a {name} takes [{wanted}]") from None
    return _ALL[name](*strikes)
