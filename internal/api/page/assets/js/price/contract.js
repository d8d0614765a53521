// The fields of an option.
import { choice, flag, number, numbers, percentage, time, times } from "../form/controls.js";
import { isBond, oneSpot, severalAssets } from "../form/market.js";
import { rows, WHEN } from "../form/rows.js";

/** @param {string[]} names @returns {Condition} */
const payoff = (...names) => (has) => has("/option/payoff", ...names);
/** @param {string[]} names @returns {Condition} */
const payoffBut = (...names) => (has) => !has("/option/payoff", ...names);
/** @param {string} style @returns {Condition} */
const exercise = (style) => (has) => has("/option/exercise", style);
/** @type {Condition} */
const oneAsset = (has) => !severalAssets(has);
/** @type {Condition} */
const hasBarrier = (has) => has("/option/barrier/knock", "out", "in");
const isAsian = payoff("average_price", "average_strike");
const isNote = payoff("autocallable");

/** The times of a schedule, or a count of evenly spaced ones. @param {string} stem @param {string} blank @returns {Variant[]} */
const schedule = (stem, blank) => [
  { as: "count", pointer: `${stem}_count`, control: number(blank) },
  { as: "times", pointer: `${stem}_times`, datePointer: `${stem}_dates`, control: times(blank || "3m, 6m, or dates"), wide: true },
];

/** @returns {FieldDefinition[]} */
export const contractFields = () => [
  { label: "Assets", name: "assets", detect: (request) => (request.market?.assets ? "several" : "one"),
    control: choice([["one", "One"], ["several", "Two to five"]]) },
  { label: "Product", pointer: "/option/payoff", default: "vanilla", control: choice([
    ["vanilla", "Vanilla", oneAsset],
    ["max", "Best of (max)", severalAssets],
    ["min", "Worst of (min)", severalAssets],
    ["basket", "Basket or spread", severalAssets],
    ["cash_or_nothing", "Cash or nothing"],
    ["asset_or_nothing", "Asset or nothing", oneAsset],
    ["average_price", "Asian: average price", oneAsset],
    ["average_strike", "Asian: average strike", oneAsset],
    ["autocallable", "Autocallable note"],
    ["bond", "Bond option, swaption", oneAsset],
    ["power", "Power", oneAsset],
    ["powered", "Powered", oneAsset],
    ["custom", "Custom", oneAsset],
  ]) },
  { label: "Type", pointer: "/option/type", when: payoffBut("custom", "autocallable"), control: choice([["call", "Call"], ["put", "Put"]]) },
  { label: "Strike", when: payoffBut("custom", "autocallable", "average_strike"), start: 100, variants: [
    { as: "for all", pointer: "/option/strike", control: number() },
    { as: "one each", pointer: "/option/strikes", control: numbers("100, 105"), when: (has) => severalAssets(has) && payoffBut("basket")(has) },
  ] },
  { label: "Expiry", pointer: "/option/expiry", datePointer: "/option/expiry_date", control: time(), hint: "30d, 6m, 1y or a date" },
  { label: "Exercise", pointer: "/option/exercise", default: "european", when: (has) => !isAsian(has) && !isNote(has),
    control: choice([["european", "European"], ["american", "American", payoffBut("bond")], ["bermudan", "Bermudan"]]) },
  { label: "Exercise from", pointer: "/option/exercise_from", datePointer: "/option/exercise_from_date", when: exercise("american"), control: time("now") },
  { label: "Exercise on", pointer: "/option/exercise_times", datePointer: "/option/exercise_dates", when: exercise("bermudan"),
    control: times("3m, 6m, or dates"), wide: true },
  { label: "Cash paid", pointer: "/option/cash", when: payoff("cash_or_nothing"), control: number(), start: 100 },
  { label: "Power p", pointer: "/option/power", when: payoff("power", "powered"), control: number(), start: 2 },
  { label: "Weights", pointer: "/option/weights", when: payoff("basket"), control: numbers(), start: [0.5, 0.5], hint: "1, -1 is a spread" },
  { label: "Payoff points", pointer: "/option/points", when: payoff("custom"), wide: true,
    start: [[80, 0], [100, 0], [110, 10], [120, 10]].map(([spot, value]) => ({ spot, value })),
    control: rows("point", [{ key: "spot", label: "Spot" }, { key: "value", label: "Value" }], { least: 2 }),
    hint: "Joined by straight lines. A spot given twice is a jump." },
  { label: "Cash flows", pointer: "/option/cash_flows", when: isBond, wide: true, start: [{ time: 2, amount: 4 }, { time: 3, amount: 104 }],
    control: rows("cash flow", [WHEN, { key: "amount", label: "Amount" }], { least: 1 }),
    hint: "A payer swaption is a put at par on the fixed leg with its notional." },
  ...asianFields(),
  ...noteFields(),
  { label: "Solve for", name: "unknown", when: payoff("vanilla"), detect: (request) => (request.price === undefined ? "price" : "volatility"),
    control: choice([["price", "Price"], ["volatility", "Implied volatility"]]) },
  { label: "Option’s price", pointer: "/price", when: (has) => has("unknown", "volatility"), control: number(),
    carry: (_, own, answer) => (answer ? Number(answer.price.toPrecision(4)) : own) },
];

/** @returns {FieldDefinition[]} */
const asianFields = () => [
  { label: "Average", pointer: "/option/average", when: isAsian, default: "arithmetic",
    control: choice([["arithmetic", "Arithmetic"], ["geometric", "Geometric"]]) },
  { label: "Fixings to come", when: isAsian, start: 12, variants: schedule("/option/fixing", "") },
  { label: "Past fixings", pointer: "/option/past_fixings", when: isAsian, control: numbers("none") },
];

/** @returns {FieldDefinition[]} */
const noteFields = () => /** @type {FieldDefinition[]} */ ([
  { label: "Notional", pointer: "/option/notional", control: number(), start: 100 },
  { label: "Initial spots", pointer: "/option/initial_spots", control: numbers(), hint: "One for each asset",
    carry: ({ market = {} }, own) => own ?? (market.assets ?? [market]).map((/** @type {Json} */ asset) => asset.spot ?? 100) },
  { label: "Observations", pointer: "/option/observations", wide: true, hint: "Levels are of the worst performance, and coupons of the notional.",
    start: [{ time: 0.5, call_level: 1, call_coupon: 0.04 }, { time: 1, call_level: 1, call_coupon: 0.08 }],
    control: rows("observation", [
      WHEN,
      { key: "call_level", label: "Call level", control: percentage },
      { key: "call_coupon", label: "Call coupon", control: percentage },
      { key: "coupon_level", label: "Coupon level", control: percentage },
      { key: "coupon", label: "Coupon", control: percentage },
    ], { least: 1, next: (last) => ({ ...last, time: undefined, date: undefined }) }) },
  { label: "Knock-in level", pointer: "/option/knock_in/level", control: percentage(), start: 0.6 },
  { label: "Watched", variants: schedule("/option/knock_in/monitoring", "continuously") },
  { label: "Put strike", pointer: "/option/put_strike", control: percentage("100%") },
  { label: "Final coupon", pointer: "/option/final_coupon", control: percentage("0") },
  { label: "Knock-in so far", pointer: "/option/knock_in/hit", default: false, control: flag("Already hit") },
  { label: "Memory", pointer: "/option/memory", default: false, control: flag("Pays missed coupons") },
  { label: "Coupons missed so far", pointer: "/option/missed_coupons", control: percentage("0") },
]).map((field) => ({ ...field, when: isNote }));

/** @returns {FieldDefinition[]} */
export const barrierFields = () => [
  { label: "Knock", pointer: "/option/barrier/knock", when: (has) => oneSpot(has) && !isAsian(has) && !isNote(has),
    control: choice([["", "No barrier"], ["out", "Out"], ["in", "In"]]) },
  { label: "Rebate", pointer: "/option/barrier/rebate", when: hasBarrier, control: number("0") },
  { label: "Lower level", pointer: "/option/barrier/lower", when: hasBarrier, control: number("none") },
  { label: "Upper level", pointer: "/option/barrier/upper", when: hasBarrier, control: number("none") },
  { label: "Watched from", pointer: "/option/barrier/from", datePointer: "/option/barrier/from_date", when: hasBarrier, control: time("now") },
  { label: "Watched until", pointer: "/option/barrier/until", datePointer: "/option/barrier/until_date", when: hasBarrier, control: time("expiry") },
  { label: "Watched", when: hasBarrier, variants: schedule("/option/barrier/monitoring", "continuously") },
];
