"""QuantLib's side of the American puts under Heston."""

from typing import Any

import QuantLib as ql

from workloads import HestonPut


def build(put: HestonPut, settings: dict[str, Any]) -> ql.Instrument:
    """Returns the put on QuantLib's grid, with its default Hundsdorfer-Verwer steps."""
    today = ql.Settings.instance().evaluationDate
    rate, dividend_yield = (
        ql.YieldTermStructureHandle(ql.FlatForward(today, level, ql.Actual365Fixed())) for level in (put.rate, put.dividend_yield)
    )
    spot = ql.QuoteHandle(ql.SimpleQuote(put.spot))
    parameters = put.variance, put.mean_reversion, put.long_run_variance, put.volatility_of_variance, put.correlation
    model = ql.HestonModel(ql.HestonProcess(rate, dividend_yield, spot, *parameters))
    option = ql.VanillaOption(ql.PlainVanillaPayoff(ql.Option.Put, put.strike), ql.AmericanExercise(today, today + put.days))
    option.setPricingEngine(ql.FdHestonVanillaEngine(model, settings["steps"], settings["nodes"], settings["variances"], 0))
    return option


def reference(put: HestonPut) -> tuple[float, float]:
    """Returns the true price, and its distance from a coarser calculation of it."""
    fine, coarse = _extrapolated(put, 200, 160, 48), _extrapolated(put, 150, 120, 36)
    return fine, abs(fine - coarse)


def _extrapolated(put: HestonPut, steps: int, nodes: int, variances: int) -> float:
    """Removes the grid's leading errors: first order in time, for early exercise, and second in space."""

    def on(steps: int, nodes: int, variances: int) -> float:
        return float(build(put, {"steps": steps, "nodes": nodes, "variances": variances}).NPV())

    base = on(steps, nodes, variances)
    return base + 2 * (on(2 * steps, nodes, variances) - base) + 4 / 3 * (on(steps, 2 * nodes, 2 * variances) - base)
