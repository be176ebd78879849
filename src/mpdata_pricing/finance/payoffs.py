"""What a contract pays, as a function of an array of prices."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.validation import called, finite, non_negative, one_of, store

Payoff = Callable[[Array], Array]


@dataclass(frozen=True)
class _Struck:
    strike: float

    def __post_init__(self) -> None:
        # A spread can end below zero. `Option` refuses such a strike on anything else.
        check = finite if isinstance(self, Call | Put) else non_negative
        store(self, strike=check("strike", self.strike))


class Call(_Struck):
    """Pays max(S - strike, 0)."""

    def __call__(self, prices: Array) -> Array:
        return np.maximum(prices - self.strike, 0.0)


class Put(_Struck):
    """Pays max(strike - S, 0)."""

    def __call__(self, prices: Array) -> Array:
        return np.maximum(self.strike - prices, 0.0)


class Digital(_Struck):
    """Pays 1 above the strike."""

    def __call__(self, prices: Array) -> Array:
        return np.where(prices > self.strike, 1.0, 0.0)


class Forward(_Struck):
    """Pays S - strike."""

    def __call__(self, prices: Array) -> Array:
        return prices - self.strike


@dataclass(frozen=True)
class Corridor:
    """A put bought at the upper strike and one sold at the lower (eq. 14)."""

    lower: float
    upper: float

    def __post_init__(self) -> None:
        lower, upper = (non_negative("strike", strike) for strike in (self.lower, self.upper))
        if lower >= upper:
            raise ValueError(
                f"a corridor's lower strike ({lower:g}) must be below its upper strike ({upper:g})"
            )
        store(self, lower=lower, upper=upper)

    def __call__(self, prices: Array) -> Array:
        return np.clip(self.upper - prices, 0.0, self.upper - self.lower)


PAYOFFS: dict[str, Callable[..., Payoff]] = {
    "call": Call,
    "put": Put,
    "digital": Digital,
    "corridor": Corridor,
    "forward": Forward,
}


def make_payoff(name: str, strikes: Sequence[float]) -> Payoff:
    """The built-in payoff of this name."""
    one_of("payoff", name, PAYOFFS)
    if len(strikes) != (wanted := 2 if PAYOFFS[name] is Corridor else 1):
        raise ValueError(f"strikes={list(strikes)}: a {name} takes exactly {wanted}")
    return PAYOFFS[name](*strikes)


def strikes(payoff: object) -> tuple[float, ...] | None:
    """Where a built-in payoff is not smooth; None for a caller's own function."""
    return tuple(vars(payoff).values()) if type(payoff) in PAYOFFS.values() else None


def never_negative(payoff: object) -> bool:
    """Whether the payoff is a built-in one that is known not to be."""
    return type(payoff) in (Call, Put, Digital, Corridor)


def evaluate(payoff: Payoff, prices: Array) -> Array:
    """Call `payoff`, and insist on one finite number for each price."""
    if strikes(payoff) is not None:
        return payoff(prices)
    return called("payoff", payoff, prices, example="lambda s: numpy.maximum(s - 100, 0)")
