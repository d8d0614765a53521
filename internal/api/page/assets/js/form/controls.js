// The kinds of input. Each function makes a Control.
import { element } from "../draw/dom.js";
import { amount, fraction, listOf, matrixOf, moment, words } from "./units.js";

const LONGEST_EXACT = 12;

/**
 * A box of text in a unit. type="number" would turn a slip into a blank, and a blank means the default.
 * @param {import("./units.js").Unit} unit @param {string} [placeholder] @param {"input" | "textarea"} tag @returns {Control}
 */
export function typed(unit, placeholder, tag = "input") {
  const input = element(tag, { autocomplete: "off", autocapitalize: "off", spellcheck: "false", placeholder });
  /** A number that is shown rounded keeps all its digits until it is edited. @type {{text: string, value: number} | undefined} */
  let rounded;
  return {
    element: input,
    get() {
      if (input.value === rounded?.text) return rounded.value;
      return input.value.trim() === "" ? undefined : unit.parse(input.value.trim());
    },
    set(value) {
      const exact = value === undefined ? "" : unit.format(value);
      rounded = unit.round && typeof value === "number" && exact.length > LONGEST_EXACT ? { text: unit.round(value), value } : undefined;
      input.value = rounded?.text ?? exact;
    },
  };
}

/** @param {import("./units.js").Unit} unit @param {"input" | "textarea"} [tag] @returns {(placeholder?: string) => Control} */
const boxFor = (unit, tag) => (placeholder) => typed(unit, placeholder, tag);

export const text = boxFor(words);
export const number = boxFor(amount);
export const numbers = boxFor(listOf(amount));
export const percentage = boxFor(fraction);
export const time = boxFor(moment);
export const times = boxFor(listOf(moment));
export const matrix = boxFor(matrixOf(amount), "textarea");
export const percentages = boxFor(matrixOf(fraction), "textarea");

/**
 * One of several options. Each is offered only while its condition holds.
 * @param {[value: string, label: string, when?: Condition][]} options
 * @returns {Control & {refresh(has: Has): void}}
 */
export function choice(options) {
  const select = element("select", {}, options.map(([value, label]) => element("option", { value }, label)));
  return {
    element: select,
    get: () => select.value || undefined,
    set: (value) => (select.value = String(value ?? options[0][0]).toLowerCase()),
    refresh(has) {
      options.forEach(([, , when], index) => {
        const option = select.options[index];
        option.disabled = option.hidden = when !== undefined && !when(has);
      });
      if (select.options[select.selectedIndex]?.disabled ?? true) {
        select.selectedIndex = [...select.options].findIndex((option) => !option.disabled);
      }
    },
  };
}

/** @param {string} label */
function checkbox(label) {
  const box = element("input", { type: "checkbox" });
  return { box, label: element("label", { class: "check" }, box, label) };
}

/** @param {string} description @returns {Control} */
export function flag(description) {
  const { box, label } = checkbox(description);
  return {
    element: element("div", { role: "group" }, label),
    get: () => box.checked,
    set: (value) => (box.checked = value === true),
  };
}

/**
 * Any of several names, as a list. Ticking just the usual ones that are offered counts as `usual`.
 * @param {string[]} usual @param {string[]} further @param {(name: string, has: Has) => boolean} isOffered @returns {Control}
 */
export function flags(usual, further, isOffered) {
  const boxes = [...usual, ...further].map((name) => ({ name, ...checkbox(name.replace("_", " ")) }));
  boxes.forEach(({ name, box }) => (box.value = name));
  return {
    element: element("div", { role: "group", class: "checks" }, boxes.map(({ label }) => label)),
    get() {
      const offered = boxes.filter(({ label }) => !label.hidden);
      if (offered.every(({ name, box }) => box.checked === usual.includes(name))) return usual;
      return offered.filter(({ box }) => box.checked).map(({ name }) => name);
    },
    refresh: (has) => boxes.forEach(({ name, label }) => (label.hidden = !isOffered(name, has))),
    set(value) {
      const wanted = [value].flat().map((name) => String(name).toLowerCase());
      boxes.forEach(({ name, box }) => (box.checked = wanted.includes(name)));
    },
  };
}
