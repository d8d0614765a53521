// Shows a response of /v1/price or /v1/implied-volatility.
import { element, facts, fill, tableBox, warningList } from "../draw/dom.js";
import { count, digitsWorthShowing, duration, errorSize, significant } from "../draw/format.js";
import { assetTables, greekTable } from "./greeks.js";

/** Returns what was solved for, as its name, its value and its error. @param {Json} answer */
function headlineOf({ price, error_estimate: estimate, implied_volatility: volatility, volatility_error: error }) {
  if (volatility === undefined) {
    return ["Price", significant(price, digitsWorthShowing(price, estimate)), estimate === undefined ? "" : errorSize(estimate)];
  }
  const digits = Math.min(digitsWorthShowing(volatility, error), 7);
  return ["Implied volatility", `${significant(100 * volatility, digits)}%`, error === undefined ? "" : `${errorSize(100 * error)}%`];
}

/** @param {HTMLElement} box @param {Json} answer @param {boolean} withGrid @param {Child} tools @returns {string} the headline */
export function showAnswer(box, answer, withGrid, tools) {
  const { price, analytic, method } = answer;
  const digits = digitsWorthShowing(price, answer.error_estimate);
  const [name, value, error] = headlineOf(answer);
  const perAsset = assetTables(answer);
  const single = greekTable(answer) ?? (perAsset.length === 0 && element("p", { class: "hint" }, "No Greeks were asked for."));
  fill(box,
    element("div", {},
      element("h2", {}, name),
      element("p", { id: "price", class: "headline" }, value),
      element("p", { id: "estimate" }, error ? `± ${error} estimated error` : "A grid set by hand has no error estimate"),
      facts([
        ["Price", name !== "Price" && significant(price, digits)],
        ["Cash flows today", answer.underlying_price !== undefined && significant(answer.underlying_price, 7)],
        ["Closed form", analytic && significant(analytic.price, digits)],
        ["Difference", analytic && errorSize(analytic.error)],
        ["Tolerance", method.tolerance && errorSize(method.tolerance)],
        ["Scheme", method.scheme],
        ["Finest grid", withGrid && method.nodes && `${count(method.nodes)} nodes, ${count(method.time_steps)} steps`],
        ["Server time", duration(answer.elapsed_seconds)],
        ["Id", answer.id],
      ]),
      fill(element("div", { id: "warnings" }), warningList(answer.warnings)),
      tools),
    element("div", { id: "greeks", class: "numbers" }, single),
    perAsset.length > 0 && fill(tableBox("asset-greeks", "Greeks by asset"), perAsset));
  return value;
}
