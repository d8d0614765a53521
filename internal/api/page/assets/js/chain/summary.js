// What a chain's answer says as a whole: its counts, its warnings, and the rows that could not be read.
import { element, facts, warningList } from "../draw/dom.js";
import { count } from "../draw/format.js";

const MOST_LISTED = 100;
const STATUSES = {
  ok: "With a volatility", below_floor: "No time value", above_ceiling: "Above any price", no_quote: "No quote", expired: "Expired", invalid: "Not read",
};

/** @param {import("./listing.js").Listing} listing @param {Json} answer @returns {Child} */
export function summaryOf({ quotes, expiries }, { counts, columns, warnings }) {
  const unread = quotes.filter(({ error }) => error);
  return [
    facts([
      ["Quotes", count(quotes.length)],
      ["Expiries", count(expiries.length)],
      ...Object.entries(STATUSES).map(([status, label]) => /** @type {[string, Json]} */ ([label, counts[status] && count(counts[status])])),
    ]),
    warningList(warnings),
    element("details", { id: "reading", open: unread.length > 0 && unread.length === quotes.length },
      element("summary", { class: "hint" }, unread.length > 0 ? "The columns used, and the rows not read" : "The columns used"),
      element("p", { class: "hint" }, Object.entries(columns ?? {}).map(([field, header]) => `${field} ← ${header}`).join(" · ")),
      element("ul", { class: "list" }, unread.slice(0, MOST_LISTED).map(({ id, error }) => element("li", {}, id !== undefined && `${id}: `, error?.detail))),
      unread.length > MOST_LISTED && element("p", { class: "hint" }, `These are the first ${MOST_LISTED}. The CSV has them all.`)),
  ];
}

/** Says what to do next. @param {Source} [source] @param {string} [file] the name in a link */
export function adviceFor(source, file) {
  if (source) return source.url ? "" : "Check the spot, rate, valuation date, dividends and exercise style in the form: few files state them all.";
  if (file) return `A link holds the settings, and not the quotes. Load “${file}” again to see them.`;
  return "Load a quote file, or the sample, to see its implied volatilities, Greeks, smiles and term structure. "
    + "Files from Cboe, Yahoo, Deribit, brokers and spreadsheets are read as they are.";
}
