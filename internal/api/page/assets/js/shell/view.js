import { element, fill } from "../draw/dom.js";
import { Activity } from "./activity.js";
import { remember } from "./address.js";
import { Problem } from "./api.js";
import { CurlCard } from "./curl.js";
import { showProblem } from "./problem.js";

/** The pause in typing after which an edit is priced. */
const PAUSE_MILLISECONDS = 300;

/**
 * @typedef {object} Content what makes one view differ from the others
 * @property {string} verb
 * @property {Child} inputs
 * @property {Child} outputs
 * @property {(state: Json) => void} load shows a state, or the view's first one
 * @property {(run: Run) => Promise<void>} work computes and shows the answer
 * @property {(complaint: Complaint) => Place | undefined} complain
 * @property {() => void} clearComplaints
 */

/** What all views share: a form beside its results, repriced on edit, with progress, errors and a curl command. */
export class View {
  #name;
  #content;
  /** The state on show, as JSON; null before the first. @type {string | undefined | null} */
  #shown = null;
  #results = element("div", { id: "results", tabindex: -1 });
  #outputs = element("div", { class: "outputs", hidden: true, inert: true });
  #problem = element("section", { id: "problem", class: "card", role: "alert", hidden: true });
  curl = new CurlCard();

  /** @param {string} name @param {Content} content */
  constructor(name, content) {
    this.#name = name;
    this.#content = content;
    this.activity = new Activity(content.verb, this.#results);
    const form = element("form", { id: "inputs", class: "card", "aria-label": "Request", novalidate: true }, content.inputs, this.activity.element);
    form.addEventListener("input", () => this.update({ pause: PAUSE_MILLISECONDS }));
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.update({ takeFocus: true });
    });
    fill(this.#results, this.#problem, fill(this.#outputs, content.outputs), this.curl.element);
    this.element = element("div", { class: `workbench ${name}` }, form, this.#results);
  }

  /** Shows a state, unless it is on show already. @param {Json} state */
  show(state) {
    if (JSON.stringify(state) !== this.#shown) {
      this.#shown = null;
      this.#content.load(state);
      this.#shown = JSON.stringify(state);
      this.update();
    }
    if (state) remember(this.#name, state);
  }

  /** Puts a state in the URL. @param {Json} state */
  save(state) {
    this.#shown = JSON.stringify(state);
    remember(this.#name, state);
  }

  /** Marks the results as those of the inputs beside them. @param {string} headline */
  answered(headline = "") {
    this.#outputs.hidden = false;
    this.#outputs.inert = false;
    this.activity.headline.textContent = headline;
  }

  /** Computes the results again. The old ones are dimmed meanwhile, and nothing in them can be clicked. */
  update({ pause = 0, takeFocus = false } = {}) {
    this.#outputs.inert = true;
    this.activity.headline.textContent = "";
    this.attempt(async (run) => {
      if (pause > 0) await new Promise((resolve) => setTimeout(resolve, pause));
      run.signal.throwIfAborted();
      this.#content.clearComplaints();
      this.curl.show();
      await this.#content.work(run);
    }, takeFocus);
  }

  /** Runs work in place of any in flight, and tells how it ended. @param {(run: Run) => Promise<void>} work */
  async attempt(work, takeFocus = true) {
    const run = this.activity.start();
    this.#problem.hidden = true;
    try {
      await work(run);
      if (!run.signal.aborted) this.activity.finish("Done");
    } catch (error) {
      if (!run.signal.aborted) this.fail(error, takeFocus);
    }
  }

  /** Shows a failure, and hides results that no longer belong to the inputs. @param {unknown} error */
  fail(error, takeFocus = false) {
    this.activity.finish("Failed");
    this.#outputs.hidden = this.#outputs.inert;
    this.#content.clearComplaints();
    const problem = error instanceof Problem ? error : new Problem({ title: "The page failed", detail: String(error) });
    showProblem(this.#problem, problem, this.#content.complain, takeFocus);
  }
}
