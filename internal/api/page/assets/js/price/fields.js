// The forms of the Price and Numerics views. Numerics has every field of a request; Price leaves out schemes and grids.
import { choice, flag, flags, number, percentage, text } from "../form/controls.js";
import { assetFields, carryFields, isBond, modelFields, oneSpot, severalAssets, spotField } from "../form/market.js";
import { barrierFields, contractFields } from "./contract.js";

const GREEKS = ["delta", "gamma", "theta", "vega", "rho", "correlation"];
// The API gives these only when they are named, and only on one asset.
const FURTHER_GREEKS = ["vanna", "volga", "charm", "dividend_rho", "decay"];

/** @param {string[]} names @returns {Condition} */
const scheme = (...names) => (has) => has("/method/scheme", ...names);

/** @param {string} name @param {Has} has */
function isGreekOffered(name, has) {
  if (isBond(has)) return name === "vega" || name === "rho";
  return severalAssets(has) ? GREEKS.includes(name) : name !== "correlation";
}

/** @returns {FieldDefinition[]} */
const toleranceFields = () => [
  { label: "Tolerance", pointer: "/method/tolerance", control: number("default"), hint: "On the price, in money" },
  { label: "Greek tolerance", pointer: "/method/greek_tolerance", control: percentage("default"), hint: "A fraction of each Greek" },
  { label: "Volatility tolerance", pointer: "/method/volatility_tolerance", when: (has) => has("/price"), control: percentage("default") },
];

/** @returns {FieldDefinition[]} */
const methodFields = () => [
  { label: "Scheme", pointer: "/method/scheme", control: choice([
    ["", "Default"], ["auto", "Cheapest"], ["cone", "Cone"], ["implicit", "Implicit"], ["explicit", "Explicit"],
    ["saulyev", "Saul’yev"], ["adaptive", "Adaptive"], ["splitting", "Splitting"], ["adi", "ADI"], ["analytic", "Closed form"],
  ]) },
  ...toleranceFields(),
  { label: "Greeks by", pointer: "/method/greeks_by", control: choice([["", "Default"], ["bumps", "Bumps"]]) },
  { label: "Time steps N", pointer: "/method/grid/time_steps", when: (has) => !scheme("analytic")(has), control: number("derived"),
    hint: "In place of a tolerance" },
  { label: "Step h", pointer: "/method/grid/step", when: scheme("explicit", "saulyev", "adaptive", "splitting"), control: number("derived") },
  { label: "Uniform to", pointer: "/method/grid/uniform_to", when: scheme("explicit", "adaptive"), control: number("derived") },
  { label: "Safety s", pointer: "/method/grid/safety", when: scheme("explicit"), control: number("derived") },
  { label: "Growth p", pointer: "/method/grid/growth", when: scheme("adaptive"), control: number("derived") },
  { label: "Domain", pointer: "/method/grid/domain", when: scheme("splitting", "adaptive"), control: number("derived") },
  { label: "Boundary", pointer: "/method/grid/boundary", when: scheme("splitting"),
    control: choice([["", "Default"], ["payoff_consistent", "Payoff-consistent"], ["linear", "Linear"]]) },
  { label: "Stencil", pointer: "/method/grid/stencil", when: (has) => severalAssets(has) && scheme("explicit", "saulyev")(has),
    control: choice([["", "Default"], ["symmetric", "Symmetric"], ["forward", "Forward, as published"]]) },
];

/** @returns {FieldDefinition[]} */
const outputFields = () => [
  { label: "Greeks", pointer: "/greeks", default: GREEKS, wide: true, control: flags(GREEKS, FURTHER_GREEKS, isGreekOffered) },
  { label: "Greek units", pointer: "/greek_units", default: "plain", control: choice([["plain", "Plain"], ["trader", "Trader"]]) },
  { label: "Id", pointer: "/id", control: text("optional") },
  { label: "Compare", pointer: "/compare", default: false, control: flag("Add the closed form, where there is one"), wide: true },
];

/** @param {boolean} withSchemes @returns {Section[]} */
export function requestSections(withSchemes) {
  const fractionalOrder = { label: "Fractional order α", pointer: "/market/fractional_order", when: oneSpot, control: number("1") };
  const market = [spotField(), ...assetFields(), ...modelFields(), ...carryFields(), ...(withSchemes ? [fractionalOrder] : [])];
  return [
    { title: "Contract", fields: contractFields(), open: () => true },
    { title: "Barrier", fields: barrierFields(), open: (request) => Boolean(request.option?.barrier) },
    { title: "Market", fields: market, open: () => true },
    withSchemes
      ? { title: "Method", fields: methodFields(), open: () => true }
      : { title: "Accuracy", fields: toleranceFields(), open: (request) => Boolean(request.method) },
    { title: "Output", fields: outputFields(), open: (request) => Boolean(request.id) },
  ];
}

/** These shape the requests to /v1/ladder and /v1/convergence. @param {boolean} withStudy @returns {Section[]} */
export const plotSections = (withStudy) => [
  { title: "Plots", open: (plots) => Object.keys(plots).length > 0, fields: [
    { label: "Lowest spot", pointer: "/spots/lowest", control: number("automatic") },
    { label: "Highest spot", pointer: "/spots/highest", control: number("automatic") },
    { label: "Convergence levels", pointer: "/levels", control: number("automatic"), when: () => withStudy },
  ] },
];
