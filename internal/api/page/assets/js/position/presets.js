// Common positions. Their strikes follow the spot, and are listed ones if the Chain view has this underlying.
import { Listing, nearest } from "../chain/listing.js";
import { typicalVolatility } from "../price/spots.js";

const DAYS = 30;

/**
 * A leg's strike is so many standard deviations from the spot. A later leg has about twice as long to run.
 * @type {Record<string, [quantity: number, type: string, deviations?: number, later?: boolean][]>}
 */
export const PRESETS = {
  "Call spread": [[1, "call", 0], [-1, "call", 1]],
  "Put spread": [[1, "put", 0], [-1, "put", -1]],
  Straddle: [[1, "call", 0], [1, "put", 0]],
  "Iron condor": [[1, "put", -1.5], [-1, "put", -0.75], [-1, "call", 0.75], [1, "call", 1.5]],
  Collar: [[1, "underlying"], [1, "put", -0.75], [-1, "call", 0.75]],
  Calendar: [[-1, "call", 0], [1, "call", 0, true]],
};

/** @param {Listing} listing @param {"call" | "put"} type @param {number} deviations @param {boolean} later */
function listedQuote({ chosen, expiries, spot }, type, deviations, later) {
  const after = expiries.filter(({ expiry }) => expiry > chosen.expiry);
  const { rows } = later && after.length > 0 ? nearest(after, (each) => each.expiry, 2 * chosen.expiry) : chosen;
  const quotes = rows.flatMap((row) => (row[type]?.volatility ? [row[type]] : []));
  const strike = spot * Math.exp(deviations * (chosen.at_the_money_volatility ?? 0.3) * Math.sqrt(chosen.expiry));
  return quotes.length > 0 ? nearest(quotes, (quote) => quote.strike, strike) : undefined;
}

/** @param {string} name @param {Json} market @returns {Leg[]} */
export function presetLegs(name, market = {}, multiplier = 100) {
  const { spot = 100 } = market;
  const listing = Listing.current?.isOf(market) ? Listing.current : undefined;
  const deviation = (typicalVolatility(market) || 0.3) * Math.sqrt(DAYS / 365);
  const step = 10 ** Math.floor(Math.log10(spot * deviation * 0.5));
  return PRESETS[name].map(([quantity, type, deviations = 0, later = false]) => {
    if (type !== "call" && type !== "put") return { quantity: quantity * multiplier, type };
    const quote = listing && listedQuote(listing, type, deviations, later);
    if (listing && quote) return { ...listing.leg(quote, quantity), ...(market.local_volatility && { volatility: undefined }) };
    const strike = Number((step * Math.round((spot * Math.exp(deviations * deviation)) / step)).toPrecision(12));
    return { quantity, type, strike, expiry: (later ? 2 * DAYS : DAYS) / 365 };
  });
}
