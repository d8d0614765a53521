// The plots of a chain: one expiry's smile, and the term structure.
import { short, shortPercent } from "../draw/format.js";
import { outOfTheMoney } from "./listing.js";

/** Strikes further from the forward, in standard deviations, would squeeze the smile into a corner. */
const WIDEST = 6;

/** @typedef {import("../draw/chart.js").Chart} Chart */

/** Returns the rows whose quote says something about the smile: one with no bid gives only an upper bound. @param {Expiry} expiry */
function informativeRows({ rows, forward, expiry, at_the_money_volatility: volatility = 1 }) {
  const known = rows.filter((row, index) => row.strike !== rows[index - 1]?.strike && outOfTheMoney(row).implied_volatility !== undefined);
  const near = known.filter((row) => outOfTheMoney(row).bid !== 0 && Math.abs(Math.log(row.strike / forward)) < WIDEST * volatility * Math.sqrt(expiry));
  return near.length >= 3 ? near : known;
}

/** @param {Chart} chart @param {Expiry} expiry */
export function drawSmile(chart, expiry) {
  const rows = informativeRows(expiry);
  if (rows.length === 0) return chart.say("No quote of this expiry has an implied volatility.");
  /** @param {"ask_volatility" | "bid_volatility" | "implied_volatility" | "model_volatility"} key */
  const points = (key, among = rows) => /** @type {Point[]} */ (among.map((row) => [row.strike, outOfTheMoney(row)[key]]).filter(([, y]) => y !== undefined));
  const [asks, bids] = [points("ask_volatility"), points("bid_volatility")];
  chart.draw({
    x: { label: "Strike", format: short }, y: { format: shortPercent }, mark: expiry.forward, band: asks.length > 0 && bids.length > 0,
    lines: [
      { label: "Ask", colour: "band-edge", style: "edge", points: asks },
      { label: "Bid", colour: "band-edge", style: "edge", points: bids },
      { label: "Mid", colour: "series-1", style: "dots", points: points("implied_volatility") },
      { label: "Model", colour: "series-2", points: points("model_volatility") },
      { label: "Arbitrage", colour: "danger", style: "rings", points: points("implied_volatility", rows.filter(({ call, put }) => call?.arbitrage ?? put?.arbitrage)) },
    ],
  });
}

/** @param {Chart} chart @param {import("./listing.js").Listing} listing */
export function drawTermStructure(chart, { expiries, chosen }) {
  // The axis is in the root of time, which spreads out the many short expiries.
  const points = /** @type {Point[]} */ (expiries.map((each) => [Math.sqrt(365 * each.expiry), each.at_the_money_volatility]).filter(([, y]) => y !== undefined));
  if (points.length === 0) return chart.say("No expiry has a volatility at the money.");
  chart.draw({
    x: { label: "Days to expiry", format: (root) => (root ** 2).toFixed(root < 2 ? 1 : 0) }, y: { format: shortPercent }, mark: Math.sqrt(365 * chosen.expiry),
    lines: [{ label: "At the money", colour: "series-1", style: "joined dots", points }],
  });
}
