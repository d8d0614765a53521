import { element } from "../draw/dom.js";
import { choice } from "./controls.js";
import { getAt, isWithin, keysOf, leavesOf } from "./pointer.js";
import { InputError, isDated } from "./units.js";

let fieldsMade = 0;

/** @param {Variant} variant */
const pointersOf = ({ pointer, datePointer }) => [pointer, datePointer].filter((each) => each !== undefined);

/**
 * One labelled input, with its hint and its errors. A quantity that the API
 * takes in several ways, such as a rate or a curve of rates, is one field
 * with a variant for each and a picker beside the label.
 */
export class Field {
  #definition;
  #variants;
  #picker;
  #slot = element("div");
  #hint;
  #errors;

  /** @param {FieldDefinition} definition */
  constructor(definition) {
    const id = `field-${++fieldsMade}`;
    const label = element("label", { id: `${id}-label`, for: id }, definition.label);
    this.#definition = definition;
    this.#variants = definition.variants ?? [/** @type {Variant} */ (definition)];
    this.#hint = element("p", { id: `${id}-hint`, class: "hint" });
    this.#errors = element("div", { id: `${id}-errors`, class: "field-errors" });
    this.#picker = choice(this.#variants.map(({ as = "", when }, index) => [String(index), as, when]));
    this.#picker.element.setAttribute("aria-label", `${definition.label} given as`);
    for (const { control, pointer, datePointer } of this.#variants) {
      control.element.id = id;
      control.element.setAttribute("aria-labelledby", label.id);
      control.element.setAttribute("aria-describedby", `${this.#errors.id} ${this.#hint.id}`);
      control.element.dataset.pointer = pointer ?? definition.name;
      if (datePointer) control.element.dataset.datePointer = datePointer;
    }
    const heading = element("div", { class: "field-heading" }, label, definition.variants && this.#picker.element);
    this.element = element("div", { class: "field" }, heading, this.#slot, this.#errors, this.#hint);
  }

  get #variant() {
    return this.#variants[this.#picker.get() ?? 0];
  }

  /** The place of its value in the request; undefined for a field that only steers the form. */
  get pointer() {
    return this.#variant.pointer;
  }

  /** The name by which other fields' conditions know it. */
  get name() {
    return this.#definition.name ?? this.pointer;
  }

  get shown() {
    return !this.element.hidden;
  }

  /** Its value, or undefined if it is blank or cannot be read. */
  get value() {
    return this.read().value;
  }

  /** @returns {{pointer: string, value?: Json, isDefault?: boolean, detail?: string}} with a detail if it cannot be read */
  read() {
    const { control, pointer = "", datePointer, default: usual } = this.#variant;
    try {
      const value = control.get();
      const isDefault = usual !== undefined && String(value) === String(usual);
      return { pointer: datePointer && isDated(value) ? datePointer : pointer, value, isDefault };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { pointer: pointer + error.pointer, detail: error.message };
    }
  }

  /** @param {Json} request */
  load(request) {
    const values = this.#variants.map((variant) =>
      variant.detect?.(request) ?? pointersOf(variant).map((pointer) => getAt(request, pointer)).find((value) => value !== undefined));
    this.#variants.forEach((variant, index) => variant.control.set(values[index] ?? variant.default));
    this.#picker.set(Math.max(0, values.findIndex((value) => value !== undefined)));
  }

  /** Fills a field that an edit has just brought into sight. @param {Json} before the request @param {Json} answer */
  appear(before, answer) {
    const { carry, start } = this.#definition;
    const own = this.value;
    const isBlank = own === undefined || leavesOf(own).length === 0;
    const value = carry?.(before, own, answer) ?? (isBlank ? start : undefined);
    if (value !== undefined && this.#variant === this.#variants[0]) this.#variant.control.set(value);
  }

  /** Shows or hides the field and its options to suit the rest of the form. @param {Has} has */
  refresh(has) {
    this.element.hidden = !(this.#definition.when?.(has) ?? true);
    if (!this.shown) return;
    if (this.#definition.variants) {
      this.#picker.refresh(has);
      this.#picker.element.hidden = this.#variants.filter(({ when }) => when?.(has) ?? true).length < 2;
    }
    const { control, hint, wide } = this.#variant;
    control.refresh?.(has);
    // Putting an input back in its place would take the focus from it.
    if (this.#slot.firstChild !== control.element) this.#slot.replaceChildren(control.element);
    this.#hint.textContent = hint ?? "";
    this.element.classList.toggle("wide", Boolean(wide));
  }

  /** Reports whether a complaint about this pointer belongs here. @param {string} pointer */
  owns(pointer) {
    return this.shown && this.#variants.flatMap(pointersOf).some((own) => isWithin(pointer, own));
  }

  /** Shows a complaint. @param {Complaint} complaint @returns {Place} */
  complain({ pointer, detail }) {
    const { control } = this.#variant;
    const part = control.locate?.(keysOf(pointer).slice(keysOf(this.pointer ?? "").length));
    const input = part?.input ?? control.element.querySelector("input") ?? control.element.querySelector("button") ?? control.element;
    input.setAttribute("aria-invalid", "true");
    this.#errors.append(element("p", {}, part ? `${part.name}: ${detail}` : detail));
    this.element.closest("details")?.setAttribute("open", "");
    return { input, name: part?.name ?? this.#definition.label };
  }

  clearComplaints() {
    this.#errors.replaceChildren();
    for (const { control } of this.#variants) {
      for (const input of [control.element, ...control.element.querySelectorAll("[aria-invalid]")]) {
        input.removeAttribute("aria-invalid");
      }
    }
  }
}
