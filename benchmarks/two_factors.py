"""Two-factor prices to a given error, beside QuantLib's grid engines."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import QuantLib as ql

from benchmarks.timing import Row, timed
from mpdata_pricing import price
from mpdata_replication.config.plan import make_plan
from mpdata_replication.runs import quantlib
from mpdata_replication.runs.extension_references import reference_price

Grid = tuple[int, ...]

TWO_FACTOR_ERROR = 1e-2


def _ladder(start: int, rungs: int) -> list[int]:
    return [round(start * 2 ** (rung / 2)) for rung in range(rungs)]


def two_factors() -> Iterator[Row]:
    """The Heston put and the two-asset call of the extensions, each to 0.01."""
    for study, peer in (("heston", _heston), ("two_assets", _two_assets)):
        point = next(iter(make_plan().points[study].values()))
        option, market = point.make_option(), point.make_market()
        name, grids, pricer = peer(option, market)
        exact = reference_price(option, market)
        grid = next(filter(partial(_is_close, pricer, exact), sorted(grids, key=math.prod)))
        ours = partial(price, option, market, tolerance=TWO_FACTOR_ERROR)
        times = timed(ours, partial(pricer, grid), repeats=5)
        work = f"{'A Heston put' if study == 'heston' else 'A call on the minimum'} to 0.01"
        yield Row(work, times[0], f"`{name}` ({'×'.join(map(str, grid))})", times[1])


def _is_close(pricer: Callable[[Grid], float], exact: float, grid: Grid) -> bool:
    return abs(pricer(grid) - exact) <= TWO_FACTOR_ERROR


def _heston(option: Any, market: Any) -> tuple[str, list[Grid], Callable[[Grid], float]]:
    def pricer(grid: Grid) -> float:
        contract = ql.VanillaOption(quantlib.payoff(option.payoff), quantlib.exercise("european"))
        model = quantlib.heston_model(market, option.maturity)
        return quantlib.value(contract, ql.FdHestonVanillaEngine(model, *grid))

    return "FdHestonVanillaEngine", [(n // 2, n, n // 2) for n in _ladder(20, 10)], pricer


def _two_assets(option: Any, market: Any) -> tuple[str, list[Grid], Callable[[Grid], float]]:
    def pricer(grid: Grid) -> float:
        payoff = ql.MinBasketPayoff(quantlib.payoff(option.payoff.payoff))
        processes = quantlib.two_processes(market, option.maturity)
        engine = ql.Fd2dBlackScholesVanillaEngine(*processes, market.correlation, *grid)
        return quantlib.value(ql.BasketOption(payoff, quantlib.exercise("european")), engine)

    return "Fd2dBlackScholesVanillaEngine", [(n, n, n // 4) for n in _ladder(20, 11)], pricer
