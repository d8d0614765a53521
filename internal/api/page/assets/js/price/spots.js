// Chooses the spots over which a contract is plotted.
import { Problem } from "../shell/api.js";

export const INTERVALS = 120;

/** @param {Json} request @returns {number} */
export function firstSpot({ market }) {
  return market.assets?.[0].spot ?? market.spot;
}

/** Returns a volatility that is typical of a market, to choose a range by. @param {Json} market @returns {number} */
export function typicalVolatility(market) {
  const surface = market.local_volatility;
  return market.assets?.[0].volatility ?? market.volatility ?? market.volatility_curve?.at(-1).volatility
    ?? surface?.values.at(-1)[Math.max(0, surface.spots.findIndex((/** @type {number} */ spot) => spot >= market.spot))]
    ?? market.volatility_range?.upper ?? Math.sqrt(market.heston?.long_run_variance ?? 0.09);
}

/** Returns a range that shows the curvature around the spot, and the strike and barriers if they are near. @param {Json} request @param {number} years */
function interestingRange(request, years) {
  const { option, market } = request;
  const spot = firstSpot(request);
  const reach = Math.exp(Math.min(Math.max(2 * (typicalVolatility(market) * Math.sqrt(years) || 0.1), 1e-4), 0.7));
  const strike = market.assets ? undefined : option.strike;
  const knockIn = option.knock_in && option.knock_in.level * option.initial_spots[0];
  const corners = (option.points ?? []).map((/** @type {Json} */ point) => point.spot);
  const landmarks = [strike, knockIn, option.barrier?.lower, option.barrier?.upper, ...corners]
    .filter((level) => level > spot / 3 && level < spot * 3);
  const margin = reach ** 0.25;
  return [
    Math.min(spot / reach, ...landmarks.map((level) => level / margin)),
    Math.max(spot * reach, ...landmarks.map((level) => level * margin)),
  ];
}

/** Widens a range to round steps, so that a round strike or barrier is one of the spots. @param {number[]} range */
function roundRange([lowest, highest]) {
  const exact = (highest - lowest) / INTERVALS;
  const decade = 10 ** Math.floor(Math.log10(exact));
  const step = decade * ([1, 1.25, 2, 2.5, 4, 5].find((multiple) => multiple * decade >= exact * 0.9) ?? 10);
  const surplus = step * INTERVALS - (highest - lowest);
  const start = step * Math.max(1, Math.round(Math.max(lowest - surplus / 2, lowest / 2) / step));
  return [start, start + step * INTERVALS];
}

/**
 * Returns INTERVALS + 1 evenly spaced spots. Either end may be given.
 * @param {Json} request @param {number} years to expiry @param {{lowest?: number, highest?: number}} ends
 */
export function chooseSpots(request, years, ends = {}) {
  const automatic = roundRange(interestingRange(request, years));
  const { lowest = automatic[0], highest = automatic[1] } = ends;
  if (!(lowest > 0 && lowest < highest)) {
    const detail = "The lowest spot must be above 0 and below the highest.";
    throw new Problem({ title: "No range to plot", errors: [{ pointer: "/spots", detail }] });
  }
  return Array.from({ length: INTERVALS + 1 }, (_, index) =>
    Number((lowest + ((highest - lowest) * index) / INTERVALS).toPrecision(12)));
}
