import { button, element } from "../draw/dom.js";

/** The bar under a view's form, with the progress of its work and the button that cancels it. Only the newest run is live. */
export class Activity {
  /** @type {AbortController | undefined} */
  #controller;
  #ticker = 0;
  #progress = element("progress", { id: "progress", "aria-labelledby": "status", hidden: true });
  #status = element("span", { id: "status", class: "hint", role: "status" });
  #clock = element("span", { id: "clock", class: "hint", "aria-hidden": "true" });
  #cancel = button("Cancel", () => this.cancel(), { id: "cancel", title: "Escape", "aria-keyshortcuts": "Escape", hidden: "" });
  #submit;
  #results;
  /** The main number of the answer, for a screen on which the answer is out of sight. */
  headline = element("strong", { id: "headline" });

  /** @param {string} verb on the button that starts the work @param {HTMLElement} results */
  constructor(verb, results) {
    this.#results = results;
    this.#submit = element("button", { id: "submit", class: "primary", title: "Enter, or Ctrl+Enter", "aria-keyshortcuts": "Control+Enter" }, verb);
    this.element = element("div", { class: "actions" }, this.#progress, this.#submit, this.#cancel, this.#status, this.#clock, this.headline);
  }

  /** Drops any run in flight, and starts another. @returns {Run} */
  start() {
    this.#controller?.abort();
    clearInterval(this.#ticker);
    const { signal } = (this.#controller = new AbortController());
    const started = performance.now();
    this.#ticker = setInterval(() => (this.#clock.textContent = `${((performance.now() - started) / 1000).toFixed(1)} s`), 200);
    this.#cancel.hidden = this.#progress.hidden = false;
    this.#status.textContent = "";
    this.#results.setAttribute("aria-busy", "true");
    return { signal, report: (activity, fraction) => {
      signal.throwIfAborted();
      this.#status.textContent = `${activity}…`;
      if (fraction === undefined) this.#progress.removeAttribute("value");
      else this.#progress.value = fraction;
    } };
  }

  /** @param {string} outcome */
  finish(outcome) {
    this.#controller?.abort();
    this.#controller = undefined;
    clearInterval(this.#ticker);
    if (document.activeElement === this.#cancel) this.#submit.focus();
    this.#cancel.hidden = this.#progress.hidden = true;
    this.#clock.textContent = "";
    this.#status.textContent = outcome;
    this.#results.setAttribute("aria-busy", "false");
  }

  cancel() {
    if (this.#controller) this.finish("Cancelled");
  }
}
