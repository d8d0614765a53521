#!/usr/bin/python3
"""Compares the fit of a local volatility with QuantLib's Andreasen-Huge interpolation, as a Markdown table."""

import json
import math
import sys
import time
from typing import Any, Sequence

import compare  # says how to get QuantLib if it is missing
import peer
import service
from peer import ql

SPOT, RATE, YIELD = 100.0, 0.03, 0.01
DAYS = (9, 30, 61, 91, 182, 273, 365, 547, 730, 1095, 1460, 1825)
STD_DEVS = [k / 3 for k in range(-7, 6)]
ROUNDS = 3

Quote = dict[str, Any]


def quotes() -> list[Quote]:
    """Returns an index's smile by Gatheral and Jacquier's SSVI, which has no arbitrage, to a basis point of volatility."""
    rho, found = -0.65, []
    for days in DAYS:
        expiry = days / 365
        variance = expiry * (0.22 - 0.05 * math.exp(-2 * expiry)) ** 2
        for std_devs in STD_DEVS:
            moneyness = std_devs * math.sqrt(variance)
            x = moneyness / math.sqrt(variance * (1 + variance))
            total = variance / 2 * (1 + rho * x + math.sqrt((x + rho) ** 2 + 1 - rho * rho))
            forward = SPOT * math.exp((RATE - YIELD) * expiry)
            strike = round(forward * math.exp(moneyness), 2)
            side = "put" if strike < forward else "call"
            found.append({"type": side, "strike": strike, "expiry": expiry, "volatility": round(math.sqrt(total / expiry), 4)})
    return found


def quantlib(chain: Sequence[Quote], interpolation: int) -> tuple[float, list[float]]:
    """Returns the CPU seconds of a fit, and the volatilities that it gives the quotes."""
    calibration = ql.CalibrationSet()
    for q in chain:
        payoff = ql.PlainVanillaPayoff(ql.Option.Call if q["type"] == "call" else ql.Option.Put, q["strike"])
        option = ql.VanillaOption(payoff, ql.EuropeanExercise(peer.TODAY + round(q["expiry"] * 365)))
        calibration.push_back((option, ql.SimpleQuote(q["volatility"])))
    rate, dividends = (ql.YieldTermStructureHandle(ql.FlatForward(peer.TODAY, r, ql.Actual365Fixed())) for r in (RATE, YIELD))
    kind, start = ql.AndreasenHugeVolatilityInterpl, time.process_time()
    fit = kind(calibration, ql.QuoteHandle(ql.SimpleQuote(SPOT)), rate, dividends, interpolation, kind.CallPut)
    fit.calibrationError()
    seconds, surface = time.process_time() - start, ql.AndreasenHugeVolatilityAdapter(fit)
    return seconds, [surface.blackVol(q["expiry"], q["strike"], True) for q in chain]


def boundless(server: service.Service, chain: Sequence[Quote]) -> tuple[float, list[float]]:
    """Returns the same. The volatilities are not the fit's own word: each quote is priced again in the market that it returns."""

    def post(path: str, request: Any) -> Any:
        return json.loads(server.fetch(path, json.dumps(request).encode()))

    market = {"spot": SPOT, "rate": RATE, "dividend_yield": YIELD}
    start, count = server.cpu_seconds(), 0
    while server.cpu_seconds() - start < compare.SECONDS_PER_ROUND:
        for _ in range(5):
            fitted = post("/v1/local-volatility", {"exercise": "european", "market": market, "quotes": chain})["market"]
        count += 5
    seconds = (server.cpu_seconds() - start) / count
    options = [{key: q[key] for key in ("type", "strike", "expiry")} for q in chain]
    prices = post("/v1/price/batch", [{"option": o, "market": fitted, "greeks": [], "method": {"tolerance": 1e-6}} for o in options])
    priced = [{**o, "price": result["price"]} for o, result in zip(options, prices["results"], strict=True)]
    found = post("/v1/chain", {"exercise": "european", "market": market, "quotes": priced, "greeks": []})
    return seconds, [result["implied_volatility"] for result in found["results"]]


def main() -> None:
    chain, kind = quotes(), ql.AndreasenHugeVolatilityInterpl
    with service.running() as server:
        fits = {
            "QuantLib, piecewise constant": lambda: quantlib(chain, kind.PiecewiseConstant),
            "QuantLib, linear": lambda: quantlib(chain, kind.Linear),
            "QuantLib, cubic spline": lambda: quantlib(chain, kind.CubicSpline),
            "Boundless": lambda: boundless(server, chain),
        }
        rounds = [{name: fit() for name, fit in fits.items()} for _ in range(ROUNDS)]  # in turns, so that a busy spell slows all
        print("| Fit | CPU | Error in volatility, rms | Worst |\n|---|--:|--:|--:|")
        for name in fits:
            seconds, volatilities = min(each[name] for each in rounds)
            errors = [1e4 * abs(v - q["volatility"]) for v, q in zip(volatilities, chain, strict=True)]
            rms = math.sqrt(sum(e * e for e in errors) / len(errors))
            print(f"| {name} | {compare.duration(seconds)} | {rms:.2f} bp | {max(errors):.2f} bp |")
        print(f"\n{len(chain)} quotes on {len(DAYS)} expiries; Boundless's time includes HTTP and JSON. {compare.hardware(server.kernel())}")
    if rms > 1:  # the last row's
        sys.exit("Boundless misses the quotes by more than their rounding")


if __name__ == "__main__":
    main()
