"""QuantLib's side of the Bermudan swaptions."""

from typing import Any

import QuantLib as ql

from workloads import DAYS_PER_YEAR, NOTIONAL, Swaption


def build(contract: Swaption, settings: dict[str, Any]) -> ql.Instrument:
    """Returns the swaption on QuantLib's grid, not yet priced."""
    today, day_count, calendar = ql.Settings.instance().evaluationDate, ql.Actual365Fixed(), ql.NullCalendar()
    curve = ql.YieldTermStructureHandle(ql.FlatForward(today, contract.rate, day_count))
    year = ql.Period(DAYS_PER_YEAR, ql.Days)
    dates = [today + DAYS_PER_YEAR * k for k in range(contract.start, contract.maturity + 1)]
    legs = ql.Schedule(dates[0], dates[-1], year, calendar, ql.Unadjusted, ql.Unadjusted, ql.DateGeneration.Forward, False)
    floating = ql.IborIndex("annual", year, 0, ql.USDCurrency(), calendar, ql.Unadjusted, False, day_count, curve)
    side = ql.Swap.Payer if contract.payer else ql.Swap.Receiver
    swap = ql.VanillaSwap(side, NOTIONAL, legs, contract.fixed_rate, day_count, legs, floating, 0, day_count)
    option = ql.Swaption(swap, ql.BermudanExercise(dates[:-1]))
    model = ql.HullWhite(curve, contract.mean_reversion, contract.volatility)
    option.setPricingEngine(ql.FdHullWhiteSwaptionEngine(model, settings["steps"], settings["nodes"], settings["damping"]))
    return option


def reference(contract: Swaption) -> tuple[float, float]:
    """Returns the price on a fine grid, and its distance from that on one half as fine."""
    fine, coarse = (build(contract, {"steps": n, "nodes": n, "damping": 0}).NPV() for n in (1200, 600))
    return fine, abs(fine - coarse)
