// Nothing here runs. The compiler must reject each line that follows an expected error, and no other.
import type { components } from "./boundless.js";

type Schemas = components["schemas"];
declare function send<Name extends keyof Schemas>(name: Name, request: Schemas[Name]): void;

const option = { type: "call", strike: 100, expiry: 1 } as const;
const market = { spot: 100, volatility: 0.3, rate: 0.03 };
const assets = [{ spot: 100, volatility: 0.3 }, { spot: 90, volatility: 0.2 }];

send("PriceRequest", { option, market });
// @ts-expect-error: nothing is given
send("PriceRequest", { option: {}, market: {} });
// @ts-expect-error: no market
send("PriceRequest", { option });

send("PriceRequest", { market, option: { type: "call", strike: 100, expiry_date: "2027-03-19" } });
// @ts-expect-error: no expiry
send("PriceRequest", { market, option: { type: "call", strike: 100 } });
// @ts-expect-error: no strike
send("PriceRequest", { market, option: { type: "call", expiry: 1 } });
// @ts-expect-error: no type
send("PriceRequest", { market, option: { strike: 100, expiry: 1 } });
send("PriceRequest", { market, option: { ...option, payoff: "cash_or_nothing", cash: 1 } });
// @ts-expect-error: a digital with no cash
send("PriceRequest", { market, option: { ...option, payoff: "cash_or_nothing" } });
// @ts-expect-error: a custom payoff with no points
send("PriceRequest", { market, option: { payoff: "custom", expiry: 1 } });
// @ts-expect-error: a barrier that neither knocks in nor out
send("PriceRequest", { market, option: { ...option, barrier: { lower: 90 } } });
// @ts-expect-error: a barrier with no level
send("PriceRequest", { market, option: { ...option, barrier: { knock: "out" } } });
// @ts-expect-error: an Asian with no fixings
send("PriceRequest", { market, option: { ...option, payoff: "average_price" } });
// @ts-expect-error: a note with no notional
send("PriceRequest", { market, option: { payoff: "autocallable", expiry: 1, initial_spots: [100], knock_in: { level: 0.6 } } });
// @ts-expect-error: a bond with no cash flows
send("PriceRequest", { market, option: { ...option, payoff: "bond" } });
// @ts-expect-error: a misspelt field
send("PriceRequest", { market, option: { ...option, excercise: "american" } });

send("PriceRequest", { option, market: { spot: 100, volatility: 0.3, rate_curve: [{ time: 1, rate: 0.03 }] } });
// @ts-expect-error: no rate
send("PriceRequest", { option, market: { spot: 100, volatility: 0.3 } });
// @ts-expect-error: no spot
send("PriceRequest", { option, market: { volatility: 0.3, rate: 0.03 } });
// @ts-expect-error: no volatility
send("PriceRequest", { option, market: { spot: 100, rate: 0.03 } });
send("PriceRequest", { option, market: { assets, correlation: 0.5, rate: 0.03 } });
// @ts-expect-error: no correlation
send("PriceRequest", { option, market: { assets, rate: 0.03 } });
// @ts-expect-error: a point with no time
send("PriceRequest", { option, market: { spot: 100, volatility: 0.3, rate_curve: [{ rate: 0.03 }] } });
// @ts-expect-error: a dividend with no size
send("PriceRequest", { option, market: { ...market, dividends: [{ time: 0.5 }] } });

send("ImpliedVolatilityRequest", { option, market: { spot: 100, rate: 0.03 }, price: 13 });
// @ts-expect-error: no spot
send("ImpliedVolatilityRequest", { option, market: { rate: 0.03 }, price: 13 });
declare const fitted: Schemas["FitResult"];
send("PriceRequest", { option, market: fitted.market });
send("ChainRequest", { exercise: "european", market: { rate: 0.03 } });
// @ts-expect-error: no rate
send("ChainRequest", { exercise: "european", market: { spot: 100 } });
// @ts-expect-error: a position's option with no expiry
send("PortfolioRequest", { market, positions: [{ quantity: 1, option: { type: "call", strike: 100 } }] });
// @ts-expect-error: an item with no rate
send("PriceBatchRequest", { requests: [{ option, market: { spot: 100, volatility: 0.3 } }] });

declare const warning: NonNullable<Schemas["PriceResult"]["warnings"]>[number];
declare const problem: Schemas["Problem"];
warning.code = "tolerance_not_met";
// @ts-expect-error: no such warning
warning.code = "tolerance_missed";
problem.code = "overloaded";
// @ts-expect-error: no such error
problem.code = "busy";
