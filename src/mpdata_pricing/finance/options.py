"""Contracts: a payoff, a maturity and a right of exercise."""

from dataclasses import dataclass

from mpdata_pricing.finance.payoffs import Call, Payoff, Put
from mpdata_pricing.validation import non_negative, one_of, store


def _check_callable(payoff: object) -> None:
    if not callable(payoff) or isinstance(payoff, type):
        raise ValueError(
            f"payoff={payoff!r} must be one such as Put(100), or a function of an array of prices"
        )


@dataclass(frozen=True)
class Underlying:
    """A payoff that is paid on something other than one asset's last price."""

    payoff: Payoff

    def __post_init__(self) -> None:
        if isinstance(self.payoff, Underlying):
            raise ValueError(f"{type(self).__name__} of {self.payoff} is not supported")
        _check_callable(self.payoff)


class Average(Underlying):
    """Pays on the continuous arithmetic average of the price, from now to maturity."""


class Minimum(Underlying):
    """Pays on the smaller of two prices."""


class Maximum(Underlying):
    """Pays on the larger of two prices."""


class Spread(Underlying):
    """Pays on the first price less the second."""


UNDERLYINGS = {"average": Average, "minimum": Minimum, "maximum": Maximum, "spread": Spread}


@dataclass(frozen=True)
class Option:
    """The right to `payoff` after `maturity` years or, if American, at any time until then."""

    payoff: Payoff | Underlying
    maturity: float
    exercise: str = "european"

    def __post_init__(self) -> None:
        if not isinstance(self.payoff, Underlying):
            _check_callable(self.payoff)
        if isinstance(paid := plain_payoff(self), Call | Put) and type(self.payoff) is not Spread:
            non_negative("strike", paid.strike)
        one_of("exercise", self.exercise, ("european", "american"))
        store(self, maturity=non_negative("maturity", self.maturity))


def plain_payoff(option: Option) -> Payoff:
    """The option's payoff as a function of whatever it is paid on."""
    return option.payoff.payoff if isinstance(option.payoff, Underlying) else option.payoff
