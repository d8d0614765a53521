// A priced chain, arranged by expiry and strike, and what it can give the other views.
import { timeLeft } from "../draw/format.js";

/** @template Item @param {Item[]} items @param {(item: Item) => number} measure @param {number} target */
export function nearest(items, measure, target) {
  return items.reduce((best, item) => (Math.abs(measure(item) - target) < Math.abs(measure(best) - target) ? item : best));
}

/** Returns the option of a row that is out of the money, or else the other. @param {StrikeRow} row */
export function outOfTheMoney({ strike, expiry, call, put }) {
  return /** @type {Quote} */ (strike < expiry.forward ? put ?? call : call ?? put);
}

export class Listing {
  /** The one that the Chain view shows. @type {Listing | undefined} */
  static current;
  /** The market of a fit, once there is one. @type {Json} */
  fitted;

  /** @param {Json} request @param {Json} answer of /v1/chain */
  constructor(request, answer) {
    this.request = request;
    /** @type {Quote[]} */
    this.quotes = answer.results;
    const day = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", year: "numeric", timeZone: request.time_zone ?? "UTC" });
    /** @type {Expiry[]} */
    const expiries = answer.expiries.map((/** @type {Expiry} */ each) => ({
      ...each, rows: [], name: each.expiry_date ? `${day.format(new Date(each.expiry_date))} (${timeLeft(each.expiry)})` : timeLeft(each.expiry),
    }));
    const byYears = new Map(expiries.map((each) => [each.expiry, each]));
    for (const quote of this.quotes.filter(({ status }) => status !== "invalid" && status !== "expired").sort((a, b) => a.strike - b.strike)) {
      const expiry = byYears.get(quote.expiry) ?? nearest(expiries, (each) => each.expiry, quote.expiry);
      const { rows } = expiry;
      // Two roots may list the same strike, and each then has a row.
      let at = rows.length;
      while (rows[at - 1]?.strike === quote.strike && !rows[at - 1][quote.type]) at--;
      (rows[at] ??= { strike: quote.strike, expiry })[quote.type] = quote;
    }
    this.expiries = expiries.filter(({ rows }) => rows.length > 0);
    /** @type {number} */
    this.spot = request.market.spot ?? this.expiries[0]?.forward;
    /** The expiry in sight. It starts a month out, since the nearest may have only hours left. */
    this.chosen = this.expiries.find(({ expiry }) => expiry > 20 / 365) ?? this.expiries[this.expiries.length - 1];
  }

  /** Adds the answer of /v1/local-volatility to the quotes. @param {Json} answer */
  addFit(answer) {
    this.fitted = answer.market;
    this.spot = answer.market.spot;
    this.quotes.forEach((quote, index) => (quote.model_volatility = answer.results[index].model_volatility));
    for (const { kind, rows } of answer.arbitrage) {
      for (const row of rows) this.quotes[row].arbitrage = kind;
    }
  }

  /**
   * Returns the market of the quotes, with no volatility. It has the forward of each expiry from the first that is held or in sight.
   * Those before are left out: a yield implied over hours can be huge, and would swamp the theta of a later option.
   * @param {Leg[]} legs @returns {Json}
   */
  marketFor(legs) {
    const { market, imply_yield: implied } = this.request;
    if (market.spot && !implied) return market;
    const first = this.expiries.findIndex((each) => each === this.chosen
      || legs.some((leg) => (leg.expiry_date ? leg.expiry_date === each.expiry_date : Number(leg.expiry) <= each.expiry)));
    // Where each row brings its own future, yields stand in for the differences between them.
    const rate = market.rate ?? market.rate_curve.at(-1).rate;
    const curve = this.expiries.slice(first).map(({ expiry, forward, dividend_yield: own }) =>
      ({ time: expiry, yield: market.spot ? own : rate - Math.log(forward / this.spot) / expiry }));
    if (!market.spot) return { spot: this.spot, rate, valuation_date: market.valuation_date, dividend_yield_curve: curve };
    return { ...market, dividend_yield: undefined, dividend_yield_curve: curve };
  }

  /** Reports whether a market has the spot and the moment of these quotes. @param {Json} market */
  isOf({ spot, valuation_date: date }) {
    return [this.marketFor([]), this.fitted].some((own) => own && own.spot === spot && own.valuation_date === date);
  }

  /** Returns a leg in a listed option. It has its quote's volatility. @param {Quote} quote @param {number} quantity @returns {Leg} */
  leg(quote, quantity, paid = quote.price) {
    const { expiry, expiry_date } = nearest(this.expiries, (each) => each.expiry, quote.expiry);
    return {
      quantity, type: quote.type, strike: quote.strike, ...(expiry_date ? { expiry_date } : { expiry }),
      volatility: quote.volatility && Number(quote.volatility.toFixed(5)),
      paid: paid && Number(paid.toPrecision(8)),
    };
  }
}
