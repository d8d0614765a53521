import { button, element } from "../draw/dom.js";
import { Form } from "../form/form.js";
import { valuedNow } from "../form/market.js";
import { getAt, leavesOf } from "../form/pointer.js";

/** Writes a request with one top-level field a line, which is short and still readable. @param {Json} request */
function compactJSON(request) {
  /** Strings hold no raw line break, so every break here lies between values. @param {Json} value */
  const oneLine = (value) => JSON.stringify(value, null, 1).replace(/(,?)\n */g, (_, comma) => (comma ? ", " : ""));
  const lines = Object.entries(request).map(([key, value]) => `  "${key}": ${oneLine(value)}`);
  return `{\n${lines.join(",\n")}}`;
}

/** The request being written, in the form or as JSON. JSON is sent exactly as typed. */
export class Editor {
  #json = element("textarea", { id: "request-json", "aria-label": "The request as JSON", rows: 24, spellcheck: "false", autocapitalize: "off", hidden: true });
  #notice = element("p", { id: "editor-notice", class: "field-errors", role: "alert" });
  #toForm = button("Form", () => this.#switchToForm(), { id: "edit-form", "aria-pressed": "true" });
  #toJSON = button("JSON", () => this.#switchToJSON(), { id: "edit-json", "aria-pressed": "false" });
  toggle = element("div", { class: "toggle", role: "group", "aria-label": "Edit the request as" }, this.#toForm, this.#toJSON);

  /** @param {Section[]} sections */
  constructor(sections) {
    this.form = new Form("request-form", sections);
    this.elements = [this.#notice, this.form.element, this.#json];
  }

  get #inForm() {
    return this.#json.hidden;
  }

  /** Shows a request, as JSON if the form cannot hold all of it. @param {Json} request */
  load(request) {
    this.#json.value = JSON.stringify(request, null, 2);
    const obstacle = this.#loadWhole(request);
    this.#show(this.#inForm && !obstacle, obstacle);
  }

  /**
   * Returns the request as written and as sent, its body, and any errors that stop it being sent.
   * @returns {{written?: Json, request?: Json, body: string, errors: Complaint[]}}
   */
  read() {
    if (this.#inForm) {
      const { request: written, errors } = this.form.read();
      const request = valuedNow(written);
      return { written, request, errors, body: compactJSON(request) };
    }
    const body = this.#json.value.trim();
    try {
      const request = JSON.parse(body);
      if (!body.startsWith("{")) throw new SyntaxError("a request is an object");
      return { written: request, request, body, errors: [] };
    } catch (error) {
      return { body, errors: [{ pointer: "", detail: `The JSON cannot be read: ${/** @type {Error} */ (error).message}` }] };
    }
  }

  /** The form counts even with its price blank, so that the server misses a price and not a volatility. @param {Json} request */
  solvesForVolatility(request) {
    return this.#inForm ? this.form.shows("/price") : (request.price ?? undefined) !== undefined;
  }

  /** @param {Complaint} complaint @returns {Place | undefined} */
  complain(complaint) {
    return this.#inForm ? this.form.complain(complaint) : { input: this.#json, name: complaint.pointer || "Request" };
  }

  #switchToJSON() {
    if (!this.#inForm) return;
    const { request, errors } = this.read();
    this.#json.value = JSON.stringify(request, null, 2);
    this.#show(errors.length > 0, errors[0]?.detail);
  }

  #switchToForm() {
    if (this.#inForm) return;
    const { request, errors } = this.read();
    const obstacle = errors[0]?.detail ?? this.#loadWhole(request);
    this.#show(!obstacle, obstacle);
  }

  /** Fills the form, and names whatever it could not hold: dropping a field would change the price unseen. @param {Json} request */
  #loadWhole(request) {
    this.form.load(request);
    const held = this.form.read({ withDefaults: true }).request;
    /** @param {Json} root @param {string} pointer */
    const folded = (root, pointer) => String(getAt(root, pointer)).toLowerCase();
    const lost = leavesOf(request).filter((pointer) =>
      (pointer.startsWith("/greeks/") ? !held.greeks.includes(folded(request, pointer)) : folded(held, pointer) !== folded(request, pointer)));
    return lost.length === 0 ? undefined : `The form cannot show ${lost.slice(0, 5).join(", ")}. Change that, or stay with JSON.`;
  }

  /** @param {boolean} form */
  #show(form, notice = "") {
    this.#notice.textContent = notice;
    this.#json.hidden = form;
    this.form.element.hidden = !form;
    this.#toForm.ariaPressed = String(form);
    this.#toJSON.ariaPressed = String(!form);
  }
}
