// The plot of error against computing time, from /v1/convergence for each scheme that prices the contract.
import { Chart } from "../draw/chart.js";
import { card, element, fill, table, tableBox } from "../draw/dom.js";
import { count, duration, errorSize, MISSING, significant } from "../draw/format.js";
import { call, Problem, REFUSED } from "../shell/api.js";

/** @typedef {{nodes: number, time_steps: number, price: number, error: number, order?: number, elapsed_seconds: number}} Level */
/** @typedef {{levels: Level[], reference: {source: string}}} Convergence */
/** @typedef {{name: string, covers: {assets: number, models: string[], payoffs: string[], features: string[]}[]}} Scheme */

const FEWEST_LEVELS = 3;
const MOST_LEVELS = 7;
// No scheme is asked for a level that looks like taking longer than this.
const LEVEL_BUDGET_SECONDS = 0.1;
const COLOURS = 6;

/** Names what a request uses, as /v1/schemes does. @param {Json} request */
function featuresOf({ option, market }) {
  const exercise = option.exercise?.toLowerCase() ?? "european";
  const inMarket = ["rate_curve", "dividend_yield_curve", "volatility_curve", "local_volatility", "volatility_range", "transaction_costs"]
    .filter((name) => market[name]);
  return [
    exercise !== "european" && exercise,
    option.barrier && "barrier",
    ["from", "until", "from_date", "until_date"].some((end) => option.barrier?.[end]) && "barrier_window",
    market.dividends?.length > 0 && "dividends",
    market.fractional_order < 1 && "fractional_order",
    ...inMarket,
  ].filter(Boolean);
}

/** @param {Scheme} scheme @param {Json} request */
function hasGridFor(scheme, request) {
  const model = ["heston", "hull_white"].find((name) => request.market[name]) ?? "black_scholes";
  return scheme.covers.some((cover) => cover.assets === (request.market.assets?.length ?? 1)
    && cover.models.includes(model)
    && cover.payoffs.includes(request.option.payoff?.toLowerCase() ?? "vanilla")
    && featuresOf(request).every((feature) => cover.features.includes(feature)));
}

/** Guesses the time of one more level from the growth between the last two. @param {Convergence} study */
function nextLevelSeconds({ levels }) {
  const [before, last] = levels.slice(-2);
  return last.elapsed_seconds * (last.nodes / before.nodes) * (last.time_steps / before.time_steps);
}

/** A solve of microseconds is easily disturbed, so a level that has run before keeps its best time. @param {Convergence} deeper @param {Convergence} earlier */
function withBestTimes(deeper, earlier) {
  earlier.levels.forEach(({ elapsed_seconds: seconds }, index) => {
    deeper.levels[index].elapsed_seconds = Math.min(seconds, deeper.levels[index].elapsed_seconds);
  });
  return deeper;
}

/**
 * Studies a scheme at the levels asked for, or else at as many as come quickly.
 * @param {Json} request @param {string} scheme @param {number | undefined} levels @param {AbortSignal} signal
 */
async function study({ option, market }, scheme, levels, signal) {
  /** @param {number} depth @returns {Promise<Convergence>} */
  const run = (depth) => call("v1/convergence", signal, { option, market, method: { scheme }, levels: depth });
  let found = await run(levels ?? FEWEST_LEVELS);
  if (levels !== undefined) return found;
  for (let depth = FEWEST_LEVELS + 1; depth <= MOST_LEVELS && nextLevelSeconds(found) < LEVEL_BUDGET_SECONDS; depth++) {
    try {
      found = withBestTimes(await run(depth), found);
    } catch (error) {
      if (!(error instanceof Problem) || error.status !== REFUSED) throw error;
      break;
    }
  }
  return found;
}

export class Study {
  #chart = new Chart("study-chart");
  #note = element("p", { id: "study-note", class: "hint" });
  #table = tableBox("study-table", "Convergence");
  card = card("Grid error against computing time", undefined, this.#chart.element, this.#note);
  table = element("details", { class: "section" }, element("summary", {}, "Convergence as a table"), this.#table);

  /** @param {string} message */
  clear(message) {
    this.#chart.say(message);
    fill(this.#note);
    fill(this.#table);
  }

  /**
   * Runs the schemes one after another, so that none slows another's clock, and draws each as it comes.
   * @param {Json} request @param {number | undefined} levels @param {Run} run
   */
  async plot(request, levels, { signal, report }) {
    /** @type {{schemes: Scheme[]}} */
    const { schemes } = await call("v1/schemes", signal);
    const able = schemes.filter((scheme) => hasGridFor(scheme, request));
    const studies = [];
    const refusals = [];
    for (const [index, scheme] of able.entries()) {
      report(`Refining ${scheme.name}`, 0.4 + (0.6 * index) / able.length);
      try {
        const colour = `series-${(schemes.indexOf(scheme) % COLOURS) + 1}`;
        studies.push({ ...(await study(request, scheme.name, levels, signal)), name: scheme.name, colour });
      } catch (error) {
        if (!(error instanceof Problem)) throw error;
        refusals.push({ name: scheme.name, error });
      }
      if (studies.length > 0) this.#show(studies, refusals);
    }
    if (studies.length === 0) throw refusals[0]?.error ?? new Problem({ title: "No grid scheme prices this contract." });
  }

  /** @param {(Convergence & {name: string, colour: string})[]} studies @param {{name: string, error: Problem}[]} refusals */
  #show(studies, refusals) {
    const lines = studies.map(({ name, colour, levels }) => /** @type {Line} */ ({
      label: name, colour, style: "joined dots",
      points: levels.map((level) => [level.elapsed_seconds, level.error]).filter(([time, error]) => time > 0 && error > 0),
    })).filter(({ points }) => points.length > 0);
    if (lines.length > 0) {
      this.#chart.draw({ x: { label: "Computing time of one solve", format: duration, log: true }, y: { format: errorSize, log: true }, lines });
    } else {
      this.#chart.say("Every grid gives the same price, so there is no error to plot.");
    }

    const exact = studies.every(({ reference }) => reference.source === "closed_form");
    const reference = exact ? "the closed form" : "each scheme’s finest grid";
    const caption = lines.length > 0 ? `Single grids, before extrapolation, against ${reference}.` : "";
    this.#note.textContent = [caption, ...refusals.map(({ name, error }) => `Without ${name}: ${error.message}.`)].join(" ");
    const rows = studies.flatMap(({ name, levels }) => levels.map((level) => [
      name, count(level.nodes), count(level.time_steps), significant(level.price, 9),
      errorSize(level.error), level.order?.toFixed(2) ?? MISSING, duration(level.elapsed_seconds),
    ]));
    fill(this.#table, table(["Scheme", "Nodes", "Steps", "Price", "Error", "Order", "Time"], rows));
  }
}
