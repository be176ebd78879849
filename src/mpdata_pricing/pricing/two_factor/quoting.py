"""`price()` with two factors: choose the model, refine it, and read off a quote."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import exprel

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.markets import BlackScholes, Heston, TwoAssets, TwoFactorMarket
from mpdata_pricing.finance.options import Average, Option, Underlying, plain_payoff
from mpdata_pricing.finance.payoffs import Call, Digital, Forward, Put, strikes
from mpdata_pricing.pricing import deterministic
from mpdata_pricing.pricing.quote import Quote, Surface, at_least
from mpdata_pricing.pricing.refinement import Refined, refine, richardson
from mpdata_pricing.pricing.two_factor.asian import AsianModel
from mpdata_pricing.pricing.two_factor.greeks import read_greeks
from mpdata_pricing.pricing.two_factor.heston import HestonModel
from mpdata_pricing.pricing.two_factor.model import PlaneModel, Solution
from mpdata_pricing.pricing.two_factor.two_assets import COMBINATIONS, TwoAssetModel
from mpdata_pricing.pricing.two_factor.variance import mean_variance

SHOWN_POINTS = 41


def check_supported(option: Option, market: TwoFactorMarket) -> None:
    """Refuse, by name, a combination that has no model here."""
    payoff, kind, model = plain_payoff(option), type(option.payoff), type(market).__name__
    what = f"{kind.__name__} of {payoff!r}" if issubclass(kind, Underlying) else repr(payoff)
    wanted = TwoAssets if kind in COMBINATIONS else BlackScholes if kind is Average else Heston
    if not isinstance(market, wanted):
        mend = f"it takes {wanted.__name__}"
        if not issubclass(kind, Underlying):
            mend = "wrap the payoff in Minimum, Maximum or Spread"
        raise ValueError(f"{what} is not supported with market={model}: {mend}")
    if kind is Average and option.exercise == "american":
        raise ValueError("exercise='american' is not supported for Average: use 'european'")
    others_too = wanted is Heston and option.exercise == "european"
    if type(payoff) not in (Call, Put) and not (others_too and strikes(payoff)):
        raise ValueError(
            f"{what} with exercise={option.exercise!r} is not supported with market={model}: "
            f"use Call or Put{', or Digital or Corridor' if others_too else ''}"
        )


def make_model(option: Option, market: TwoFactorMarket, tolerance: float) -> PlaneModel[Any]:
    """The model of a supported combination, on a domain wide enough for `tolerance`."""
    payoff = plain_payoff(option)
    spots = market.spots if isinstance(market, TwoAssets) else (market.spot,)
    size = 1.0 if type(payoff) is Digital else max(*spots, *(strikes(payoff) or spots))
    reach = max(4.5, math.sqrt(2 * math.log(max(1.0, size / tolerance))))
    if isinstance(market, TwoAssets):
        return TwoAssetModel(option, market, reach)
    if isinstance(market, Heston):
        return HestonModel(option, market, reach)
    return AsianModel(option, market, reach)


def quote(option: Option, market: TwoFactorMarket, tolerance: float, max_work: float) -> Quote:
    """Price a contract on two factors."""
    check_supported(option, market)
    payment, spot, volatility = _without_noise(option, market)
    if (deviation := volatility * math.sqrt(option.maturity)) < deterministic.NEGLIGIBLE_DEVIATION:
        return deterministic.limit(payment, option, spot, market.rate, deviation)

    def solved(contract: Option) -> Quote:
        model = make_model(contract, market, tolerance)
        return _read(model, refine(model, tolerance, max_work, model.caution))

    if option.exercise == "european":
        return solved(option)
    return at_least(solved(option), solved(replace(option, exercise="european")))


def _without_noise(
    option: Option, market: TwoFactorMarket
) -> tuple[deterministic.Payment, float, float]:
    """What the contract would pay with no volatility; the (first) spot; and the volatility."""
    payoff = plain_payoff(option)
    if isinstance(market, TwoAssets):
        combine, (first, second) = COMBINATIONS[type(option.payoff)], market.dividends

        def payment(spots: Array, t: Array) -> Array:
            other = market.spots[1] * np.exp((market.rate - second) * t)
            return payoff(combine(spots * np.exp((market.rate - first) * t), other))

        return payment, market.spots[0], max(market.volatilities)
    carry = market.rate - market.dividend
    if isinstance(market, Heston):
        volatility = math.sqrt(max(0.0, mean_variance(market, option.maturity)))
        return lambda spots, t: payoff(spots * np.exp(carry * t)), market.spot, volatility
    return lambda spots, t: payoff(spots * exprel(carry * t)), market.spot, market.volatility


def _read(model: PlaneModel[Any], refined: Refined[Solution]) -> Quote:
    """Extrapolate the curve and the surface as the price was, and add the Greeks."""

    def value(spots: Array, seconds: Array) -> Array:
        values = (model.value(pair[0], spots, seconds) for pair in (refined.coarse, refined.fine))
        if not model.american:  # extrapolation might undershoot what no value can be below
            return np.maximum(
                richardson(*values), -math.inf if type(model.payoff) is Forward else 0.0
            )
        inside = refined.fine[0].exercised_around(*model.locate(spots, seconds, 0.0)[:2]) == 4
        floor = model.exercise_value(spots, seconds)
        return np.where(inside, floor, np.maximum(richardson(*values), floor))

    greeks = read_greeks(model, refined)
    spot, second = np.array(model.spot), np.array(model.second)
    spots = spot * np.exp(model.spot_reach() * np.linspace(-1, 1, SHOWN_POINTS))
    mesh = np.meshgrid(spots, np.linspace(*model.second_range(), SHOWN_POINTS), indexing="ij")
    return Quote(
        price=float(value(spot, second)),
        error_estimate=refined.error_estimate,
        delta=greeks.delta,
        gamma=max(greeks.gamma, 0.0) if model.convex else greeks.gamma,
        theta=greeks.theta(),
        spots=spots,
        values=value(spots, second),
        work=refined.work,
        surface=Surface(model.factor, mesh[0], mesh[1], value(*mesh)),
        _sensitivity=greeks.sensitivity,
    )
