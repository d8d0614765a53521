// The plots of value, delta and gamma against spot, from /v1/ladder.
import { showWarnings } from "./answer.js";
import { call } from "./api.js";
import { Chart } from "./chart.js";
import { byId, table } from "./dom.js";
import { short, significant } from "./format.js";
import { chooseSpots, firstSpot, INTERVALS } from "./spots.js";

const BUDGET_SECONDS = 2;
// Each divides INTERVALS, so both ends are always priced.
const STRIDES = [1, 2, 3, 4, 6, 10];

const charts = Object.fromEntries(["value", "delta", "gamma"].map((name) => [name, new Chart(byId(`${name}-chart`))]));

/** Returns the contract at its expiry, where its price is its payoff: the page needs no formula of its own. */
function atExpiry({ option, market }) {
  const { type, payoff, strike, strikes, cash, power, weights, points, barrier } = option;
  const { spot, assets, correlation, correlations } = market;
  return {
    option: {
      type, payoff, strike, strikes, cash, power, weights, points, expiry: 0,
      barrier: barrier ? { ...barrier, monitoring_times: undefined, monitoring_dates: undefined } : undefined,
    },
    market: assets ? { assets, correlation, correlations, rate: 0 } : { spot, volatility: 0, rate: 0 },
  };
}

/** Thins the spots where each takes a solve of its own and the price was slow. */
function affordable(spots, request, answer) {
  if (answer.method.scheme === "cone" && !request.market.assets) return spots;
  const stride = STRIDES.find((each) => (INTERVALS / each) * answer.elapsed_seconds < BUDGET_SECONDS) ?? STRIDES.at(-1);
  return spots.filter((_, index) => index % stride === 0);
}

export function clearLadder(message) {
  Object.values(charts).forEach((chart) => chart.say(message));
  byId("ladder-note").textContent = "";
  byId("ladder-table").replaceChildren();
  showWarnings(byId("ladder-warnings"));
}

export async function plotLadder(request, answer, ends, signal) {
  const { option, market } = request;
  const spots = chooseSpots(request, ends);
  // A grid set by hand suits one spot: others may lie outside it.
  const method = request.method?.grid ? undefined : { ...request.method, volatility_tolerance: undefined };
  const today = firstSpot(request);
  const withToday = (list) => (today > list[0] && today < list.at(-1) ? [...new Set([...list, today])].sort((a, b) => a - b) : list);
  const payoff = await call("v1/ladder", signal, { ...atExpiry(request), spots: withToday(spots) });
  const ladder = await call("v1/ladder", signal, { option, market, method, spots: withToday(affordable(spots, request, answer)) });

  const x = { label: market.assets ? "Spot of asset 1" : "Spot" };
  const line = (label, colour, { points }, key) => ({ label, colour, points: points.map((point) => [point.spot, point[key]]) });
  const draw = (chart, ...lines) => chart.draw({ x, y: {}, lines, mark: today });
  draw(charts.value, line("Value", "series-1", ladder, "price"), { ...line("Payoff", "muted", payoff, "price"), dashed: true });
  draw(charts.delta, line("Delta", "series-1", ladder, "delta"));
  draw(charts.gamma, line("Gamma", "series-1", ladder, "gamma"));

  byId("ladder-note").textContent = `${ladder.points.length} spots by ${ladder.method.scheme}`
    + `${request.method?.grid ? ", not on the grid set by hand" : ""}. The dotted line is today’s spot.`;
  byId("ladder-table").replaceChildren(table([x.label, "Value", "Delta", "Gamma"], ladder.points.map((point) =>
    [short(point.spot), significant(point.price, 8), significant(point.delta), significant(point.gamma)])));
  const known = new Set(answer.warnings?.map(({ code }) => code));
  showWarnings(byId("ladder-warnings"), ladder.warnings?.filter(({ code }) => !known.has(code)));
}
