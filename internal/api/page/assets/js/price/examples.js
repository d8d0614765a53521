// A working example of each product and each model.
const call = { type: "call", strike: 100, expiry: 1 };
const put = { ...call, type: "put" };
const american = { ...put, exercise: "american" };
const market = { spot: 100, volatility: 0.3, rate: 0.03 };
const noVolatility = { spot: 100, rate: 0.03 };
const heston = { variance: 0.04, long_run_variance: 0.05, mean_reversion: 1.5, volatility_of_variance: 0.5, correlation: -0.7 };
const butterfly = {
  payoff: "custom", expiry: 0.25, points: [[70, 0], [85, 0], [100, 15], [115, 0], [130, 0]].map(([spot, value]) => ({ spot, value })),
};
const note = { payoff: "autocallable", expiry: 1, notional: 100 };
const quarters = [0.25, 0.5, 0.75, 1];
const fixedLeg = [2, 3, 4, 5].map((time) => ({ time, amount: time === 5 ? 104 : 4 }));
const hullWhite = { rate: 0.04, hull_white: { mean_reversion: 0.05, volatility: 0.01 } };

/** @param {number[]} volatilities */
const assets = (...volatilities) => ({ assets: volatilities.map((volatility) => ({ spot: 100, volatility })), rate: 0.03, correlation: 0.5 });

/** @type {Record<string, Record<string, Json>>} */
export const examples = {
  Vanillas: {
    "European call": { option: call, market, compare: true },
    "American put with dividends": {
      option: american,
      market: { spot: 100, volatility: 0.25, rate: 0.05, dividends: [{ time: 0.25, amount: 1.5 }, { time: 0.75, amount: 1.5 }] },
    },
    "Bermudan put": { option: { ...put, exercise: "bermudan", exercise_times: quarters }, market },
    "Implied volatility of an American put": { option: { ...american, expiry: 0.5 }, market: { spot: 100, rate: 0.05 }, price: 6.5 },
    "Call on a future": {
      option: { ...call, strike: 75, expiry: 45 / 365, exercise: "american" }, market: { underlying: "future", spot: 72.4, volatility: 0.35, rate: 0.04 },
    },
    "FX call": { option: { ...call, strike: 1.1, expiry: 0.5 }, market: { spot: 1.08, volatility: 0.08, rate: 0.045, dividend_yield: 0.03 } },
  },
  Exotics: {
    "Up-and-out barrier call": {
      option: { ...call, expiry: 0.5, barrier: { knock: "out", upper: 130 } }, market: { ...market, volatility: 0.2 }, compare: true,
    },
    "Window barrier call": { option: { ...call, barrier: { knock: "out", lower: 85, from: 0.25, until: 0.75 } }, market },
    "American knock-in put": { option: { ...american, barrier: { knock: "in", lower: 80 } }, market },
    "Cash-or-nothing call": { option: { ...call, payoff: "cash_or_nothing", cash: 100 }, market },
    "Asset-or-nothing put": { option: { ...put, payoff: "asset_or_nothing" }, market },
    "Power call": { option: { ...call, payoff: "power", power: 2 }, market: { ...market, spot: 10 } },
    "Powered call": { option: { ...call, payoff: "powered", power: 2 }, market },
    "Asian call on the average price": { option: { ...call, payoff: "average_price", fixing_count: 12 }, market },
    "Asian put with an average strike": { option: { type: "put", payoff: "average_strike", expiry: 1, fixing_count: 12 }, market },
    "Autocallable note with memory": {
      option: {
        ...note, initial_spots: [100], memory: true, knock_in: { level: 0.6 },
        observations: quarters.map((time) => ({ time, call_level: 1, coupon_level: 0.7, coupon: 0.02 })),
      },
      market,
    },
  },
  "Several assets": {
    "Spread call on two assets": {
      option: { ...call, payoff: "basket", strike: 5, weights: [1, -1] },
      market: { ...assets(), assets: [{ spot: 110, volatility: 0.3 }, { spot: 100, volatility: 0.2 }] },
    },
    "Best-of call on two assets": { option: { ...call, payoff: "max" }, market: assets(0.3, 0.2) },
    "Worst-of put on three assets": { option: { ...put, payoff: "min" }, market: assets(0.3, 0.25, 0.2) },
    "Basket call on five assets": {
      option: { ...call, payoff: "basket", weights: [0.2, 0.2, 0.2, 0.2, 0.2] }, market: assets(0.3, 0.28, 0.25, 0.22, 0.2), greeks: ["delta", "gamma"],
    },
    "Worst-of autocallable on two assets": {
      option: {
        ...note, initial_spots: [100, 100], knock_in: { level: 0.6, monitoring_count: 12 }, final_coupon: 0.08,
        observations: [{ time: 0.5, call_level: 1, call_coupon: 0.04 }, { time: 1, call_level: 0.95, call_coupon: 0.08 }],
      },
      market: assets(0.3, 0.25),
    },
  },
  Models: {
    "Put under rate and volatility curves": {
      option: put,
      market: {
        spot: 100, rate_curve: [{ time: 0.5, rate: 0.03 }, { time: 2, rate: 0.035 }],
        volatility_curve: [{ time: 0.25, volatility: 0.32 }, { time: 1, volatility: 0.27 }],
      },
    },
    "Butterfly under local volatility": {
      option: butterfly,
      market: { ...noVolatility, local_volatility: { times: [0, 1], spots: [70, 100, 130], values: [[0.32, 0.22, 0.18], [0.28, 0.22, 0.2]] } },
    },
    "Put under Heston": { option: put, market: { ...noVolatility, heston }, compare: true },
    "Butterfly under uncertain volatility": { option: butterfly, market: { ...noVolatility, volatility_range: { lower: 0.15, upper: 0.25, side: "ask" } } },
    "Call with hedging costs": { option: call, market: { ...market, transaction_costs: { rate: 0.002, rehedge_interval: 7 / 365, side: "ask" } } },
    "Bond call under Hull–White": { option: { ...call, payoff: "bond", cash_flows: fixedLeg }, market: hullWhite, compare: true },
    "Bermudan payer swaption": {
      option: { ...put, payoff: "bond", expiry: 4, exercise: "bermudan", exercise_times: [1, 2, 3, 4], cash_flows: fixedLeg }, market: hullWhite,
    },
  },
};
