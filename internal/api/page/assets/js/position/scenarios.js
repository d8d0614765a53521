// Chooses the days and spots at which a position is drawn, and finds its break-evens.
import { typicalVolatility } from "../price/spots.js";
import { call, requireReadable } from "../shell/api.js";
import { isOption } from "./fields.js";

const CURVE_INTERVALS = 120;
const MAP_STEPS = [0.001, 0.0025, 0.005, 0.01, 0.015, 0.02, 0.025, 0.03, 0.04, 0.05, 0.075, 0.1, 0.15];
const VOLATILITY_STEPS = [0.05, 0.02, 0.01];

/**
 * Returns the days to the first expiry, or a month if there is no option. The server reads the dates, in any spelling.
 * @param {Leg[]} legs @param {Json} market @param {AbortSignal} signal
 */
export async function daysToFirstExpiry(legs, { valuation_date }, signal) {
  const dated = legs.filter((leg) => leg.expiry_date);
  const requests = dated.map(({ expiry_date }) => ({
    option: { type: "call", strike: 1, expiry_date }, market: { valuation_date, spot: 1, rate: 0, volatility: 0 }, greeks: [],
  }));
  /** @type {Json[]} */
  const results = dated.length > 0 ? (await call("v1/price/batch", signal, { requests })).results : [];
  // A leg whose expiry is wrong is left for /v1/portfolio to refuse.
  const years = [...legs, ...results].map(({ expiry }) => expiry).filter((each) => each >= 0);
  return years.length > 0 ? 365 * Math.min(...years) : 30;
}

/**
 * Returns the shifts of the spot for the curves, with every strike among them, and those of the spot and the volatility for the heat map.
 * @param {Json} state @param {number} days
 */
export function chooseShifts({ market, legs, range }, days) {
  if (range <= 0 || range >= 1) requireReadable([{ pointer: "/range", detail: "must be above 0 and below 100%" }]);
  /** @type {Leg[]} */
  const options = legs.filter(isOption);
  const strikes = options.map(({ strike = market.spot }) => strike / market.spot - 1).filter(Number.isFinite);
  const volatility = Math.max(0, ...options.map((leg) => leg.volatility ?? typicalVolatility(market))) || 0.3;
  const deviation = volatility * Math.sqrt(days / 365);
  const reach = range ?? Math.min(Math.max(0.005, 2.5 * deviation, ...strikes.map((shift) => Math.abs(shift) + deviation)), 0.95);
  const even = Array.from({ length: CURVE_INTERVALS + 1 }, (_, index) => reach * ((2 * index) / CURVE_INTERVALS - 1));
  const step = MAP_STEPS.find((each) => 4 * each >= 0.8 * reach) ?? 0.2;
  const volatilityStep = VOLATILITY_STEPS.find((each) => 4 * each <= volatility) ?? 0.005;
  return {
    volatility: [2, 1, 0, -1, -2].map((steps) => steps * volatilityStep),
    curve: [...new Set([...even, ...strikes.filter((shift) => Math.abs(shift) < reach)])].sort((a, b) => a - b),
    map: [-4, -3, -2, -1, 0, 1, 2, 3, 4].map((steps) => Number((steps * step).toPrecision(6))),
  };
}

/** Returns where a line crosses zero. A payoff is straight between strikes, so for one expiry this is exact. @param {Point[]} points @param {number} noise */
export function breakEvens(points, noise) {
  const clear = points.filter(([, y]) => Math.abs(y) > noise);
  return clear.slice(1).flatMap(([x, y], index) => {
    const [xBefore, yBefore] = clear[index];
    return y > 0 === yBefore > 0 ? [] : [xBefore + ((x - xBefore) * yBefore) / (yBefore - y)];
  });
}
