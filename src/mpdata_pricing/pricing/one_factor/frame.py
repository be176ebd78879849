"""A contract in the solver's variables: its unit of account, and the events at its dates."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.markets import Dividend, dividends_until
from mpdata_pricing.finance.options import Barrier, Option, plain_payoff
from mpdata_pricing.finance.payoffs import Call, Payoff, Put, evaluate
from mpdata_pricing.pricing.one_factor.barriers import watch
from mpdata_pricing.pricing.one_factor.black_scholes import Dynamics
from mpdata_pricing.pricing.one_factor.curve import Curve, Event
from mpdata_pricing.pricing.one_factor.dividends import pay
from mpdata_pricing.pricing.one_factor.exercise_dates import exercise

_LIKELY = np.linspace(-1, 1, 113)


@dataclass(frozen=True)
class Frame:
    """An option whose barrier, if it has one, knocks out. It ends when the `dynamics` do."""

    option: Option
    dynamics: Dynamics

    @classmethod
    def choose(cls, option: Option, dynamics: Dynamics) -> "Frame":
        """The frame in which the payoff is clearly the smaller over likely prices; else cash."""
        deviation, carry = dynamics.strays(np.ones(1))[0], dynamics.carry * dynamics.maturity
        x = carry + (4 + deviation) * deviation * _LIKELY
        cash = evaluate(plain_payoff(option), dynamics.market.spot * np.exp(x))
        # Negative values weigh more: the lift that they call for costs digits everywhere.
        size = np.maximum(cash, -1000 * cash)
        in_shares = bool((size * np.exp(carry - x)).max() < size.max() / 2)
        return cls(option, replace(dynamics, in_shares=True) if in_shares else dynamics)

    def split(self) -> list["Frame"]:
        """Two parts that add up to the payoff: one fades at high prices, the other at low ones.

        A forward, say, is unbounded both in cash and in shares, but each part is bounded in one.
        """
        return [
            Frame(
                replace(self.option, payoff=partial(_part, self.payoff, self.spot, in_shares)),
                replace(self.dynamics, in_shares=in_shares),
            )
            for in_shares in (False, True)
        ]

    @cached_property
    def payoff(self) -> Payoff:
        """What is paid, in cash."""
        return plain_payoff(self.option)

    @cached_property
    def spot(self) -> float:
        """Today's price."""
        return float(self.dynamics.market.spot)

    @cached_property
    def dividends(self) -> list[Dividend]:
        """Those of the option's life."""
        return dividends_until(self.dynamics.market, self.dynamics.maturity)

    @cached_property
    def wall(self) -> Barrier | None:
        """The barrier, if it is watched all the time."""
        return barrier if (barrier := self.option.barrier) and not barrier.times else None

    @cached_property
    def watches(self) -> set[float]:
        """The dates at which the barrier is watched, if it has dates."""
        return set(self.option.barrier.times or ()) if self.option.barrier else set()

    @cached_property
    def plain(self) -> bool:
        """Whether it is a call or a put with no barrier."""
        return type(self.payoff) in (Call, Put) and not self.option.barrier

    @cached_property
    def floored(self) -> bool:
        """Whether it can pay to exercise between two dates.

        It cannot if what exercise brings in earns no more than what it gives up, nor than zero.
        """
        rate, dividend = self.dynamics.market.rate, self.dynamics.market.dividend
        waits: dict[type, bool] = {
            Call: dividend <= min(0.0, rate),
            Put: rate <= min(0.0, dividend),
        }
        patient = self.plain and waits[type(self.payoff)]
        return self.option.exercise == "american" and not patient

    def per_unit(self, x: Array, cash: Array) -> Array:
        """Amounts of cash at x = ln(S / spot), in the unit of account."""
        return cash * np.exp(-x) if self.dynamics.in_shares else cash

    def worth(self, x: Array) -> Array:
        """The payoff at x, in the unit of account."""
        return self.per_unit(x, evaluate(self.payoff, self.spot * np.exp(x)))

    def upper_envelope(self, x: Array) -> Array:
        """The better side of a jump: one who may exercise can wait the instant it takes."""
        return np.maximum(self.worth(x - 1e-10), self.worth(x + 1e-10))

    def events(self, payoff: Curve) -> dict[float, list[Event]]:
        """What happens at each date, last thing first.

        On one date an American holder may exercise, then dividends are paid, then the barrier is
        watched, and then a Bermudan holder may exercise.
        """
        events: dict[float, list[Event]] = defaultdict(list)
        barrier, rights = self.option.barrier, self.option.exercise
        maturity = self.dynamics.maturity
        for time in () if isinstance(rights, str) else set(rights) - {maturity}:
            events[time].append(partial(exercise, payoff))
        if barrier:
            for time in barrier.times or {dividend.time for dividend in self.dividends}:
                events[time].append(partial(watch, barrier))
        for dividend in reversed(self.dividends):
            events[dividend.time].append(partial(pay, dividend))
        # A put only gains by a dividend, so nobody exercises it just before one.
        waits = self.plain and type(self.payoff) is Put
        for time in events if rights == "american" and not waits else ():
            events[time].append(partial(exercise, payoff))
        return {time: listed for time, listed in events.items() if time <= maturity}


def _part(payoff: Payoff, spot: float, high: bool, prices: Array) -> Array:
    return evaluate(payoff, prices) * ((prices if high else spot) / (prices + spot))
