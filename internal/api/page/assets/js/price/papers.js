// Examples from the papers, on the papers' own grids.
const call = { type: "call", strike: 100, expiry: 1 };
const market = { spot: 100, volatility: 0.3, rate: 0.03 };
const asset = { spot: 100, volatility: 0.3 };
const twoAssets = { assets: [asset, asset], rate: 0.03, correlation: 0.5 };
const jeong2018 = { scheme: "explicit", grid: { time_steps: 1050, step: 1, uniform_to: 105 } };

export const papers = {
  "Jeong 2018, Table 1: call": { option: call, market, method: jeong2018, compare: true },
  "Jeong 2018, Table 2: cash or nothing": {
    option: { ...call, payoff: "cash_or_nothing", cash: 100 }, market, method: jeong2018, compare: true,
  },
  "Jeong 2018, Table 3: power call": {
    option: { ...call, payoff: "power", power: 2 }, market: { ...market, spot: 10 },
    method: { scheme: "explicit", grid: { time_steps: 1369, step: 0.125, uniform_to: 15 } }, compare: true,
  },
  "Jeong 2018, Table 4: powered call": {
    option: { ...call, payoff: "powered", power: 2 }, market, method: jeong2018, compare: true,
  },
  "Lee 2022, Table 1: Saul’yev call": {
    option: { ...call, expiry: 0.1 }, market,
    method: { scheme: "saulyev", grid: { time_steps: 800, step: 1 } }, compare: true,
  },
  "Lee 2022, Table 5: best of two": {
    option: { ...call, payoff: "max", expiry: 0.1 }, market: { ...twoAssets, rate: 0.015, correlation: 0.3 },
    method: { scheme: "saulyev", grid: { time_steps: 100, step: 2, stencil: "forward" } }, compare: true,
  },
  "Lee 2022, section 4: time-fractional call": {
    option: { ...call, expiry: 0.1 }, market: { ...market, fractional_order: 0.7 },
  },
  "Heo 2019: best of two, on Lee’s Table 6": {
    option: { ...call, payoff: "max", expiry: 0.1 }, market: twoAssets,
    method: { scheme: "explicit", grid: { step: 1, uniform_to: 315, safety: 0.9, stencil: "forward" } },
    greeks: ["delta", "gamma"], compare: true,
  },
  "Jeong 2014, Table 1: call on an adaptive grid": {
    option: call, market: { spot: 100, volatility: 0.35, rate: 0.05 },
    method: { scheme: "adaptive", grid: { time_steps: 1000, step: 1, uniform_to: 150, growth: 0.1225 } }, compare: true,
  },
  "Choi 2015, Table 2: best of two": {
    option: { ...call, payoff: "max" }, market: { ...twoAssets, correlation: 0.8 },
    method: { scheme: "splitting", grid: { time_steps: 180, step: 2, domain: 160, boundary: "payoff_consistent" } }, compare: true,
  },
};
