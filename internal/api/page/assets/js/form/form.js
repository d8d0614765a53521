import { element } from "../draw/dom.js";
import { Field } from "./field.js";
import { isWithin, setAt } from "./pointer.js";

/** Sections of fields that together make one JSON object. A hidden field adds nothing to it. */
export class Form {
  #sections;
  #fields;
  /** The last answer, from which a field that comes into sight may be filled. @type {Json} */
  answer;

  /** @param {string} id @param {Section[]} sections */
  constructor(id, sections) {
    this.#sections = sections.map((definition) => {
      const fields = definition.fields.map((field) => new Field(field));
      const box = element("details", { class: "section" },
        element("summary", {}, definition.title),
        element("div", { class: "fields" }, fields.map((field) => field.element)));
      return { definition, fields, box };
    });
    this.#fields = this.#sections.flatMap(({ fields }) => fields);
    this.element = element("div", { id }, this.#sections.map(({ box }) => box));
    this.element.addEventListener("input", () => this.#refresh(this.read().request));
    this.load({});
  }

  /** Shows an object, and opens the sections that it uses. @param {Json} request */
  load(request) {
    this.#fields.forEach((field) => field.load(request));
    this.#refresh();
    for (const { definition, box } of this.#sections) box.open = definition.open(request);
  }

  /** Returns the object, and a complaint for each input that could not be read. */
  read({ withDefaults = false } = {}) {
    /** @type {Json} */
    const request = {};
    /** @type {Complaint[]} */
    const errors = [];
    for (const field of this.#fields.filter(({ shown, pointer }) => shown && pointer)) {
      const { pointer, value, isDefault, detail } = field.read();
      if (detail) errors.push({ pointer, detail });
      else if (value !== undefined && (withDefaults || !isDefault)) setAt(request, pointer, value);
    }
    return { request, errors };
  }

  /**
   * Shows a complaint at its field, if one fits. One about a whole object goes to its first field that is filled in.
   * @param {Complaint} complaint
   */
  complain(complaint) {
    if (complaint.pointer === "") return undefined;
    const parts = this.#fields.filter(({ shown, pointer }) => shown && pointer && isWithin(pointer, complaint.pointer));
    const field = this.#fields.find((each) => each.owns(complaint.pointer)) ?? parts.find((each) => each.value !== undefined) ?? parts[0];
    return field?.complain(complaint);
  }

  /** @param {string} pointer */
  shows(pointer) {
    return this.#fields.some((field) => field.owns(pointer));
  }

  clearComplaints() {
    this.#fields.forEach((field) => field.clearComplaints());
  }

  /**
   * A condition looks only at fields above its own, so one pass settles them all.
   * @param {Json} [before] the request of the fields in sight before an edit
   */
  #refresh(before) {
    /** @type {Map<string | undefined, Field>} */
    const above = new Map();
    /** @type {Has} */
    const has = (name, ...values) => above.has(name) && (values.length === 0 || values.includes(above.get(name)?.value));
    for (const field of this.#fields) {
      const wasShown = field.shown;
      field.refresh(has);
      if (before && field.shown && !wasShown) field.appear(before, this.answer);
      if (field.shown) above.set(field.name, field);
    }
    for (const { fields, box } of this.#sections) box.hidden = !fields.some((field) => field.shown);
  }
}
