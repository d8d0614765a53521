"""QuantLib's side of the comparison: its instruments, engines and reference prices."""

import time
from typing import Any, Sequence

import QuantLib as ql

import heston
import swaption
from workloads import Contract, HestonPut, Swaption, Workload

Settings = dict[str, Any]

ENGINE_NAMES = {
    "grid": "FdBlackScholesVanillaEngine",
    "grid-2d": "Fd2dBlackScholesVanillaEngine",
    "heston": "FdHestonVanillaEngine",
    "hull-white": "FdHullWhiteSwaptionEngine",
    "integral": "QdFpAmericanEngine",
}

TODAY = ql.Date(4, ql.January, 2027)
ql.Settings.instance().evaluationDate = TODAY


def _processes(contract: Contract) -> list[ql.BlackScholesMertonProcess]:
    day_count = ql.Actual365Fixed()

    def flat(rate: float) -> ql.YieldTermStructureHandle:
        return ql.YieldTermStructureHandle(ql.FlatForward(TODAY, rate, day_count))

    return [
        ql.BlackScholesMertonProcess(
            ql.QuoteHandle(ql.SimpleQuote(asset.spot)),
            flat(asset.dividend_yield),
            flat(contract.rate),
            ql.BlackVolTermStructureHandle(ql.BlackConstantVol(TODAY, ql.NullCalendar(), asset.volatility, day_count)),
        )
        for asset in contract.assets
    ]


def _instrument(contract: Contract, engine: ql.PricingEngine) -> ql.Instrument:
    payoff = ql.PlainVanillaPayoff(ql.Option.Call if contract.side == "call" else ql.Option.Put, contract.strike)
    expiry = TODAY + contract.days
    exercise = ql.AmericanExercise(TODAY, expiry) if contract.american else ql.EuropeanExercise(expiry)
    if len(contract.assets) == 2:
        option = ql.BasketOption(ql.MaxBasketPayoff(payoff), exercise)
    elif contract.dividends:
        dates = [TODAY + day for day, _ in contract.dividends]
        option = ql.DividendVanillaOption(payoff, exercise, dates, [cash for _, cash in contract.dividends])
    else:
        option = ql.VanillaOption(payoff, exercise)
    option.setPricingEngine(engine)
    return option


def build(kind: str, contract: Contract | HestonPut | Swaption, settings: Settings) -> ql.Instrument:
    """Returns the contract on one of ENGINE_NAMES, not yet priced."""
    if isinstance(contract, Swaption):
        return swaption.build(contract, settings)
    if isinstance(contract, HestonPut):
        return heston.build(contract, settings)
    processes = _processes(contract)
    if kind == "integral":
        scheme = ql.QdFpLegendreScheme(*(settings[key] for key in ("order", "iterations", "nodes", "final_order")))
        return _instrument(contract, ql.QdFpAmericanEngine(processes[0], scheme))
    steps, nodes = settings["steps"], settings["nodes"]
    stepping = settings["damping"], getattr(ql.FdmSchemeDesc, settings["scheme"])()
    if kind == "grid":
        return _instrument(contract, ql.FdBlackScholesVanillaEngine(processes[0], steps, nodes, *stepping))
    engine = ql.Fd2dBlackScholesVanillaEngine(*processes, contract.correlation, nodes, nodes, steps, *stepping)
    return _instrument(contract, engine)


def measure(workload: Workload, settings: Settings, seconds: float) -> tuple[float, Sequence[float]]:
    """Returns the CPU seconds per price, over at least that long, and the prices.

    Building the instruments, curves and engines is not counted.
    """
    options = [build(workload.engine, contract, settings) for contract in workload.contracts]
    start, count = time.process_time(), 0
    while count == 0 or time.process_time() - start < seconds:
        for option in options:
            option.recalculate()
        count += len(options)
    return (time.process_time() - start) / count, [option.NPV() for option in options]


def reference(contract: Contract | HestonPut | Swaption) -> tuple[float, float]:
    """Returns the true price, and its distance from a coarser calculation of it."""
    if isinstance(contract, Swaption):
        return swaption.reference(contract)
    if isinstance(contract, HestonPut):
        return heston.reference(contract)
    processes = _processes(contract)
    if len(processes) == 2:
        return _instrument(contract, ql.StulzEngine(*processes, contract.correlation)).NPV(), 0.0
    if not contract.american:
        return _instrument(contract, ql.AnalyticEuropeanEngine(processes[0])).NPV(), 0.0
    if contract.dividends:
        fine, coarse = _extrapolated(contract, 1600, 3200), _extrapolated(contract, 800, 1600)
    else:
        schemes = ql.QdFpAmericanEngine.highPrecisionScheme(), ql.QdFpLegendreScheme(65, 16, 32, 101)
        fine, coarse = (_instrument(contract, ql.QdFpAmericanEngine(processes[0], s)).NPV() for s in schemes)
    return fine, abs(fine - coarse)


def _extrapolated(contract: Contract, steps: int, nodes: int) -> float:
    """Removes the grid's leading errors: first order in time, for early exercise, and second in space."""

    def on(steps: int, nodes: int) -> float:
        return float(build("grid", contract, {"steps": steps, "nodes": nodes, "damping": 0, "scheme": "Douglas"}).NPV())

    base = on(steps, nodes // 2)
    return base + 2 * (on(2 * steps, nodes // 2) - base) + 4 / 3 * (on(steps, nodes) - base)
