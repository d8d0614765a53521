// The plot of error against time, from /v1/convergence for each scheme that prices the contract.
import { call, Problem, REFUSED } from "./api.js";
import { Chart } from "./chart.js";
import { byId, table } from "./dom.js";
import { count, duration, errorSize, significant } from "./format.js";

const FEWEST_LEVELS = 3;
const MOST_LEVELS = 7;
// No scheme is asked for a level that looks like taking longer than this.
const LEVEL_BUDGET_SECONDS = 0.1;
const COLOURS = 6;

const chart = new Chart(byId("study-chart"));

/** Names what a request uses, as /v1/schemes does. */
function featuresOf({ option, market }) {
  const exercise = option.exercise?.toLowerCase() ?? "european";
  const inMarket = ["rate_curve", "dividend_yield_curve", "volatility_curve", "local_volatility"].filter((name) => market[name]);
  return [
    exercise !== "european" && exercise,
    option.barrier && "barrier",
    market.dividends?.length > 0 && "dividends",
    market.fractional_order < 1 && "fractional_order",
    ...inMarket,
  ].filter(Boolean);
}

function hasGridFor(scheme, request) {
  const cover = scheme.covers.find(({ assets }) => assets === (request.market.assets?.length ?? 1));
  return cover !== undefined
    && cover.payoffs.includes(request.option.payoff?.toLowerCase() ?? "vanilla")
    && featuresOf(request).every((feature) => cover.features.includes(feature));
}

/** Guesses the time of one more level from the growth between the last two. */
function nextLevelSeconds({ levels }) {
  const [before, last] = levels.slice(-2);
  return last.elapsed_seconds * (last.nodes / before.nodes) * (last.time_steps / before.time_steps);
}

/** A solve of microseconds is easily disturbed, so a level that has run before keeps its best time. */
function withBestTimes(deeper, earlier) {
  earlier.levels.forEach(({ elapsed_seconds: seconds }, index) => {
    deeper.levels[index].elapsed_seconds = Math.min(seconds, deeper.levels[index].elapsed_seconds);
  });
  return deeper;
}

/** Studies a scheme at the levels asked for, or else at as many as come quickly. */
async function study({ option, market }, scheme, levels, signal) {
  const run = (depth) => call("v1/convergence", signal, { option, market, method: { scheme }, levels: depth });
  let found = await run(levels ?? FEWEST_LEVELS);
  if (levels !== undefined) return found;
  for (let depth = FEWEST_LEVELS + 1; depth <= MOST_LEVELS && nextLevelSeconds(found) < LEVEL_BUDGET_SECONDS; depth++) {
    try {
      found = withBestTimes(await run(depth), found);
    } catch (error) {
      if (error.status !== REFUSED) throw error;
      break;
    }
  }
  return found;
}

function show(studies, refusals) {
  const lines = studies.map(({ name, colour, levels }) => ({
    label: name, colour, dots: true,
    points: levels.map((level) => [level.elapsed_seconds, level.error]).filter(([time, error]) => time > 0 && error > 0),
  })).filter(({ points }) => points.length > 0);
  if (lines.length > 0) {
    chart.draw({ x: { label: "Time of one solve", format: duration, log: true }, y: { format: errorSize, log: true }, lines });
  } else {
    chart.say("Every grid gives the same price, so there is no error to plot.");
  }

  const exact = studies.every(({ reference }) => reference.source === "closed_form");
  const reference = exact ? "the closed form" : "each scheme’s finest grid";
  const caption = lines.length > 0 ? `Single grids, before extrapolation, against ${reference}.` : "";
  byId("study-note").textContent = [caption, ...refusals.map(({ name, error }) => `Without ${name}: ${error.message}.`)].join(" ");
  const rows = studies.flatMap(({ name, levels }) => levels.map((level) => [
    name, count(level.nodes), count(level.time_steps), significant(level.price, 9),
    errorSize(level.error), level.order?.toFixed(2) ?? "–", duration(level.elapsed_seconds),
  ]));
  byId("study-table").replaceChildren(table(["Scheme", "Nodes", "Steps", "Price", "Error", "Order", "Time"], rows));
}

export function clearStudy(message) {
  chart.say(message);
  byId("study-note").textContent = "";
  byId("study-table").replaceChildren();
}

/** Runs the schemes one after another, so that none slows another's clock, and draws each as it comes. */
export async function plotStudy(request, levels, signal, onProgress) {
  const { schemes } = await call("v1/schemes", signal);
  const able = schemes.filter((scheme) => hasGridFor(scheme, request));
  const studies = [];
  const refusals = [];
  for (const [index, scheme] of able.entries()) {
    onProgress(scheme.name, index / able.length);
    try {
      const colour = `series-${(schemes.indexOf(scheme) % COLOURS) + 1}`;
      studies.push({ ...(await study(request, scheme.name, levels, signal)), name: scheme.name, colour });
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      refusals.push({ name: scheme.name, error });
    }
    if (studies.length > 0) show(studies, refusals);
  }
  if (studies.length === 0) throw refusals[0]?.error ?? new Problem({ title: "No grid scheme prices this contract." });
}
