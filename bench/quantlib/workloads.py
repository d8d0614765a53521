"""The seeded contracts on which the two pricers are compared."""

import random
from dataclasses import dataclass
from typing import Any, Callable, Literal

DAYS_PER_YEAR = 365  # QuantLib prices on dates, so every time here is a whole day


@dataclass(frozen=True)
class Asset:
    spot: float
    volatility: float
    dividend_yield: float = 0.0


@dataclass(frozen=True)
class Contract:
    """A vanilla on one asset, or an option on the larger of two."""

    side: str
    strike: float
    days: int
    rate: float
    assets: tuple[Asset, ...]
    american: bool = False
    correlation: float = 0.0
    dividends: tuple[tuple[int, float], ...] = ()  # day and cash amount

    def request(self, tolerance: float) -> dict[str, Any]:
        """Returns the body that asks Boundless for the price alone."""
        option: dict[str, Any] = {"type": self.side, "strike": self.strike, "expiry": self.days / DAYS_PER_YEAR}
        market: dict[str, Any] = {"rate": self.rate}
        if len(self.assets) == 1:
            market.update(vars(self.assets[0]))
        else:
            option["payoff"] = "max"
            market.update(assets=[vars(asset) for asset in self.assets], correlation=self.correlation)
        if self.american:
            option["exercise"] = "american"
        if self.dividends:
            market["dividends"] = [{"time": day / DAYS_PER_YEAR, "amount": cash} for day, cash in self.dividends]
        return {"option": option, "market": market, "greeks": [], "method": {"tolerance": tolerance}}


NOTIONAL = 100.0


@dataclass(frozen=True)
class Swaption:
    """A Bermudan under Hull-White on a swap with yearly payments, which may be entered at the start of any of its years."""

    payer: bool
    start: int  # years
    maturity: int
    fixed_rate: float
    rate: float
    mean_reversion: float
    volatility: float

    def request(self, tolerance: float) -> dict[str, Any]:
        """Returns the body that asks Boundless for the price alone."""
        years = range(self.start, self.maturity)
        flows = [{"time": year + 1, "amount": round(NOTIONAL * self.fixed_rate, 9)} for year in years]
        flows[-1]["amount"] += NOTIONAL
        option = {"payoff": "bond", "type": "put" if self.payer else "call", "strike": NOTIONAL, "cash_flows": flows}
        option.update(expiry=years[-1], exercise="bermudan", exercise_times=list(years))
        market = {"rate": self.rate, "hull_white": {"mean_reversion": self.mean_reversion, "volatility": self.volatility}}
        return {"option": option, "market": market, "greeks": [], "method": {"tolerance": tolerance}}


@dataclass(frozen=True)
class HestonPut:
    """An American put under Heston."""

    strike: float
    days: int
    rate: float
    dividend_yield: float
    variance: float
    long_run_variance: float
    mean_reversion: float
    volatility_of_variance: float
    correlation: float
    spot: float = 100.0

    def request(self, tolerance: float) -> dict[str, Any]:
        """Returns the body that asks Boundless for the price alone."""
        names = "variance", "long_run_variance", "mean_reversion", "volatility_of_variance", "correlation"
        option = {"type": "put", "strike": self.strike, "expiry": self.days / DAYS_PER_YEAR, "exercise": "american"}
        market: dict[str, Any] = {"spot": self.spot, "rate": self.rate, "dividend_yield": self.dividend_yield}
        market["heston"] = {name: getattr(self, name) for name in names}
        return {"option": option, "market": market, "greeks": [], "method": {"tolerance": tolerance}}


@dataclass(frozen=True)
class Workload:
    name: str
    title: str
    engine: Literal["grid", "grid-2d", "integral", "hull-white", "heston"]  # QuantLib's
    error: float  # the most that either side may be off on any contract
    contracts: tuple[Contract | HestonPut | Swaption, ...]


def _between(source: random.Random, low: float, high: float, digits: int = 3) -> float:
    # Of the generator's methods, only random() is promised to stay the same across Python versions.
    return round(low + (high - low) * source.random(), digits)


def _vanilla(source: random.Random, side: str, american: bool) -> Contract:
    return Contract(
        side=side,
        strike=_between(source, 80, 120, 0),
        days=int(_between(source, 30, 730, 0)),
        rate=_between(source, 0.01, 0.07),
        assets=(Asset(100.0, _between(source, 0.15, 0.45), _between(source, 0, 0.03)),),
        american=american,
    )


def _side(source: random.Random) -> str:
    return "call" if source.random() < 0.5 else "put"


def _european(source: random.Random) -> Contract:
    return _vanilla(source, _side(source), american=False)


def _american_put(source: random.Random) -> Contract:
    return _vanilla(source, "put", american=True)


def _american_with_quarterly_dividends(source: random.Random) -> Contract:
    days, first = int(_between(source, 100, 550, 0)), int(_between(source, 5, 90, 0))
    cash = _between(source, 0.3, 1.2, 2)
    return Contract(
        side=_side(source),
        strike=_between(source, 80, 120, 0),
        days=days,
        rate=_between(source, 0.01, 0.07),
        assets=(Asset(100.0, _between(source, 0.15, 0.45)),),
        american=True,
        dividends=tuple((day, cash) for day in range(first, days, 91)),
    )


def _max_call(source: random.Random) -> Contract:
    return Contract(
        side="call",
        strike=_between(source, 90, 115, 0),
        days=int(_between(source, 90, 550, 0)),
        rate=_between(source, 0.01, 0.05),
        assets=tuple(Asset(_between(source, 90, 110, 0), _between(source, 0.15, 0.35)) for _ in range(2)),
        correlation=_between(source, -0.5, 0.7, 2),
    )


def _swaption(source: random.Random) -> Swaption:
    start, rate = int(_between(source, 1, 5, 0)), _between(source, 0.01, 0.06)
    return Swaption(
        payer=_side(source) == "put",
        start=start,
        maturity=start + int(_between(source, 4, 10, 0)),
        fixed_rate=round(rate + _between(source, -0.005, 0.005), 3),
        rate=rate,
        mean_reversion=_between(source, 0.01, 0.1),
        volatility=_between(source, 0.005, 0.013, 4),
    )


def _heston_put(source: random.Random) -> HestonPut:
    return HestonPut(
        strike=_between(source, 85, 110, 0),
        days=int(_between(source, 60, 365, 0)),
        rate=_between(source, 0.01, 0.07),
        dividend_yield=_between(source, 0, 0.03),
        variance=_between(source, 0.015, 0.15),
        long_run_variance=_between(source, 0.02, 0.1),
        mean_reversion=_between(source, 1, 5, 1),
        volatility_of_variance=_between(source, 0.2, 0.7, 2),
        correlation=_between(source, -0.85, 0.1, 2),
    )


def _draw(contract: Callable[[random.Random], Any], count: int, seed: int) -> tuple[Any, ...]:
    source = random.Random(seed)
    return tuple(contract(source) for _ in range(count))


WORKLOADS = (
    Workload("european", "European calls and puts", "grid", 1e-4, _draw(_european, 20, seed=1)),
    Workload("two-assets", "Calls on the larger of two assets", "grid-2d", 2e-3, _draw(_max_call, 6, seed=2)),
    Workload("american", "American puts", "grid", 1e-3, _draw(_american_put, 20, seed=3)),
    Workload(
        "american-dividends",
        "Americans with cash dividends",
        "grid",
        1e-3,
        _draw(_american_with_quarterly_dividends, 20, seed=4),
    ),
    Workload("american-integral", "American puts", "integral", 1e-4, _draw(_american_put, 50, seed=3)),
    Workload("heston-american", "American puts under Heston", "heston", 5e-3, _draw(_heston_put, 6, seed=7)),
    Workload("bermudan-swaption", "Bermudan swaptions under Hull-White", "hull-white", 1e-3, _draw(_swaption, 6, seed=6)),
)
