// The table of a chain, with calls and puts side by side. Only the rows in sight are in the document.
import { element, fill, toggle } from "../draw/dom.js";
import { decimalsFor, fixed, MISSING, percent, short } from "../draw/format.js";
import { nearest } from "./listing.js";

/** In pixels, as in chain.css. */
const ROW_HEIGHT = 28;
const ROWS_IN_SIGHT = 18;
const SPARE_ROWS = 8;

/** @type {Record<string, string>} */
const STATUSES = { below_floor: "no time value", above_ceiling: "above any model price", no_quote: "no quote" };
/** @type {Record<string, [rows: number, buttons: number]>} */
const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1], PageUp: [-15, 0], PageDown: [15, 0] };

/** @typedef {import("./listing.js").Listing} Listing */
/** @typedef {{label: string, group: "price" | "model" | "greek", cell(quote: Quote): Child}} Column */

export class ChainTable {
  /** An expiry stands for the row that heads its strikes. @type {(StrikeRow | Expiry)[]} */
  #rows = [];
  /** @type {Map<number, HTMLElement>} */
  #drawn = new Map();
  /** The columns of one side, from the strike outward. @type {Column[]} */
  #columns = [];
  #scrolled = 0;
  #head = element("div", { class: "chain-head", role: "rowgroup" });
  #body = element("div", { class: "chain-body", role: "rowgroup" });
  #onTrade;
  element = element("div", { id: "chain-table", role: "grid", tabindex: 0, "aria-label": "Option chain" }, this.#head, this.#body);
  /** A narrow screen has room for the prices or for the Greeks. @type {ReturnType<typeof toggle>} */
  columnToggle = toggle("Columns", ["Prices", "Greeks"], () => this.element.classList.toggle("greeks", this.columnToggle.chosen === 1));

  /** @param {(quote: Quote, quantity: number, price: number) => void} onTrade @param {(expiry: Expiry) => void} onScrollTo */
  constructor(onTrade, onScrollTo) {
    this.#onTrade = onTrade;
    this.element.addEventListener("scroll", () => {
      if (!this.element.checkVisibility() || Math.abs(this.element.scrollTop - this.#scrolled) < 1) return;
      this.#scrolled = this.element.scrollTop;
      this.#draw();
      const row = this.#rows[this.#middle];
      if (row) onScrollTo("rows" in row ? row : row.expiry);
    });
    this.element.addEventListener("keydown", (event) => this.#move(event));
  }

  get #middle() {
    return Math.min(Math.floor(this.#scrolled / ROW_HEIGHT + ROWS_IN_SIGHT / 2), this.#rows.length - 1);
  }

  /** @param {Listing} listing */
  show({ expiries, spot, fitted }) {
    // Cents would not fit beside a coin's prices, and are far below their ticks.
    const decimals = spot > 50_000 ? 0 : decimalsFor(spot);
    /** @param {string} label @param {number} places @returns {Column} */
    const greek = (label, places) => ({ label, group: "greek", cell: ({ greeks }) => fixed(greeks?.[label.toLowerCase()], places) });
    /** @type {Column} */
    const model = { label: "Model", group: "model", cell: (quote) => percent(quote.model_volatility, 1) };
    this.#columns = [
      { label: "Bid", group: "price", cell: (quote) => this.#price(quote, -1, quote.bid ?? (quote.ask === undefined ? quote.price : undefined), decimals) },
      { label: "Ask", group: "price", cell: (quote) => this.#price(quote, 1, quote.ask ?? (quote.bid === undefined ? quote.price : undefined), decimals) },
      { label: "IV", group: "price", cell: (quote) => element("span", { title: STATUSES[quote.status] }, percent(quote.implied_volatility, 1)) },
      ...(fitted ? [model] : []),
      greek("Delta", 3), greek("Gamma", spot > 50_000 ? 6 : spot > 2000 ? 5 : 4), greek("Theta", spot > 2000 ? 1 : decimals + 1), greek("Vega", spot > 2000 ? 1 : decimals + 1),
    ];
    this.#rows = expiries.flatMap((expiry) => [expiry, ...expiry.rows]);
    this.#drawn.clear();
    this.element.ariaRowCount = String(this.#rows.length + 1);
    fill(this.#body).style.height = `${this.#rows.length * ROW_HEIGHT}px`;
    /** @param {string} side */
    const headings = (side) => this.#side(side).map(({ label, group }) =>
      element("div", { role: "columnheader", class: `${group}-cell`, "aria-label": `${label} of ${side}` }, label));
    fill(this.#head,
      element("div", { class: "chain-row sides", "aria-hidden": "true" }, element("div", {}, "Calls"), element("div", {}, "Puts")),
      element("div", { class: "chain-row", role: "row" }, headings("call"), element("div", { role: "columnheader", class: "strike" }, "Strike"), headings("put")));
  }

  /** Puts an expiry's strike in the middle of the table. @param {Expiry} expiry */
  scrollTo(expiry, strike = expiry.forward) {
    const index = this.#rows.indexOf(nearest(expiry.rows, (row) => row.strike, strike));
    this.element.scrollTop = (index + 1 - ROWS_IN_SIGHT / 2) * ROW_HEIGHT;
    this.#scrolled = this.element.scrollTop;
    this.#draw();
  }

  /** An element that leaves the document loses its scroll. */
  restoreScroll() {
    this.element.scrollTop = this.#scrolled;
  }

  /** The calls' columns mirror the puts', but the bid is left of the ask on both sides. @param {string} side */
  #side(side) {
    const [bid, ask, ...rest] = this.#columns;
    return side === "call" ? [...rest.reverse(), bid, ask] : this.#columns;
  }

  /** @param {Quote} quote @param {number} quantity @param {number | undefined} price @param {number} decimals */
  #price(quote, quantity, price, decimals) {
    if (price === undefined) return MISSING;
    const shown = price.toFixed(decimals);
    const action = `${quantity > 0 ? "Buy" : "Sell"} the ${quote.strike} ${quote.type} at ${shown}`;
    const made = element("button", { type: "button", class: quantity > 0 ? "buy" : "sell", tabindex: -1, "aria-label": action, title: `${action}\n${quote.id ?? ""}` }, shown);
    made.addEventListener("click", () => this.#onTrade(quote, quantity, price));
    return made;
  }

  /** @param {StrikeRow | Expiry} row */
  #cells(row) {
    if ("rows" in row) return element("div", { role: "rowheader", class: "expiry" }, `${row.name} · forward ${fixed(row.forward, decimalsFor(row.forward))}`);
    /** @param {"call" | "put"} side */
    const cells = (side) => this.#side(side).map(({ group, cell }) => {
      const quote = row[side];
      const inTheMoney = (side === "call") === (row.strike < row.expiry.forward);
      const classes = [`${group}-cell`, inTheMoney && "in-the-money", quote?.arbitrage && "arbitrage"].filter(Boolean).join(" ");
      return element("div", { role: "gridcell", class: classes }, quote && cell(quote));
    });
    const kind = row.call?.arbitrage ?? row.put?.arbitrage;
    const strike = element("div", { role: "rowheader", class: "strike", title: kind && `${kind} arbitrage` }, kind && "⚠ ", short(row.strike));
    return [cells("call"), strike, cells("put")];
  }

  /** Rows that stay in sight are left alone, so that they keep the focus. */
  #draw() {
    const first = Math.max(0, Math.floor(this.#scrolled / ROW_HEIGHT) - SPARE_ROWS);
    const end = Math.min(this.#rows.length, first + ROWS_IN_SIGHT + 2 * SPARE_ROWS);
    for (const [index, row] of this.#drawn) {
      if (index >= first && index < end) continue;
      if (row.contains(document.activeElement)) this.element.focus({ preventScroll: true });
      row.remove();
      this.#drawn.delete(index);
    }
    for (let index = first; index < end; index++) {
      if (this.#drawn.has(index)) continue;
      const row = element("div", { class: "chain-row", role: "row", "aria-rowindex": index + 2 }, this.#cells(this.#rows[index]));
      row.style.top = `${index * ROW_HEIGHT}px`;
      this.#body.insertBefore(row, this.#drawn.get(index + 1) ?? [...this.#body.children].find((each) => Number(each.ariaRowIndex) > index + 2) ?? null);
      this.#drawn.set(index, row);
    }
  }

  /** The table is one stop for Tab, and the arrow keys move between its prices. @param {KeyboardEvent} event */
  #move(event) {
    if (!MOVES[event.key] || !(event.target instanceof HTMLElement)) return;
    event.preventDefault();
    const from = event.target.closest("[aria-rowindex]");
    const [down, right] = from ? MOVES[event.key] : [0, 0];
    const column = from ? [...from.querySelectorAll("button")].findIndex((each) => each === event.target) + right : 0;
    let index = Math.min(Math.max((from ? Number(from.ariaRowIndex) - 2 : this.#middle) + down, 1), this.#rows.length - 1);
    if ("rows" in this.#rows[index]) index += Math.sign(down) || 1;
    this.element.scrollTop = Math.min(Math.max(this.#scrolled, (index + 2 - ROWS_IN_SIGHT) * ROW_HEIGHT), (index - 1) * ROW_HEIGHT);
    this.element.dispatchEvent(new Event("scroll"));
    const buttons = this.#drawn.get(index)?.querySelectorAll("button") ?? [];
    buttons[Math.min(Math.max(column, 0), buttons.length - 1)]?.focus({ preventScroll: true });
  }
}
