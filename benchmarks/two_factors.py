"""Two-factor prices to a given error, beside QuantLib's grid engines.

A peer's grid is found with hindsight among sizes a factor of sqrt(2) apart. It counts only if every
finer one meets the error too, since a coarse grid can be right by chance.
"""

import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import QuantLib as ql

from benchmarks.timing import Row
from mpdata_pricing import Call, Heston, Minimum, Option, Put, TwoAssets, price
from mpdata_replication.core import quantlib
from mpdata_replication.runners.references import reference_price

Run = tuple[float, float]  # a price, and the seconds that it took

PEER_CELLS = [round(20 * 2 ** (level / 2)) for level in range(9)]
# As equity markets have it: the payoff, maturity, rate, v0, kappa, theta, xi and rho. The four
# with no interest are from Andersen (2008).
HESTON_CASES: list[tuple[Call | Put, float, float, float, float, float, float, float]] = [
    (Call(109), 1, 0.03, 0.05, 1.7, 0.04, 0.9, -0.95),
    (Call(111), 1.5, 0.03, 0.03, 1.8, 0.03, 0.9, -0.86),
    (Call(111), 1, 0.03, 0.05, 1.3, 0.04, 1.2, -0.94),
    (Call(70), 10, 0, 0.04, 0.5, 0.04, 1, -0.9),
    (Call(100), 10, 0, 0.04, 0.5, 0.04, 1, -0.9),
    (Call(140), 10, 0, 0.04, 0.5, 0.04, 1, -0.9),
    (Call(100), 15, 0, 0.04, 0.3, 0.04, 0.9, -0.5),
    (Call(110), 3, 0.03, 0.072, 1.06, 0.038, 1.27, -0.96),
    (Put(118), 10, 0.03, 0.074, 1.67, 0.038, 0.68, -0.87),
    (Call(103), 1, 0.03, 0.054, 2.99, 0.068, 1.02, -0.6),
    (Call(104), 5, 0.03, 0.06, 1.79, 0.05, 0.65, -0.96),
    (Put(93), 10, 0.03, 0.065, 1, 0.042, 0.4, -0.66),
    (Call(91), 1, 0.03, 0.08, 1.77, 0.071, 1.04, -0.69),
    (Call(87), 2, 0.03, 0.036, 0.88, 0.069, 0.78, -0.61),
    (Put(109), 1, 0.03, 0.058, 2.09, 0.061, 0.55, -0.8),
    (Call(95), 0.1, 0.03, 0.018, 2.92, 0.033, 1.07, -0.85),
    (Call(108), 0.5, 0.03, 0.025, 2.82, 0.053, 0.58, -0.64),
    (Put(111), 0.25, 0.03, 0.056, 1.44, 0.045, 0.64, -0.95),
    (Call(120), 2, 0.03, 0.054, 1.31, 0.065, 0.43, -0.83),
]


def _run(pricer: Callable[[], float]) -> Run:
    """The price that `pricer` gives, and the seconds that it takes."""
    start = time.perf_counter()
    return pricer(), time.perf_counter() - start


def _ours(option: Option, market: Heston | TwoAssets, exact: float, error: float) -> float:
    """The seconds that `price()` takes, once it is compiled."""
    value, seconds = _run(lambda: price(option, market, tolerance=error).price)
    if abs(value - exact) > error:
        raise AssertionError(f"price() missed its tolerance of {error:g} for {option}, {market}")
    return seconds


def _first_good(runs: list[Run], exact: float, error: float) -> tuple[float, bool]:
    """The seconds of the coarsest grid that counts; if none does, the finest's, and False."""
    misses = [level for level, (value, _) in enumerate(runs) if not abs(value - exact) <= error]
    level = max(misses, default=-1) + 1
    return runs[min(level, len(runs) - 1)][1], level < len(runs)


def _fd_heston(payoff: Call | Put, maturity: float, market: Heston, cells: int) -> float:
    contract = ql.VanillaOption(quantlib.payoff(payoff), quantlib.exercise("european"))
    model = quantlib.heston_model(market, maturity)
    return quantlib.value(contract, ql.FdHestonVanillaEngine(model, cells // 2, cells, cells // 2))


def heston() -> Iterator[Row]:
    """Calls and puts far from Feller's condition, each to 1e-2 and to 1e-3."""
    cases = []
    for payoff, maturity, rate, v0, kappa, theta, xi, rho in HESTON_CASES:
        option = Option(payoff, maturity)
        market = Heston(spot=100, rate=rate, v0=v0, kappa=kappa, theta=theta, xi=xi, rho=rho)
        runs = [_run(partial(_fd_heston, payoff, maturity, market, cells)) for cells in PEER_CELLS]
        cases.append((option, market, reference_price(option, market), runs))
    price(*cases[0][:2])
    for error in (1e-2, 1e-3):
        ours = [_ours(option, market, exact, error) for option, market, exact, _ in cases]
        theirs, met = zip(
            *(_first_good(runs, exact, error) for *_, exact, runs in cases), strict=True
        )
        peer = f"`FdHestonVanillaEngine`, which misses {met.count(False)} on its finest grid"
        work = f"A hard Heston call or put to {error:g}, the median of {len(cases)}"
        yield Row(work, np.median(ours), peer, np.median(theirs))


def _fd_minimum(exercise: str, market: TwoAssets, cells: int) -> float:
    payoff = ql.MinBasketPayoff(quantlib.payoff(Call(100)))
    processes, grid = quantlib.two_processes(market, 0.5), (cells, cells, cells // 2)
    engine = ql.Fd2dBlackScholesVanillaEngine(*processes, market.correlation, *grid)
    return quantlib.value(ql.BasketOption(payoff, quantlib.exercise(exercise)), engine)


def two_assets() -> Iterator[Row]:
    """A call on the minimum to 0.01. With no formula, the American's truth is our price to 1e-3."""
    market = TwoAssets(
        spots=(105, 112), rate=0.05, volatilities=(0.2, 0.3), correlation=0.3, dividends=(0.02, 0)
    )
    for exercise in ("european", "american"):
        option = Option(Minimum(Call(100)), 0.5, exercise)
        tight = price(option, market, tolerance=1e-3).price
        exact = reference_price(option, market) if exercise == "european" else tight
        runs = [_run(partial(_fd_minimum, exercise, market, cells)) for cells in PEER_CELLS]
        theirs, met = _first_good(runs, exact, 1e-2)
        peer = "`Fd2dBlackScholesVanillaEngine`"
        if not met:
            peer += f", off by {abs(runs[-1][0] - exact):.2g} on its finest grid"
        work = f"The {exercise.title()} call on the minimum to 0.01"
        yield Row(work, _ours(option, market, exact, 1e-2), peer, theirs)
