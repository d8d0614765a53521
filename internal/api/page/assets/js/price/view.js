// The Price view, and the Numerics view, which adds schemes, grids, the papers' examples and the convergence study.
import { button, element } from "../draw/dom.js";
import { Form } from "../form/form.js";
import { handOver } from "../shell/address.js";
import { call, Problem, requireReadable } from "../shell/api.js";
import { curlWithJSON } from "../shell/curl.js";
import { View } from "../shell/view.js";
import { showAnswer } from "./answer.js";
import { Editor } from "./editor.js";
import { examples } from "./examples.js";
import { plotSections, requestSections } from "./fields.js";
import { Ladder } from "./ladder.js";
import { papers } from "./papers.js";
import { Study } from "./study.js";

const NOT_PLOTTED = "Not plotted yet";

/** Its state is {example}, or {request, plots} once edited. @param {"price" | "numerics"} name */
export function pricingView(name) {
  const isNumerics = name === "numerics";
  const groups = isNumerics ? { ...examples, "From the papers": papers } : examples;
  const offered = new Map(Object.values(groups).flatMap((group) => Object.entries(group)));
  const picker = element("select", { id: "preset", autocomplete: "off" },
    element("option", { value: "", disabled: true, hidden: true }, "Your own"),
    Object.entries(groups).map(([label, group]) => element("optgroup", { label }, Object.keys(group).map((each) => element("option", {}, each)))));
  const editor = new Editor(requestSections(isNumerics));
  const plotForm = new Form("plot-form", plotSections(isNumerics));
  const answerCard = element("section", { id: "answer", class: "card lead" });
  const ladder = new Ladder();
  const study = isNumerics ? new Study() : undefined;
  const [valueCard, ...greekCards] = ladder.cards;
  const plots = element("div", { id: "plots" }, valueCard, study?.card, greekCards, element("div", { class: "card tables" }, ladder.table, study?.table));
  const toNumerics = button("Study its schemes and grids", () => handOver("numerics", { request: editor.read().written }), { id: "to-numerics", class: "quiet" });
  let isTouched = false;

  const view = new View(name, {
    verb: "Price",
    inputs: [
      element("div", { class: "start" }, element("div", { class: "field-heading" }, element("label", { for: "preset" }, "Example"), editor.toggle), picker),
      editor.elements, plotForm.element,
    ],
    outputs: [answerCard, plots],
    load,
    work,
    complain: (complaint) => editor.complain(complaint) ?? plotForm.complain(complaint),
    clearComplaints: () => [editor.form, plotForm].forEach((form) => form.clearComplaints()),
  });
  view.element.addEventListener("input", ({ target }) => {
    isTouched = true;
    // An edited example is no longer that example, and choosing it again restores it.
    if (target === picker) load({ example: picker.value });
    else picker.value = "";
  });

  /** @param {Json} state */
  function load({ example = "European call", request, plots: settings = {} } = {}) {
    if (!request && !offered.has(example)) throw new RangeError("no such example");
    picker.value = request ? "" : example;
    editor.load(request ?? { ...offered.get(example), ...(!isNumerics && { greek_units: "trader" }) });
    plotForm.load(settings);
  }

  /** Runs one plot. Its failure is told in its own place, and spoils neither the price nor the other plots. @param {Ladder | Study} part @param {Promise<void>} plotted */
  async function settle(part, plotted) {
    try {
      await plotted;
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      part.clear(error.message);
      error.errors.forEach((each) => plotForm.complain(each));
    }
  }

  /** @param {Run} run */
  async function work(run) {
    const { written, request: sent, body, errors } = editor.read();
    const request = { ...sent };
    const { request: settings, errors: plotErrors } = plotForm.read();
    requireReadable([...errors, ...plotErrors]);
    if (isTouched) view.save(picker.value ? { example: picker.value } : { request: written, plots: settings });
    const route = editor.solvesForVolatility(request) ? "v1/implied-volatility" : "v1/price";
    view.curl.show(curlWithJSON(route, body));

    run.report("Pricing");
    const answer = await call(route, run.signal, body);
    editor.form.answer = answer;
    ladder.clear(NOT_PLOTTED);
    study?.clear(NOT_PLOTTED);
    const hasSpot = !request.market.hull_white;
    ladder.hidden = !hasSpot;
    plots.hidden = !hasSpot && !study;
    view.answered(showAnswer(answerCard, answer, isNumerics, !isNumerics && toNumerics));
    if (answer.implied_volatility !== undefined) request.market = { ...request.market, volatility: answer.implied_volatility };

    if (hasSpot) await settle(ladder, ladder.plot(request, answer, settings.spots, run));
    if (study) await settle(study, study.plot(request, settings.levels, run));
  }

  return view;
}
