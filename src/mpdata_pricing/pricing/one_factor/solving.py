"""Solve one problem on ever finer grids, and read its quote."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from mpdata_pricing.finance.payoffs import check_payoff
from mpdata_pricing.pricing.one_factor.grids.extent import cut_short
from mpdata_pricing.pricing.one_factor.grids.plan import Plan, plan_grids
from mpdata_pricing.pricing.one_factor.levels import Levels
from mpdata_pricing.pricing.one_factor.periods import Period
from mpdata_pricing.pricing.one_factor.problem import Problem
from mpdata_pricing.pricing.one_factor.readout.boundary import trace
from mpdata_pricing.pricing.one_factor.readout.greeks import (
    Derivatives,
    derivatives,
    greeks,
    held_nodes,
    is_at_boundary,
)
from mpdata_pricing.pricing.one_factor.readout.premium import premium_beside_boundary
from mpdata_pricing.pricing.one_factor.readout.run import run_level
from mpdata_pricing.pricing.one_factor.readout.sensitivities import sensitivity
from mpdata_pricing.pricing.one_factor.readout.value_curve import value_curve
from mpdata_pricing.pricing.refinement import ToleranceError, WorkError, refine
from mpdata_pricing.pricing.settling import Readings, Scales, Settled, settle
from mpdata_pricing.pricing.valuation import Valuation, at_least, total

# A payoff that is this many times the tolerance leaves few digits for the round-off of a long run.
# It is then split in two, if that makes each part smaller by the second factor.
LARGEST_SCALE, WORTHWHILE_SPLIT = 1e8, 100
# An early-exercise premium above this share of the European price is plainly positive, because the
# coarsest European grid errs by far less. Knowing that saves refining the European price, which
# would more than double the work of a one-year put.
CLEAR_PREMIUM = 0.01
# The least level for the Greeks of a spot beside an exercise boundary. It has 64 cells to a
# standard deviation, and places the boundary of a one-year put to about 1e-4 of the spot.
BOUNDARY_LEVEL = 8
# Between these distances from the boundary, in cells, all grids can agree on the wrong side, or on
# a theta, vega and rho that are a tenth off. Levels are added until the spot is outside them, or up
# to the next one. A spot that is still inside is so near that those Greeks are next to zero.
UNRESOLVED, FINEST_BOUNDARY_LEVEL = (-0.05, 1.0), 12
# On a step of the volatility, delta's error is of first order, and so about twice the move between
# its readings. These must then agree to this share of the allowance.
AIM_AT_STEP = 0.4
CHECKED_PRICES = 257  # about twenty to a standard deviation; each costs a call of a user's payoff

Pricer = Callable[[float, float], Valuation]  # takes a tolerance and a limit on the work


def solve_problem(problem: Problem, tolerance: float, max_work: float) -> Valuation:
    """The quote of `problem`, to within `tolerance`."""
    price = _with_early_exercise if problem.exercise.early else _european
    return price(problem, tolerance, max_work)


def sum_of_two(pricers: list[Pricer], sign: float, tolerance: float, max_work: float) -> Valuation:
    """The second part plus `sign` times the first. Each gets half of the tolerance and the work."""
    quotes, needed = [], []
    for pricer in pricers:
        try:
            quotes.append(pricer(tolerance / 2, max_work / 2))
        except WorkError as error:  # Go on, so that the advice is enough for both parts.
            needed.append(2 * error.least)
        except ToleranceError as error:
            raise ToleranceError(tolerance, max_work, 2 * error.reachable, error.spent) from None
    if needed:
        raise WorkError(max_work, max(needed))
    return total(quotes[0], quotes[1], sign)


def _european(problem: Problem, tolerance: float, max_work: float) -> Valuation:
    """Price a European problem in one piece, or in two if its payoff is too large for one."""
    problem = cut_short(problem, tolerance)
    plan = plan_grids(problem, tolerance)
    if plan.scale > LARGEST_SCALE * tolerance and not problem.payout.traits.never_negative:
        parts = [(part, plan_grids(part, tolerance / 2)) for part in problem.split()]
        if max(its_plan.scale for _, its_plan in parts) < plan.scale / WORTHWHILE_SPLIT:
            pricers: list[Pricer] = [partial(_refined_quote, *part) for part in parts]
            return sum_of_two(pricers, 1.0, tolerance, max_work)
    return _refined_quote(problem, plan, tolerance, max_work)


def _with_early_exercise(problem: Problem, tolerance: float, max_work: float) -> Valuation:
    """Price an American or Bermudan problem, and never below its European counterpart.

    Where early exercise is worth less than the tolerance, the errors of the two prices could
    otherwise put them in the wrong order.
    """
    short = cut_short(problem, tolerance)
    early = _refined_quote(short, plan_grids(short, tolerance), tolerance, max_work)

    european = Problem(replace(problem.option, exercise="european"), problem.dynamics)
    short = cut_short(european, tolerance)
    plan = plan_grids(short, tolerance)
    rough = run_level(short, plan, 0).price
    early = replace(early, work=early.work + plan.work(0), trace_boundary=partial(trace, problem))
    if early.price > rough + CLEAR_PREMIUM * abs(rough) + tolerance:
        return early
    return at_least(early, _european(european, tolerance, max_work))


def _refined_quote(problem: Problem, plan: Plan, tolerance: float, max_work: float) -> Valuation:
    """Refine the grids of `plan` until the price is within `tolerance`, and read the quote."""
    levels, dynamics = Levels(problem, plan, tolerance), problem.dynamics
    _check_payoff_on(plan.periods[-1], problem)
    refined = refine(levels, tolerance, max_work)
    scales = Scales(
        spot=problem.spot,
        deviation=dynamics.total_deviation,
        maturity=dynamics.maturity,
        tolerance=tolerance,
    )
    settled = _settled_greeks(levels, scales, max_work - refined.work)
    spots, values = value_curve(problem, refined.coarse, refined.fine)
    least = problem.exercise.least_value(np.array([problem.spot]), plan.never_negative)[0]
    plans = [run.plan for run in levels.runs]
    exercised = held_nodes(levels.runs[-1].today, plan.lasting_kinks) is None
    slope = partial(sensitivity, problem, plans, scales, max_work)
    return Valuation(
        price=max(refined.price, float(least)),  # Extrapolation can undershoot the bound.
        error_estimate=refined.error_estimate,
        delta=settled.values["delta"],
        gamma=settled.values["gamma"],
        theta=settled.values["theta"],
        spots=spots,
        values=values,
        work=refined.work + settled.work,
        doubts=settled.doubts,
        # What is exercised at once owes nothing to the volatility or the rate.
        sensitivity=(lambda parameter: 0.0) if exercised else slope,
    )


def _check_payoff_on(last: Period, problem: Problem) -> None:
    """Check a user's payoff over the range of the `last` grid, in the order that a run reads it."""
    z = problem.dynamics.stretch(np.linspace(last.low, last.high, CHECKED_PRICES))
    check_payoff(problem.payout.payoff, problem.spot * np.exp(z + last.velocity * last.end))


def _settled_greeks(levels: Levels, scales: Scales, budget: float) -> Settled:
    """Delta, gamma and theta, from the price's levels and from as many more as they need."""
    problem, level, spent = levels.problem, len(levels.runs) - 1, 0
    while _hides_boundary(levels, level) and spent + levels.work(level + 1) <= budget:
        level, spent = level + 1, spent + levels.work(level + 1)

    @cache
    def derivatives_at(level: int) -> Derivatives | None:
        return derivatives(problem, levels.run(level))

    def read(level: int) -> Readings:
        return greeks(problem, derivatives_at(level - 2), derivatives_at(level))

    aim = AIM_AT_STEP if problem.dynamics.steps_near_spot else 1.0
    settled = settle(read, level, scales, work=levels.work, budget=budget - spent, aim=aim)
    return replace(settled, work=spent + settled.work)


def _hides_boundary(levels: Levels, level: int) -> bool:
    """Whether an exercise boundary is so near the spot that agreement of grids proves nothing."""
    problem, run = levels.problem, levels.run(level)
    if level >= FINEST_BOUNDARY_LEVEL or not is_at_boundary(run):
        return False
    if level < BOUNDARY_LEVEL:
        return True
    near = premium_beside_boundary(problem, run)
    return near is not None and UNRESOLVED[0] < near.distance < UNRESOLVED[1]
