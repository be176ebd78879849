"""Models of the underlying. Rates are continuous and per year: 0.05 is 5%."""

from dataclasses import dataclass

from mpdata_pricing.validation import correlation, finite, non_negative, pair, positive, store


@dataclass(frozen=True)
class BlackScholes:
    """One asset in geometric Brownian motion."""

    spot: float
    rate: float
    volatility: float
    dividend: float = 0.0

    def __post_init__(self) -> None:
        store(
            self,
            spot=positive("spot", self.spot),
            rate=finite("rate", self.rate),
            volatility=non_negative("volatility", self.volatility),
            dividend=finite("dividend", self.dividend),
        )


@dataclass(frozen=True, kw_only=True)
class Heston:
    """One asset whose variance follows dv = kappa (theta - v) dt + xi sqrt(v) dW.

    The variance starts at `v0`, and `rho` correlates W with the asset's own noise.
    """

    spot: float
    rate: float
    v0: float
    kappa: float
    theta: float
    xi: float
    rho: float
    dividend: float = 0.0

    def __post_init__(self) -> None:
        names = ("v0", "kappa", "theta", "xi")
        store(
            self,
            spot=positive("spot", self.spot),
            rate=finite("rate", self.rate),
            dividend=finite("dividend", self.dividend),
            rho=correlation("rho", self.rho),
            **{name: non_negative(name, getattr(self, name)) for name in names},
        )


@dataclass(frozen=True, kw_only=True)
class TwoAssets:
    """Two assets in correlated geometric Brownian motion."""

    spots: tuple[float, float]
    rate: float
    volatilities: tuple[float, float]
    correlation: float
    dividends: tuple[float, float] = (0.0, 0.0)

    def __post_init__(self) -> None:
        checks = {"spots": positive, "volatilities": non_negative, "dividends": finite}
        for name, check in checks.items():
            items = pair(name, getattr(self, name))
            store(self, **{name: tuple(check(f"{name}[{i}]", x) for i, x in enumerate(items))})
        store(
            self,
            rate=finite("rate", self.rate),
            correlation=correlation("correlation", self.correlation),
        )


Market = BlackScholes | Heston | TwoAssets
MARKETS: dict[str, type[Market]] = {
    "black-scholes": BlackScholes,
    "heston": Heston,
    "two-assets": TwoAssets,
}


def log_drift(market: BlackScholes) -> float:
    """The risk-neutral drift u of ln S (eq. 6, with a dividend yield)."""
    return market.rate - market.dividend - market.volatility**2 / 2
