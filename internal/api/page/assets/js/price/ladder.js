// The plots of value, delta and gamma against spot, from /v1/ladder.
import { Chart } from "../draw/chart.js";
import { card, element, fill, table, tableBox, warningList } from "../draw/dom.js";
import { short, significant } from "../draw/format.js";
import { call } from "../shell/api.js";
import { chooseSpots, firstSpot, INTERVALS } from "./spots.js";

/** @typedef {{points: Record<string, number>[], method: {scheme: string}, warnings?: Warning[]}} LadderAnswer */

const BUDGET_SECONDS = 1;
// Each divides INTERVALS, so both ends are always priced.
const STRIDES = [1, 2, 3, 4, 6, 10];
const WIDEST_STRIDE = 20;

/** What such a contract pays depends on its path, so it has no payoff to draw. @param {Json} option */
const isPathDependent = (option) => /^(average|autocallable)/i.test(option.payoff ?? "");

/** Returns the contract at its expiry, where its price is its payoff: the page needs no formula of its own. @param {Json} request */
function atExpiry({ option, market }) {
  const { type, payoff, strike, strikes, cash, power, weights, points } = option;
  const { knock, lower, upper, rebate, until, until_date: untilDate } = option.barrier ?? {};
  const { spot, assets, correlation, correlations } = market;
  const barrier = knock && !until && !untilDate ? { knock, lower, upper, rebate } : undefined;
  return {
    option: { type, payoff, strike, strikes, cash, power, weights, points, barrier, expiry: 0 },
    market: assets ? { assets, correlation, correlations, rate: 0 } : { spot, volatility: 0, rate: 0 },
  };
}

/** Thins the spots where each may take a solve of its own and the price was slow. @param {number[]} spots @param {Json} request @param {Json} answer */
function affordable(spots, { option, market }, answer) {
  if (["cone", "implicit"].includes(answer.method.scheme) && !market.assets && !isPathDependent(option)) return spots;
  const stride = STRIDES.find((each) => (INTERVALS / each) * answer.elapsed_seconds < BUDGET_SECONDS) ?? WIDEST_STRIDE;
  return spots.filter((_, index) => index % stride === 0);
}

export class Ladder {
  #charts = ["value", "delta", "gamma"].map((name) => new Chart(`${name}-chart`));
  #note = element("p", { id: "ladder-note", class: "hint" });
  #warnings = element("div", { id: "ladder-warnings" });
  #table = tableBox("ladder-table", "Ladder");
  cards = [
    card("Value against spot", undefined, this.#charts[0].element, this.#note, this.#warnings),
    card("Delta", undefined, this.#charts[1].element),
    card("Gamma", undefined, this.#charts[2].element),
  ];
  table = element("details", { class: "section" }, element("summary", {}, "Value, delta and gamma as a table"), this.#table);

  /** @param {boolean} hidden */
  set hidden(hidden) {
    [...this.cards, this.table].forEach((part) => (part.hidden = hidden));
  }

  /** @param {string} message */
  clear(message) {
    this.#charts.forEach((chart) => chart.say(message));
    [this.#note, this.#warnings, this.#table].forEach((part) => fill(part));
  }

  /** @param {Json} request @param {Json} answer its price @param {{lowest?: number, highest?: number}} ends @param {Run} run */
  async plot(request, answer, ends, { signal, report }) {
    report("Plotting against spot", 0.2);
    const { option, market } = request;
    const spots = chooseSpots(request, answer.expiry ?? option.expiry, ends);
    // A grid set by hand suits one spot: others may lie outside it.
    const method = request.method?.grid ? undefined : { ...request.method, volatility_tolerance: undefined };
    const today = firstSpot(request);
    /** @param {number[]} list */
    const withToday = (list) => (today > list[0] && today < list[list.length - 1] ? [...new Set([...list, today])].sort((a, b) => a - b) : list);
    /** @type {LadderAnswer} */
    const payoff = isPathDependent(option) ? { points: [] } : await call("v1/ladder", signal, { ...atExpiry(request), spots: withToday(spots) });
    /** @type {LadderAnswer} */
    const ladder = await call("v1/ladder", signal, { option, market, method, spots: withToday(affordable(spots, request, answer)) });

    const x = { label: market.assets ? "Spot of asset 1" : "Spot" };
    /** @param {string} label @param {string} key @returns {Line} */
    const line = (label, key, { points } = ladder) => ({ label, colour: "series-1", points: points.map((point) => [point.spot, point[key]]) });
    /** @type {Line[][]} */
    const lines = [
      [line("Value", "price"), { ...line("Payoff", "price", payoff), colour: "muted", style: "dashed" }],
      [line("Delta", "delta")],
      [line("Gamma", "gamma")],
    ];
    this.#charts.forEach((chart, index) => chart.draw({ x, y: {}, lines: lines[index], mark: today }));

    this.#note.textContent = `${ladder.points.length} spots by ${ladder.method.scheme}`
      + `${request.method?.grid ? ", not on the grid set by hand" : ""}. The dotted line is today’s spot.`;
    fill(this.#table, table([x.label, "Value", "Delta", "Gamma"], ladder.points.map((point) =>
      [short(point.spot), significant(point.price, 8), significant(point.delta), significant(point.gamma)])));
    const known = new Set(answer.warnings?.map((/** @type {Warning} */ { code }) => code));
    fill(this.#warnings, warningList(ladder.warnings?.filter(({ code }) => !known.has(code))));
  }
}
