// The Chain view. Its state is {request, sample or file, expiry, fit}, where `file` is only a name.
import { Chart } from "../draw/chart.js";
import { button, card, element, fill } from "../draw/dom.js";
import { decimalsFor, fixed, percent, short } from "../draw/format.js";
import { Form } from "../form/form.js";
import { valuedNow } from "../form/market.js";
import { handOver } from "../shell/address.js";
import { call, Problem, requireReadable, send } from "../shell/api.js";
import { curlWithQuotes } from "../shell/curl.js";
import { View } from "../shell/view.js";
import { chainSections, USUAL_REQUEST } from "./fields.js";
import { offerFit, positionInFit, priceInFit, trade } from "./handover.js";
import { Listing, nearest } from "./listing.js";
import { drawSmile, drawTermStructure } from "./smile.js";
import { sampleQuotes, sampleRequest, sourcePicker, statedIn } from "./source.js";
import { adviceFor, summaryOf } from "./summary.js";
import { showFit } from "./surface.js";
import { ChainTable } from "./table.js";

export function chainView() {
  /** @type {{request?: Json, sample?: boolean, file?: string, expiry?: number, fit?: boolean}} */
  let state = {};
  /** @type {Source | undefined} */
  let source;
  /** @type {Listing} */
  let listing;
  let redraw = 0;

  const form = new Form("request-form", chainSections());
  const picker = sourcePicker(takeQuotes, takeSample);
  const title = element("h2", { id: "source-name" });
  const summary = element("div", { id: "summary" });
  const advice = element("p", { id: "advice", class: "hint" });
  const tools = element("div", { class: "buttons" },
    button("Fit", () => view.attempt(fit), { id: "fit", class: "primary", title: "Fit a local-volatility model to the quotes" }),
    button("Download CSV", () => view.attempt(download), { id: "download" }));
  const expiries = element("select", { id: "expiry", "aria-label": "Expiry" });
  const [smile, term] = [new Chart("smile-chart", 250), new Chart("term-chart", 250)];
  const smileNote = element("p", { id: "smile-note", class: "hint" });
  const traded = element("span", { id: "traded", role: "status" });
  const table = new ChainTable(onTrade, onScrollTo);
  const fitBox = element("div", { id: "fitted", class: "whole" });
  const details = element("div", { class: "pair" },
    card("Smile", expiries, smile.element, smileNote),
    card("Term structure", undefined, term.element),
    fitBox,
    element("div", { class: "whole" }, card("Quotes", [traded, table.columnToggle.element], table.element, element("p", { class: "hint" },
      "The arrow keys move between prices, and Enter trades one. Theta is per day, and vega per 1%."))));

  /** @type {View} */
  const view = new View("chain", {
    verb: "Update",
    inputs: [picker, form.element],
    outputs: [element("section", { class: "card" }, element("div", { class: "card-heading" }, title, tools), summary, advice), details],
    load(saved = {}) {
      state = { ...saved };
      if (state.sample ? !source?.url : source?.name !== state.file) source = undefined;
      form.load(state.request ?? USUAL_REQUEST);
    },
    work,
    complain: (complaint) => form.complain(complaint),
    clearComplaints: () => form.clearComplaints(),
  });
  form.element.addEventListener("input", () => (state = { ...state, request: {}, fit: undefined }));
  expiries.addEventListener("input", () => locate(listing.expiries[expiries.selectedIndex]));
  view.element.addEventListener("shown", () => table.restoreScroll());

  /** Another file's spot, date and dividends would misprice this one, so they go. @param {Source} quotes */
  function takeQuotes(quotes) {
    view.attempt(async () => {
      const typed = form.read().request;
      const stated = await statedIn(quotes);
      if (state.file === quotes.name) {
        // Fresh quotes bring a new spot and time. Those of a reopened link have their settings already.
        form.load(source ? { ...typed, market: { ...typed.market, ...stated.market } } : typed);
      } else if (state.file || state.sample) {
        form.load({ ...USUAL_REQUEST, ...stated, market: { ...USUAL_REQUEST.market, ...stated.market } });
      } else {
        form.load({ ...typed, ...stated, market: { ...stated.market, ...typed.market } });
      }
      [source, state] = [quotes, { file: quotes.name }];
      view.update({ takeFocus: true });
    });
  }

  function takeSample() {
    view.attempt(async ({ signal }) => {
      form.load(await sampleRequest(signal));
      [source, state] = [undefined, { sample: true }];
      view.update();
    });
  }

  /** @param {string} route @param {Json} request */
  function upload(route, request) {
    const quotes = /** @type {Source} */ (source);
    const body = new FormData();
    body.append("request", JSON.stringify(request));
    body.append("quotes", quotes.content, "quotes");
    view.curl.show(curlWithQuotes(route, request, quotes));
    return body;
  }

  /** @param {Run} run */
  async function work(run) {
    const { request: written, errors } = form.read();
    requireReadable(errors);
    if (Object.keys(state).length > 0) view.save((state = { ...state, request: written }));
    Listing.current = undefined;
    if (state.sample) source ??= await sampleQuotes(run.signal);
    view.element.classList.toggle("loaded", source !== undefined);
    tools.hidden = details.hidden = !source;
    title.textContent = source?.name ?? "An option chain in, volatilities and Greeks out";
    advice.textContent = adviceFor(source, state.file);
    if (!source) {
      fill(summary);
      return view.answered();
    }

    run.report("Pricing the quotes");
    const request = { ...valuedNow(written, true), greeks: ["delta", "gamma", "theta", "vega"], greek_units: "trader" };
    const answer = await call("v1/chain", run.signal, upload("v1/chain", request));
    listing = new Listing(request, answer);
    // Old quotes that are valued now would get wrong volatilities, and nothing else would show it.
    if (answer.counts.expired > 0 && (listing.expiries.length === 0 || !written.market?.valuation_date)) {
      const detail = `Give the time at which the quotes were taken. By ${request.market.valuation_date}, ${answer.counts.expired} of them had expired.`;
      throw new Problem({ title: "When were these quotes taken?", errors: [{ pointer: "/market/valuation_date", detail }] });
    }
    fill(summary, summaryOf(listing, answer));
    fill(fitBox);
    fill(traded, "Click an ask to buy, or a bid to sell.");
    details.hidden = listing.expiries.length === 0;
    view.answered();
    if (details.hidden) return;
    Listing.current = listing;
    fill(expiries, listing.expiries.map(({ name }) => element("option", {}, name)));
    table.show(listing);
    locate(state.expiry ? nearest(listing.expiries, (each) => each.expiry, state.expiry) : listing.chosen);
    if (state.fit) await fit(run);
  }

  /** @param {Run} run */
  async function fit(run) {
    run.report("Fitting");
    const answer = await call("v1/local-volatility", run.signal, upload("v1/local-volatility", { ...listing.request, greeks: undefined, greek_units: undefined }));
    listing.addFit(answer);
    offerFit(listing);
    state.fit = true;
    showFit(fitBox, listing, answer, [
      button("Price in this market", () => handOver("price", priceInFit(listing)), { id: "to-price" }),
      button("Value the position in it", () => handOver("position", positionInFit(listing)), { id: "to-position" }),
    ], (expiry, strike) => {
      locate(expiry, strike);
      table.element.focus();
    });
    table.show(listing);
    locate(listing.chosen);
  }

  /** @param {Run} run */
  async function download(run) {
    run.report("Writing the CSV");
    const route = "v1/chain?format=csv";
    const href = URL.createObjectURL(await send(route, run.signal, upload(route, { ...listing.request, greeks: undefined })));
    element("a", { href, download: "greeks.csv" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  /** @param {Expiry} expiry @param {number} [strike] */
  function locate(expiry, strike) {
    table.scrollTo(expiry, strike);
    choose(expiry);
  }

  /** The plots follow the table once it has come to rest. @param {Expiry} expiry */
  function onScrollTo(expiry) {
    clearTimeout(redraw);
    if (expiry !== listing.chosen) redraw = setTimeout(() => listing.expiries.includes(expiry) && choose(expiry), 150);
  }

  /** @param {Expiry} expiry */
  function choose(expiry) {
    clearTimeout(redraw);
    listing.chosen = expiry;
    expiries.selectedIndex = listing.expiries.indexOf(expiry);
    drawSmile(smile, expiry);
    drawTermStructure(term, listing);
    smileNote.textContent = `Forward ${fixed(expiry.forward, decimalsFor(expiry.forward))} (dotted), yield ${percent(expiry.dividend_yield)}. `
      + "Puts below it and calls above. Drag to zoom, double-click to undo.";
    view.save((state = { ...state, expiry: expiry.expiry }));
  }

  /** @param {Quote} quote @param {number} quantity @param {number} price */
  function onTrade(quote, quantity, price) {
    const legs = trade(listing, quote, quantity, price);
    fill(traded, `${quantity > 0 ? "Long" : "Short"} the ${short(quote.strike)} ${quote.type}. `,
      element("a", { href: "#position" }, `Position: ${legs} ${legs === 1 ? "leg" : "legs"}`));
  }

  return view;
}
