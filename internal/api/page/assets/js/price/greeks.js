// Tables of Greeks, each with its unit and its estimated error.
import { element, table } from "../draw/dom.js";
import { errorSize, MISSING, significant } from "../draw/format.js";

/** @param {string} move @param {string} time @returns {Record<string, string>} */
const unitsFor = (move, time) => ({
  delta: "per 1 of spot", gamma: "delta per 1 of spot", theta: `per ${time}`,
  vega: `per ${move} of volatility`, rho: `per ${move} of rate`, correlation: `per ${move} of correlation`,
  vanna: `delta per ${move} of volatility`, volga: `vega per ${move} of volatility`, charm: `delta per ${time}`,
  dividend_rho: `per ${move} of yield`, decay: "over the next calendar day",
});
/** @type {Record<string, Record<string, string>>} */
const UNITS = { plain: unitsFor("1.00", "year"), trader: unitsFor("1%", "calendar day") };

/** @param {string} name @param {string} units */
function heading(name, units) {
  return [name[0].toUpperCase() + name.slice(1).replace("_", " "), " ", element("span", { class: "hint" }, UNITS[units][name])];
}

/** Makes the table of the Greeks that are single numbers, if there are any. @param {Json} answer */
export function greekTable({ greeks, greek_errors: errors, analytic }) {
  const names = Object.keys(UNITS.plain).filter((name) => greeks?.[name] !== undefined);
  if (names.length === 0) return undefined;
  const exact = analytic?.greeks;
  return table(["Greek", "Value", ...(errors ? ["Error"] : []), ...(exact ? ["Closed form"] : [])], names.map((name) => [
    heading(name, greeks.units),
    significant(greeks[name]),
    ...(errors ? [element("span", { class: "hint" }, `± ${errorSize(errors[name])}`)] : []),
    ...(exact ? [significant(exact[name])] : []),
  ]));
}

/** Makes the tables of several assets: one with a column for each, and a matrix for each Greek of a pair. @param {Json} answer */
export function assetTables({ greeks = {}, greek_errors: errors, analytic }) {
  /** @param {(all: Json) => number | undefined} pick */
  const cell = (pick) => [
    significant(pick(greeks), 5),
    errors && element("span", { class: "hint below" }, `± ${errorSize(pick(errors))}`),
    analytic?.greeks && element("span", { class: "hint below", title: "Closed form" }, `exact ${significant(pick(analytic.greeks), 5)}`),
  ];
  /** @type {string[]} */
  const assets = (greeks.deltas ?? greeks.vegas ?? greeks.gammas ?? greeks.correlations ?? []).map((/** @type {Json} */ _, i = 0) => `Asset ${i + 1}`);
  const vectors = ["delta", "vega"].filter((name) => greeks[`${name}s`]).map((name) =>
    [heading(name, greeks.units), ...assets.map((_, i) => cell((all) => all[`${name}s`]?.[i]))]);
  const matrices = ["gamma", "correlation"].filter((name) => greeks[`${name}s`]).map((name) =>
    table([heading(name, greeks.units), ...assets], assets.map((asset, i) =>
      [asset, ...assets.map((_, j) => (name === "correlation" && i === j ? MISSING : cell((all) => all[`${name}s`]?.[i][j])))])));
  return [...(vectors.length > 0 ? [table(["Greek", ...assets], vectors)] : []), ...matrices];
}
