// Shows a response of /v1/price or /v1/implied-volatility.
import { byId, element, table } from "./dom.js";
import { count, digitsWorthShowing, duration, errorSize, significant } from "./format.js";

const unitsFor = (move, time) => ({
  delta: "per 1 of spot", gamma: "per 1 of spot, squared", theta: `per ${time}`,
  vega: `per ${move} of volatility`, rho: `per ${move} of rate`, correlation: `per ${move} of correlation`,
  vanna: `delta per ${move} of volatility`, volga: `vega per ${move} of volatility`, charm: `delta per ${time}`,
  dividend_rho: `per ${move} of yield`, decay: "over the next calendar day",
});
const UNITS = { plain: unitsFor("1.00", "year"), trader: unitsFor("1%", "calendar day") };

/** Lists Greeks as {kind, name, value}, one for each asset or pair of assets where there are several. */
function listGreeks(greeks = {}) {
  const single = (kind, name) => (greeks[kind] === undefined ? [] : [{ kind, name, value: greeks[kind] }]);
  const perAsset = (kind, name, values = []) => values.map((value, i) => ({ kind, name: `${name} ${i + 1}`, value }));
  const perPair = (kind, name, matrix = [], offset = 0) => matrix.flatMap((row, i) =>
    row.map((value, j) => ({ kind, name: `${name} ${i + 1},${j + 1}`, value })).slice(i + offset));
  return [
    single("delta", "Delta"), perAsset("delta", "Delta", greeks.deltas),
    single("gamma", "Gamma"), perPair("gamma", "Gamma", greeks.gammas),
    single("theta", "Theta"),
    single("vega", "Vega"), perAsset("vega", "Vega", greeks.vegas),
    single("rho", "Rho"),
    perPair("correlation", "Correlation", greeks.correlations, 1),
    single("vanna", "Vanna"), single("volga", "Volga"), single("charm", "Charm"),
    single("dividend_rho", "Dividend rho"), single("decay", "Decay"),
  ].flat();
}

function greeksTable({ greeks, analytic }) {
  const listed = listGreeks(greeks);
  if (listed.length === 0) return element("p", { class: "hint" }, "No Greeks were asked for.");
  const exact = new Map(listGreeks(analytic?.greeks).map(({ name, value }) => [name, value]));
  const ifCompared = (cell) => (exact.size > 0 ? [cell] : []);
  return table(["Greek", "Value", ...ifCompared("Closed form")], listed.map(({ kind, name, value }) => [
    [name, " ", element("span", { class: "hint" }, UNITS[greeks.units][kind])],
    significant(value),
    ...ifCompared(significant(exact.get(name))),
  ]));
}

function facts({ id, implied_volatility: volatility, analytic, method, elapsed_seconds: seconds }, digits) {
  const listed = [
    ["Implied volatility", volatility !== undefined && significant(volatility, 7)],
    ["Closed form", analytic && significant(analytic.price, digits)],
    ["Difference", analytic && errorSize(analytic.error)],
    ["Tolerance", method.tolerance && errorSize(method.tolerance)],
    ["Scheme", method.scheme],
    ["Finest grid", method.nodes && `${count(method.nodes)} nodes, ${count(method.time_steps)} steps`],
    ["Server time", duration(seconds)],
    ["Id", id],
  ];
  return listed.filter(([, value]) => value).map(([name, value]) =>
    element("div", {}, element("dt", {}, name), element("dd", { "data-fact": name }, value)));
}

export function showWarnings(list, warnings = []) {
  list.replaceChildren(...warnings.map(({ code, message }) => element("li", {}, element("code", {}, code), " ", message)));
}

export function showAnswer(answer) {
  const estimate = answer.error_estimate;
  const digits = digitsWorthShowing(answer.price, estimate);
  byId("price").textContent = significant(answer.price, digits);
  byId("estimate").textContent = estimate === undefined
    ? "A grid set by hand has no error estimate"
    : `± ${errorSize(estimate)} estimated error`;
  byId("facts").replaceChildren(...facts(answer, digits));
  byId("greeks").replaceChildren(greeksTable(answer));
  showWarnings(byId("warnings"), answer.warnings);
  byId("answer").hidden = false;
}
