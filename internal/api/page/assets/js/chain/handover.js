// Gives legs and the fitted market of a chain to the Position and Price views.
import { recall, remember } from "../shell/address.js";
import { nearest } from "./listing.js";

/** @typedef {import("./listing.js").Listing} Listing */

/** Returns the position if it is on this chain's underlying, as its spot tells. @param {Listing} listing @returns {Json} */
function positionOn({ spot }) {
  const position = recall("position");
  return Math.abs(position?.market?.spot / spot - 1) < 0.02 ? position : undefined;
}

/**
 * Returns a position whose legs are valued by the fitted model, or else each at its own volatility.
 * @param {Listing} listing @param {Leg[]} legs @param {boolean} byModel @returns {Json}
 */
function positionIn(listing, legs, byModel) {
  return {
    multiplier: listing.request.premium === "underlying" ? 1 : 100, ...positionOn(listing), exercise: listing.request.exercise,
    market: byModel ? listing.fitted : listing.marketFor(legs),
    legs: byModel ? legs.map((leg) => ({ ...leg, volatility: undefined })) : legs,
  };
}

/** Returns the legs that can stay. One that had its market's volatility takes it along. @param {Listing} listing @returns {Leg[]} */
function legsToKeep(listing) {
  const position = positionOn(listing);
  return (position?.legs ?? []).map((/** @type {Leg} */ leg) =>
    (leg.type === "underlying" ? leg : { ...leg, volatility: leg.volatility ?? position.market.volatility }));
}

/**
 * Adds a contract to the position, or starts a new one if that is on another underlying.
 * @param {Listing} listing @param {Quote} quote @param {number} quantity @param {number} price @returns {number} how many legs there are
 */
export function trade(listing, quote, quantity, price) {
  const leg = listing.leg(quote, quantity, price);
  const legs = legsToKeep(listing);
  const same = legs.findIndex((each) => /** @type {const} */ (["type", "strike", "expiry", "expiry_date", "paid"]).every((key) => each[key] === leg[key]));
  const traded = same < 0 ? [...legs, leg] : legs.with(same, { ...leg, quantity: (legs[same].quantity ?? 0) + quantity });
  const byModel = Boolean(listing.fitted && legs.length > 0 && positionOn(listing).market.local_volatility);
  remember("position", positionIn(listing, traded, byModel));
  return traded.length;
}

/** Returns the state of a pricing view for the put at the money, in the fitted market. @param {Listing} listing */
export function priceInFit({ chosen: { rows, expiry, expiry_date, forward }, fitted: market, request: { exercise } }) {
  const option = { type: "put", strike: nearest(rows, (row) => row.strike, forward).strike, ...(expiry_date ? { expiry_date } : { expiry }), exercise };
  return { request: { option, market, greek_units: "trader" } };
}

/** Returns the position with every leg valued by the fitted model, and not at its own volatility. @param {Listing} listing */
export function positionInFit(listing) {
  return positionIn(listing, legsToKeep(listing), true);
}

/** Gives the fitted market to each view in which it would overwrite no contract of the user's. @param {Listing} listing */
export function offerFit(listing) {
  for (const view of ["price", "numerics"]) {
    if (!recall(view)?.request || recall(view).offered) remember(view, { ...priceInFit(listing), offered: true });
  }
  if (!recall("position")?.legs?.length) remember("position", positionInFit(listing));
}
