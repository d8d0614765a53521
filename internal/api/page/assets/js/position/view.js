// The Position view. Its state is what its form holds: {legs, exercise, multiplier, day, range, market}.
import { Chart } from "../draw/chart.js";
import { button, card, element, facts, fill, table, tableBox, toggle, warningList } from "../draw/dom.js";
import { decimalsFor, errorSize, fixed, percent, short, shortPercent, timeLeft } from "../draw/format.js";
import { drawHeatMap } from "../draw/heat.js";
import { Form } from "../form/form.js";
import { valuedNow } from "../form/market.js";
import { greekTable } from "../price/greeks.js";
import { call, requireReadable } from "../shell/api.js";
import { curlWithJSON } from "../shell/curl.js";
import { View } from "../shell/view.js";
import { formPointer, isOption, portfolioOf, positionSections } from "./fields.js";
import { presetLegs, PRESETS } from "./presets.js";
import { breakEvens, chooseShifts, daysToFirstExpiry } from "./scenarios.js";

const FIRST_MARKET = { spot: 100, volatility: 0.3, rate: 0.04 };

/** @typedef {{spot: number, value: number, error_estimate: number}} Scenario */

/** @param {number} shift */
const signed = (shift) => `${shift > 0 ? "+" : ""}${shortPercent(shift)}`;
/** @param {number} days */
const inDays = (days) => `In ${Number(days.toPrecision(3))} ${days === 1 ? "day" : "days"}`;

/** @param {Leg[]} legs @param {Json[]} positions of the answer @param {number} decimals */
function legTable(legs, positions, decimals) {
  return table(["Leg", "Price", "Volatility", "Value", "Delta", "Gamma", "Theta", "Vega"], legs.map((leg, index) => {
    const { price, volatility, value, greeks } = positions[index];
    const name = `${Number(leg.quantity) > 0 ? "+" : ""}${leg.quantity} ${isOption(leg) ? `× ${leg.expiry_date?.replace(/T\d.*/, "") ?? timeLeft(Number(leg.expiry))} ${leg.strike} ${leg.type}` : "shares"}`;
    return [name, fixed(price, decimals), percent(volatility), fixed(value, decimals), ...["delta", "gamma", "theta", "vega"].map((greek) => fixed(greeks[greek], 3))];
  }));
}

export function positionView() {
  const form = new Form("request-form", positionSections());
  const answerCard = element("section", { id: "answer", class: "card lead" });
  const chart = new Chart("profit-chart", 300);
  const outcome = element("div", { id: "outcome" });
  const map = tableBox("scenarios", "Profit and loss by spot and volatility");
  const mapDay = toggle("Day of the scenarios", ["Today", "Chosen day"], () => drawMap());
  const legBox = tableBox("leg-values", "Legs");
  const profitCard = card("Profit and loss", undefined, chart.element, outcome);
  profitCard.classList.add("lead");
  let drawMap = () => {};
  let isTouched = false;

  const presets = Object.keys(PRESETS).map((name) => button(name, () => {
    const { request } = form.read();
    form.load({ ...request, legs: presetLegs(name, request.market, request.multiplier ?? 1) });
    isTouched = true;
    view.update();
  }, { "data-preset": name }));
  form.element.addEventListener("input", () => (isTouched = true));

  const view = new View("position", {
    verb: "Value",
    inputs: [element("div", { class: "start buttons", role: "group", "aria-label": "Presets" }, presets), form.element],
    outputs: [profitCard, answerCard, card("Scenarios", mapDay.element, map), card("Legs", undefined, legBox)],
    load: (state = { market: FIRST_MARKET, multiplier: 100 }) =>
      form.load({ ...state, legs: state.legs?.length > 0 ? state.legs : presetLegs("Iron condor", state.market) }),
    work,
    complain: (complaint) => form.complain({ ...complaint, pointer: formPointer(complaint.pointer) }),
    clearComplaints: () => form.clearComplaints(),
  });

  /** @param {Run} run */
  async function work({ signal, report }) {
    const { request: written, errors } = form.read();
    requireReadable(errors);
    if (isTouched) view.save(written);
    const state = valuedNow({ market: {}, ...written });
    /** @type {{legs: Leg[], market: {spot: number}}} */
    const { legs, market } = state;

    report("Valuing");
    const last = await daysToFirstExpiry(legs, market, signal);
    const day = state.day ?? (last >= 2 ? Math.round(last / 2) : last / 2);
    const shifts = chooseShifts(state, last);
    const portfolio = portfolioOf(state);
    const grid = { spot_shifts: shifts.map, volatility_shifts: shifts.volatility, days: [0, day] };
    view.curl.show(curlWithJSON("v1/portfolio", JSON.stringify({ ...portfolio, scenarios: grid })));
    const answer = await call("v1/portfolio", signal, portfolio);
    /** Scenarios are quicker without their Greeks, which the view does not show. @param {Json} scenarios */
    const revalue = (scenarios) => call("v1/portfolio", signal, { ...portfolio, greeks: [], greek_units: undefined, scenarios });
    report("Drawing", 0.2);
    const curves = await revalue({ spot_shifts: shifts.curve, days: [0, day, last] });
    report("Valuing the scenarios", 0.5);
    const cells = await revalue(grid);

    const decimals = decimalsFor(market.spot);
    const cost = legs.reduce((sum, leg, index) =>
      sum + Number(leg.quantity) * (isOption(leg) ? state.multiplier ?? 1 : 1) * (leg.paid ?? answer.positions[index].price), 0);
    /** Cuts scenarios into runs of one day and volatility. @param {Scenario[]} all @param {number} length @param {number} index */
    const profits = (all, length, index) => all.slice(index * length, (index + 1) * length).map(({ spot, value }) => /** @type {Point} */ ([spot, value - cost]));
    const [today, chosen, atExpiry] = [0, 1, 2].map((index) => profits(curves.scenarios, shifts.curve.length, index));
    const roots = breakEvens(atExpiry, 1e-9 * market.spot);
    const expiry = new Set(legs.filter(isOption).map((leg) => leg.expiry ?? leg.expiry_date)).size > 1 ? "the first expiry" : "expiry";

    view.answered(fixed(answer.value, decimals));
    chart.draw({ x: { label: "Spot" }, y: { format: (value) => short(Number(value.toFixed(decimals))) }, mark: market.spot, roots, lines: [
      { label: "Today", colour: "series-1", points: today },
      { label: inDays(day), colour: "series-2", style: "dashed", points: chosen },
      { label: legs.some(isOption) ? `At ${expiry}` : inDays(last), colour: "series-3", points: atExpiry },
    ] });
    fill(outcome, facts([
      ["Break-evens", roots.map((root) => fixed(root, decimals)).join(" and ") || "none"],
      ["Best", fixed(Math.max(...atExpiry.map(([, y]) => y)), decimals)],
      ["Worst", fixed(Math.min(...atExpiry.map(([, y]) => y)), decimals)],
    ]), element("p", { class: "hint" }, `At ${expiry}, and only within the range drawn. Interest, and dividends paid on the way, are not counted.`));
    fill(answerCard,
      element("div", {},
        element("h2", {}, "Net value"),
        element("p", { id: "price", class: "headline" }, fixed(answer.value, decimals)),
        element("p", { id: "estimate" }, `± ${errorSize(answer.error_estimate)} estimated error`),
        facts([[cost < 0 ? "Credit received" : "Cost", fixed(Math.abs(cost), decimals)], ["Profit so far", fixed(answer.value - cost, decimals)]]),
        warningList([...new Map([cells, curves, answer].flatMap(({ warnings = [] }) => warnings).map((each) => [each.code, each])).values()])),
      element("div", { id: "greeks", class: "numbers" }, greekTable(answer)));
    fill(legBox, legTable(legs, answer.positions, decimals));
    mapDay.buttons[1].textContent = inDays(day);
    drawMap = () => drawHeatMap(map, {
      headings: ["Volatility \\ spot", ...shifts.map.map((shift) => [signed(shift), element("small", { class: "below" }, fixed(market.spot * (1 + shift), decimals))])],
      rows: shifts.volatility.map((shift, index) => ({
        heading: shift === 0 ? "unchanged" : `${signed(shift).slice(0, -1)} points`,
        values: profits(cells.scenarios, shifts.map.length, mapDay.chosen * shifts.volatility.length + index).map(([, y]) => y),
      })),
      format: (value) => fixed(value, market.spot * (state.multiplier ?? 1) >= 5000 ? 0 : decimals), neutral: 0, colours: ["gain", "loss"],
    });
    drawMap();
  }

  return view;
}
