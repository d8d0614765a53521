// What the form asks. A field is {label, pointer, control}, and may have:
//   when(has)  shown only while this holds. has(name) asks whether a field above
//              is shown, and has(name, ...values) whether it holds one of these
//   default    the API's default, which is left out of the request
//   variants   other ways to give it, each {as, pointer, control, ...}
//   name, detect(request)  in place of a pointer, if it only steers the form
//   hint, wide
import { choice, flag, flags, matrix, number, numbers, text, texts } from "./controls.js";
import { rows } from "./rows.js";

const GREEKS = ["delta", "gamma", "theta", "vega", "rho", "correlation"];
// The API gives these only when they are named, and only on one asset.
const FURTHER_GREEKS = ["vanna", "volga", "charm", "dividend_rho", "decay"];
const DATE = "2027-03-19";

const always = () => true;
const oneAsset = (has) => has("assets", "one");
const severalAssets = (has) => has("assets", "several");
const payoff = (...names) => (has) => has("/option/payoff", ...names);
const onSpot = (has) => has("/market/underlying", "spot");
const notCustom = (has) => !has("/option/payoff", "custom");
const exercise = (style) => (has) => has("/option/exercise", style);
const hasBarrier = (has) => has("/option/barrier/knock", "out", "in");
const scheme = (...names) => (has) => has("/method/scheme", ...names);
const papersScheme = scheme("explicit", "saulyev", "adaptive", "splitting");

const contract = [
  { label: "Assets", name: "assets", detect: (request) => (request.market?.assets ? "several" : "one"),
    control: choice([["one", "One"], ["several", "Two to five"]]) },
  { label: "Payoff", pointer: "/option/payoff", default: "vanilla", control: choice([
    ["vanilla", "Vanilla", oneAsset],
    ["max", "Best of (max)", severalAssets],
    ["min", "Worst of (min)", severalAssets],
    ["basket", "Basket or spread", severalAssets],
    ["cash_or_nothing", "Cash or nothing"],
    ["asset_or_nothing", "Asset or nothing", oneAsset],
    ["power", "Power", oneAsset],
    ["powered", "Powered", oneAsset],
    ["custom", "Custom", oneAsset],
  ]) },
  { label: "Type", pointer: "/option/type", when: notCustom, control: choice([["call", "Call"], ["put", "Put"]]) },
  { label: "Strike", when: notCustom, variants: [
    { as: "for all", pointer: "/option/strike", control: number() },
    { as: "one each", pointer: "/option/strikes", control: numbers("100, 105"),
      when: (has) => severalAssets(has) && !has("/option/payoff", "basket") },
  ] },
  { label: "Cash paid", pointer: "/option/cash", when: payoff("cash_or_nothing"), control: number() },
  { label: "Power p", pointer: "/option/power", when: payoff("power", "powered"), control: number() },
  { label: "Weights", pointer: "/option/weights", when: payoff("basket"), control: numbers(), hint: "1, -1 is a spread" },
  { label: "Payoff points", pointer: "/option/points", when: payoff("custom"), wide: true,
    control: rows("point", [{ key: "spot", label: "Spot" }, { key: "value", label: "Value" }], { least: 2 }),
    hint: "Joined by straight lines. A spot given twice is a jump." },
  { label: "Expiry", variants: [
    { as: "years", pointer: "/option/expiry", control: number() },
    { as: "date", pointer: "/option/expiry_date", control: text(DATE) },
  ] },
  { label: "Exercise", pointer: "/option/exercise", default: "european",
    control: choice([["european", "European"], ["american", "American"], ["bermudan", "Bermudan"]]) },
  { label: "Exercise from", when: exercise("american"), variants: [
    { as: "years", pointer: "/option/exercise_from", control: number("now") },
    { as: "date", pointer: "/option/exercise_from_date", control: text("now") },
  ] },
  { label: "Exercise on", when: exercise("bermudan"), variants: [
    { as: "years", pointer: "/option/exercise_times", control: numbers("0.25, 0.5, 0.75"), wide: true },
    { as: "dates", pointer: "/option/exercise_dates", control: texts(`${DATE}, 2027-06-18`), wide: true },
  ] },
];

const barrier = [
  { label: "Knock", pointer: "/option/barrier/knock", when: oneAsset,
    control: choice([["", "No barrier"], ["out", "Out"], ["in", "In"]]) },
  { label: "Rebate", pointer: "/option/barrier/rebate", when: hasBarrier, control: number("0") },
  { label: "Lower level", pointer: "/option/barrier/lower", when: hasBarrier, control: number("none") },
  { label: "Upper level", pointer: "/option/barrier/upper", when: hasBarrier, control: number("none") },
  { label: "Monitored on", when: hasBarrier, variants: [
    { as: "years", pointer: "/option/barrier/monitoring_times", control: numbers("continuous"), wide: true },
    { as: "dates", pointer: "/option/barrier/monitoring_dates", control: texts("continuous"), wide: true },
  ] },
];

const moment = [{ key: "time", label: "Years" }, { key: "date", label: "or date", control: text }];
const curve = (key, label) => rows("point", [...moment, { key, label }], { least: 1 });
const hasSurface = (has) => has("/market/local_volatility/values");

const market = [
  { label: "Spot", pointer: "/market/spot", when: oneAsset, control: number() },
  { label: "Volatility", when: oneAsset, variants: [
    { as: "flat", pointer: "/market/volatility", control: number(), hint: "0.3 is 30%" },
    { as: "curve", pointer: "/market/volatility_curve", control: curve("volatility", "Implied volatility"), wide: true },
    { as: "local", pointer: "/market/local_volatility/values", control: matrix("0.35, 0.3, 0.27\n0.32, 0.3, 0.28"),
      wide: true, hint: "A line for each time, with a value for each spot." },
    { as: "implied", pointer: "/price", control: number(), hint: "The quoted price to match" },
  ] },
  { label: "Surface times", when: hasSurface, variants: [
    { as: "years", pointer: "/market/local_volatility/times", control: numbers("0, 1") },
    { as: "dates", pointer: "/market/local_volatility/dates", control: texts(`2026-12-18, ${DATE}`) },
  ] },
  { label: "Surface spots", pointer: "/market/local_volatility/spots", when: hasSurface, control: numbers("80, 100, 120") },
  { label: "Assets", pointer: "/market/assets", when: severalAssets, wide: true, control: rows("asset", [
    { key: "spot", label: "Spot" },
    { key: "volatility", label: "Volatility" },
    { key: "dividend_yield", label: "Dividend yield", placeholder: "0" },
  ], { least: 2, most: 5 }) },
  { label: "Rate", variants: [
    { as: "flat", pointer: "/market/rate", control: number(), hint: "Continuous; 0.03 is 3%" },
    { as: "curve", pointer: "/market/rate_curve", control: curve("rate", "Zero rate"), wide: true },
  ] },
  { label: "Correlation", when: severalAssets, variants: [
    { as: "all pairs", pointer: "/market/correlation", control: number() },
    { as: "matrix", pointer: "/market/correlations", control: matrix("1, 0.5\n0.5, 1"), wide: true },
  ] },
  { label: "Underlying", pointer: "/market/underlying", when: oneAsset, default: "spot",
    control: choice([["spot", "Spot"], ["future", "Future"]]) },
  { label: "Dividend yield", when: onSpot, variants: [
    { as: "flat", pointer: "/market/dividend_yield", control: number("0") },
    { as: "curve", pointer: "/market/dividend_yield_curve", control: curve("yield", "Zero yield"), wide: true },
  ] },
  { label: "Valuation date", pointer: "/market/valuation_date", control: text("if dates are used") },
  { label: "Fractional order α", pointer: "/market/fractional_order", when: oneAsset, control: number("1") },
  { label: "Dividends", pointer: "/market/dividends", when: onSpot, wide: true, control: rows("dividend", [
    ...moment,
    { key: "amount", label: "Cash" },
    { key: "fraction", label: "or fraction" },
  ]) },
];

const method = [
  { label: "Scheme", pointer: "/method/scheme", control: choice([
    ["", "Default"], ["auto", "Cheapest"], ["cone", "Cone"], ["implicit", "Implicit"], ["explicit", "Explicit"],
    ["saulyev", "Saul’yev"], ["adaptive", "Adaptive"], ["splitting", "Splitting"], ["analytic", "Closed form"],
  ]) },
  { label: "Tolerance", pointer: "/method/tolerance", control: number("default"), hint: "Or fix the grid by hand" },
  { label: "Greek tolerance", pointer: "/method/greek_tolerance", control: number("default"), hint: "A fraction of each Greek" },
  { label: "Volatility tolerance", pointer: "/method/volatility_tolerance", when: (has) => has("/price"), control: number("default") },
  { label: "Greeks by", pointer: "/method/greeks_by", control: choice([["", "Default"], ["bumps", "Bumps"]]) },
  { label: "Time steps N", pointer: "/method/grid/time_steps", when: (has) => !scheme("analytic")(has), control: number("derived") },
  { label: "Step h", pointer: "/method/grid/step", when: papersScheme, control: number("derived") },
  { label: "Uniform to", pointer: "/method/grid/uniform_to", when: scheme("explicit", "adaptive"), control: number("derived") },
  { label: "Safety s", pointer: "/method/grid/safety", when: scheme("explicit"), control: number("derived") },
  { label: "Growth p", pointer: "/method/grid/growth", when: scheme("adaptive"), control: number("derived") },
  { label: "Domain", pointer: "/method/grid/domain", when: scheme("splitting", "adaptive"), control: number("derived") },
  { label: "Boundary", pointer: "/method/grid/boundary", when: scheme("splitting"),
    control: choice([["", "Default"], ["payoff_consistent", "Payoff-consistent"], ["linear", "Linear"]]) },
  { label: "Stencil", pointer: "/method/grid/stencil", when: (has) => severalAssets(has) && scheme("explicit", "saulyev")(has),
    control: choice([["", "Default"], ["symmetric", "Symmetric"], ["forward", "Forward, as published"]]) },
];

const output = [
  { label: "Greeks", pointer: "/greeks", default: GREEKS, wide: true, control: flags(GREEKS, FURTHER_GREEKS, {
    correlation: severalAssets, ...Object.fromEntries(FURTHER_GREEKS.map((name) => [name, oneAsset])),
  }) },
  { label: "Greek units", pointer: "/greek_units", default: "plain", control: choice([["plain", "Plain"], ["trader", "Trader"]]) },
  { label: "Id", pointer: "/id", control: text("optional") },
  { label: "Compare", pointer: "/compare", default: false, control: flag("Add the closed form, where there is one"), wide: true },
];

export const requestSections = [
  { title: "Contract", fields: contract, open: always },
  { title: "Barrier", fields: barrier, open: (request) => Boolean(request.option?.barrier) },
  { title: "Market", fields: market, open: always },
  { title: "Method", fields: method, open: (request) => Boolean(request.method) },
  { title: "Output", fields: output, open: (request) => Boolean(request.id || request.greek_units) },
];

// These shape the requests to /v1/ladder and /v1/convergence.
export const plotSections = [
  { title: "Plots", open: () => false, fields: [
    { label: "Lowest spot", pointer: "/spots/lowest", control: number("automatic") },
    { label: "Highest spot", pointer: "/spots/highest", control: number("automatic") },
    { label: "Convergence levels", pointer: "/levels", control: number("automatic") },
  ] },
];
