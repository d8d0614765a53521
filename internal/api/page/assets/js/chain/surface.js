// The card of a fit: how well it matches the quotes, its surface as a heat map, and the arbitrage.
import { button, card, element, facts, fill, tableBox, toggle, warningList } from "../draw/dom.js";
import { count, percent, short } from "../draw/format.js";
import { drawHeatMap } from "../draw/heat.js";
import { nearest, outOfTheMoney } from "./listing.js";

const MOST_STEPS = 18;
const MOST_LISTED = 200;

/** @typedef {import("./listing.js").Listing} Listing */

/** Joins points by straight lines, and gives nothing outside them. @param {number[]} xs rising @param {number[]} ys @param {number} x */
function interpolate(xs, ys, x) {
  const above = xs.findIndex((each) => each >= x);
  if (above <= 0) return xs[0] === x ? ys[0] : undefined;
  return ys[above] + ((ys[above - 1] - ys[above]) * (xs[above] - x)) / (xs[above] - xs[above - 1]);
}

/** Returns the local volatility just before a time. @param {Json} surface @param {number} time @param {number} spot */
function localVolatility({ times, spots, values }, time, spot) {
  /** @param {number[]} xs @param {number} x */
  const within = (xs, x) => Math.min(Math.max(x, xs[0]), xs[xs.length - 1]);
  const column = values.map((/** @type {number[]} */ row) => interpolate(spots, row, within(spots, spot)));
  return interpolate(times, column, within(times, time * (1 - 1e-6)));
}

/** @param {Expiry} expiry @param {number} strike */
function modelVolatility({ rows }, strike) {
  const known = rows.map(outOfTheMoney).filter((quote) => quote.model_volatility && quote.bid !== 0);
  return interpolate(known.map((quote) => quote.strike), known.map((quote) => quote.model_volatility ?? 0), strike);
}

/** Returns round strikes that reach about two standard deviations of a middling expiry, or as far as the quotes. @param {Listing} listing */
function strikesToShow({ spot, expiries }) {
  const { expiry, at_the_money_volatility: volatility = 0.3 } = nearest(expiries, (each) => each.expiry, 0.5);
  const reach = spot * Math.min(2 * volatility * Math.sqrt(expiry), 0.6);
  const lowest = Math.max(spot - reach, Math.min(...expiries.map(({ rows }) => rows[0].strike)));
  const highest = Math.min(spot + reach, Math.max(...expiries.map(({ rows }) => rows[rows.length - 1].strike)));
  if (highest <= lowest) return [expiries[0].rows[0].strike];
  const exact = (highest - lowest) / MOST_STEPS;
  const decade = 10 ** Math.floor(Math.log10(exact));
  const step = decade * ([1, 2, 2.5, 5].find((multiple) => multiple * decade >= exact) ?? 10);
  const first = Math.ceil(lowest / step);
  return Array.from({ length: Math.floor(highest / step) - first + 1 }, (_, index) => step * (first + index));
}

/** @param {Listing} listing @param {{kind: string, rows: number[]}[]} sets @param {(expiry: Expiry, strike: number) => void} onLocate */
function arbitrageList({ quotes, expiries }, sets, onLocate) {
  if (sets.length === 0) return element("p", { id: "arbitrage", class: "hint" }, "The fit found no arbitrage among the quotes, within their spreads.");
  /** @param {Quote} quote */
  function link({ expiry: years, strike, type }) {
    const expiry = nearest(expiries, (each) => each.expiry, years);
    return [" ", button(`${expiry.name} ${short(strike)} ${type}`, () => onLocate(expiry, strike), { class: "link" })];
  }
  return element("details", { id: "arbitrage" },
    element("summary", {}, `⚠ Arbitrage, even within the spreads, in ${count(sets.length)} ${sets.length === 1 ? "set" : "sets"} of quotes`),
    element("ul", { class: "list" }, sets.slice(0, MOST_LISTED).map(({ kind, rows }) => element("li", {}, `${kind}:`, rows.map((row) => link(quotes[row]))))),
    sets.length > MOST_LISTED && element("p", { class: "hint" }, `These are the first ${MOST_LISTED}. The table marks them all.`));
}

/**
 * @param {HTMLElement} box @param {Listing} listing @param {Json} answer of /v1/local-volatility
 * @param {Child} tools @param {(expiry: Expiry, strike: number) => void} onLocate
 */
export function showFit(box, listing, { fit, arbitrage, warnings }, tools, onLocate) {
  const map = tableBox("surface", "Volatility by expiry and strike");
  const kind = toggle("Surface", ["Implied", "Local"], draw);
  const strikes = strikesToShow(listing);
  const hasSpreads = listing.quotes.some(({ ask }) => ask);
  function draw() {
    const rows = listing.expiries.map((expiry) => ({
      heading: expiry.name,
      values: strikes.map((strike) => {
        // Beyond the quotes the surface is only the fit's guess, so it is left blank.
        const implied = modelVolatility(expiry, strike);
        return kind.chosen === 0 ? implied : implied && localVolatility(listing.fitted.local_volatility, expiry.expiry, strike);
      }),
    }));
    const sorted = rows.flatMap(({ values }) => values).filter((value) => value !== undefined).sort((a, b) => a - b);
    drawHeatMap(map, {
      headings: [kind.chosen === 0 ? "Expiry \\ strike" : "Time \\ spot", ...strikes.map(short)], rows,
      format: (value) => percent(value, 1), neutral: sorted[sorted.length >> 1], colours: ["series-2", "series-1"],
    });
  }
  fill(box, card("Fitted model", kind.element,
    facts([
      ["Quotes used", count(fit.quotes_used)],
      ["Within their spread", hasSpreads && `${count(fit.within_spread)} (${percent(fit.within_spread / fit.quotes_used, 1)})`],
      ["Volatility error, rms", percent(fit.rms_volatility_error)],
      ["Largest", percent(fit.max_volatility_error)],
    ]),
    element("div", { class: "buttons" }, tools), warningList(warnings), arbitrageList(listing, arbitrage, onLocate), map));
  draw();
}
