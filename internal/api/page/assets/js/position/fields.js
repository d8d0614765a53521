// The form of the Position view, and the request to /v1/portfolio that it stands for.
import { choice, number, percentage, time, typed } from "../form/controls.js";
import { carryFields, modelFields, spotField } from "../form/market.js";
import { rows } from "../form/rows.js";
import { amount } from "../form/units.js";

/** @param {Leg} leg */
export const isOption = ({ type }) => type !== "underlying";

/** @returns {Section[]} */
export const positionSections = () => [
  { title: "Legs", open: () => true, fields: [
    { label: "Legs", pointer: "/legs", wide: true,
      hint: "A short leg has a negative quantity. A blank volatility is the market’s, or else the one that the price paid implies. A blank price is today’s value.",
      control: rows("leg", [
        { key: "quantity", label: "Quantity" },
        { key: "type", label: "Type", control: () => choice([["call", "Call"], ["put", "Put"], ["underlying", "Shares"]]) },
        { key: "strike", label: "Strike", when: isOption },
        { key: "expiry", dateKey: "expiry_date", label: "Expiry", control: time, placeholder: "30d or date", when: isOption },
        { key: "volatility", label: "Volatility", control: percentage, placeholder: "market", when: isOption },
        { key: "paid", label: "Price paid", placeholder: "value" },
      ], { least: 1, next: (last) => ({ ...last, quantity: 1, paid: undefined }) }) },
    { label: "Exercise", pointer: "/exercise", control: choice([["american", "American"], ["european", "European"]]) },
    { label: "Shares to a contract", pointer: "/multiplier", control: number("1") },
    { label: "Days ahead to draw", pointer: "/day", control: typed({ ...amount, parse: (written) => amount.parse(written.replace(/\s*d(ays?)?$/i, "")) }, "halfway") },
    { label: "Range of the spot, ±", pointer: "/range", control: percentage("automatic") },
  ] },
  // A market from a chain is long, and seldom edited.
  { title: "Market", open: ({ market }) => !market?.dividend_yield_curve && !market?.local_volatility,
    fields: [spotField(), ...modelFields("volatility_range", "transaction_costs"), ...carryFields()] },
];

/** @param {Json} state what the form holds @returns {Json} */
export function portfolioOf({ market = {}, legs, exercise, multiplier }) {
  const hasModel = ["volatility", "volatility_curve", "local_volatility", "heston"].some((name) => market[name] !== undefined);
  const positions = legs.map((/** @type {Leg} */ leg) => {
    const { quantity, volatility, paid, ...option } = leg;
    if (!isOption(leg)) return { quantity };
    return { quantity, multiplier, option: { ...option, exercise }, volatility, price: volatility === undefined && !hasModel ? paid : undefined };
  });
  return { market, positions, greek_units: "trader" };
}

/** Turns a pointer into that request into one into the form. @param {string} pointer */
export function formPointer(pointer) {
  return pointer
    .replace(/^\/positions\/\d+(?:\/option)?(\/multiplier|\/exercise)$/, "$1")
    .replace(/^\/positions(\/\d+)?(?:\/option)?/, "/legs$1")
    .replace(/^(\/legs\/\d+)\/price$/, "$1/paid")
    .replace(/^\/scenarios\/days.*/, "/day")
    .replace(/^\/scenarios\/spot_shifts.*/, "/range");
}
