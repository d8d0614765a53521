// The fields of a market, which every view shares.
import { choice, matrix, number, numbers, percentage, percentages, text, times, typed } from "./controls.js";
import { leavesOf } from "./pointer.js";
import { rows, WHEN } from "./rows.js";
import { period } from "./units.js";

/** @type {Condition} */
export const severalAssets = (has) => has("assets", "several");
/** @type {Condition} */
export const isBond = (has) => has("/option/payoff", "bond");
/** @type {Condition} */
export const oneSpot = (has) => !severalAssets(has) && !isBond(has);
/** @type {Condition} */
const onSpot = (has) => oneSpot(has) && has("/market/underlying", "spot");
/** @param {string[]} names @returns {Condition} */
const model = (...names) => (has) => has("model", ...names);

/** @param {string} key @param {string} label */
const curve = (key, label) => rows("point", [WHEN, { key, label, control: percentage }], { least: 1 });
const side = () => choice([["ask", "Ask: the seller’s"], ["bid", "Bid: the buyer’s"]]);

/** Gives a request that has dates, and no valuation date, the present moment as one. @param {Json} request @returns {Json} */
export function valuedNow(request, isDated = leavesOf(request).some((pointer) => /[/_]dates?(\/|$)/.test(pointer))) {
  if (!isDated || request.market?.valuation_date) return request;
  return { ...request, market: { ...request.market, valuation_date: new Date().toISOString().replace(/\.\d+/, "") } };
}

/** @returns {FieldDefinition} */
export const spotField = (placeholder = "") => ({
  label: "Spot", pointer: "/market/spot", when: oneSpot, control: number(placeholder), start: 100,
  carry: (before) => before.market?.assets?.[0].spot,
});

/** The fields of several assets. The first takes over what was typed for one. @returns {FieldDefinition[]} */
export const assetFields = () => [
  { label: "Assets", pointer: "/market/assets", when: severalAssets, wide: true,
    control: rows("asset", [
      { key: "spot", label: "Spot" },
      { key: "volatility", label: "Volatility", control: percentage },
      { key: "dividend_yield", label: "Dividend yield", control: percentage, placeholder: "0" },
    ], { least: 2, most: 5, next: (last) => last }),
    carry({ market: { spot, volatility, dividend_yield } = {} }, own = []) {
      const first = { spot, volatility, dividend_yield };
      return [first, ...own.slice(1).map((/** @type {Json} */ asset) => (asset.spot ? asset : first))];
    } },
  { label: "Correlation", when: severalAssets, start: 0.5, variants: [
    { as: "all pairs", pointer: "/market/correlation", control: number() },
    { as: "matrix", pointer: "/market/correlations", control: matrix("1, 0.5\n0.5, 1"), wide: true },
  ] },
];

/** The models of one spot, by the field of a market that holds each. */
const MODELS = {
  volatility: "Black–Scholes", local_volatility: "Local volatility", heston: "Heston",
  volatility_range: "Uncertain volatility", transaction_costs: "Hedging costs",
};

/** @param {string[]} without the models that a view cannot take @returns {FieldDefinition[]} */
export const modelFields = (...without) => [
  { label: "Model", name: "model", when: (has) => oneSpot(has) && !has("/price"),
    detect: (request) => Object.keys(MODELS).findLast((name) => request.market?.[name]) ?? "volatility",
    control: choice(Object.entries(MODELS).filter(([name]) => !without.includes(name))) },
  { label: "Volatility", when: model("volatility", "transaction_costs"), start: 0.3,
    carry: (before, _, answer) => before.market?.assets?.[0].volatility ?? (answer?.implied_volatility && Number(answer.implied_volatility.toFixed(6))),
    variants: [
      { as: "flat", pointer: "/market/volatility", control: percentage("30%") },
      { as: "curve", pointer: "/market/volatility_curve", control: curve("volatility", "Implied volatility"), wide: true },
    ] },

  { label: "Local volatilities", pointer: "/market/local_volatility/values", when: model("local_volatility"), wide: true,
    control: percentages(), start: [[0.35, 0.3, 0.27], [0.32, 0.3, 0.28]],
    hint: "A line for each time, with a value for each spot. These are not implied volatilities: Fit, in the Chain view, makes them from quotes. "
      + "Greeks hold the surface still, so they differ from those at an implied volatility." },
  { label: "Surface times", pointer: "/market/local_volatility/times", datePointer: "/market/local_volatility/dates",
    when: model("local_volatility"), control: times(), start: [0, 1] },
  { label: "Surface spots", pointer: "/market/local_volatility/spots", when: model("local_volatility"), control: numbers(),
    carry: ({ market: { spot = 100 } = {} }, own) => own ?? [0.8, 1, 1.2].map((share) => Number((share * spot).toPrecision(4))) },

  { label: "Variance now", pointer: "/market/heston/variance", when: model("heston"), control: number(), start: 0.04, hint: "0.04 is a volatility of 20%" },
  { label: "Long-run variance θ", pointer: "/market/heston/long_run_variance", when: model("heston"), control: number(), start: 0.04 },
  { label: "Mean reversion κ", pointer: "/market/heston/mean_reversion", when: model("heston"), control: number(), start: 1.5 },
  { label: "Volatility of variance ξ", pointer: "/market/heston/volatility_of_variance", when: model("heston"), control: number(), start: 0.5 },
  { label: "Correlation ρ", pointer: "/market/heston/correlation", when: model("heston"), control: number(), start: -0.7 },

  { label: "Lowest volatility", pointer: "/market/volatility_range/lower", when: model("volatility_range"), control: percentage(), start: 0.15 },
  { label: "Highest volatility", pointer: "/market/volatility_range/upper", when: model("volatility_range"), control: percentage(), start: 0.25 },
  { label: "Side", pointer: "/market/volatility_range/side", when: model("volatility_range"), control: side() },

  { label: "Cost of a trade", pointer: "/market/transaction_costs/rate", when: model("transaction_costs"), control: percentage(), start: 0.002 },
  { label: "Rehedge every", pointer: "/market/transaction_costs/rehedge_interval", when: model("transaction_costs"), control: typed(period), start: 7 / 365 },
  { label: "Side", pointer: "/market/transaction_costs/side", when: model("transaction_costs"), control: side() },

  { label: "Hull–White reversion", pointer: "/market/hull_white/mean_reversion", when: isBond, control: number(), start: 0.05 },
  { label: "Short-rate volatility", pointer: "/market/hull_white/volatility", when: isBond, control: percentage(), start: 0.01 },
];

/** The rate, what the underlying pays, and the moment of valuation. @returns {FieldDefinition[]} */
export const carryFields = () => [
  { label: "Rate", variants: [
    { as: "flat", pointer: "/market/rate", control: percentage(), hint: "Continuous" },
    { as: "curve", pointer: "/market/rate_curve", control: curve("rate", "Zero rate"), wide: true },
  ] },
  { label: "Underlying", pointer: "/market/underlying", when: (has) => !isBond(has), default: "spot",
    control: choice([["spot", "Spot"], ["future", "Future"]]) },
  { label: "Dividend yield", when: onSpot, carry: (before) => before.market?.assets?.[0].dividend_yield, variants: [
    { as: "flat", pointer: "/market/dividend_yield", control: percentage("0"), hint: "Or the foreign rate" },
    { as: "curve", pointer: "/market/dividend_yield_curve", control: curve("yield", "Zero yield"), wide: true },
  ] },
  { label: "Valuation date", pointer: "/market/valuation_date", control: text("now"), wide: true },
  { label: "Dividends", pointer: "/market/dividends", when: onSpot, wide: true, control: rows("dividend", [
    WHEN, { key: "amount", label: "Cash" }, { key: "fraction", label: "or fraction", control: percentage },
  ]) },
];
