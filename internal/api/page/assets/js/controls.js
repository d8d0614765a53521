// The kinds of input. Each function makes a control:
//   element      what to show
//   get()        its JSON value, or undefined when blank; throws InputError
//   set(value)   shows a JSON value; undefined clears it
//   refresh(has) optional: follows the rest of the form
//   locate(keys) optional: the input that holds a part of the value, and its name
import { element } from "./dom.js";

/** Text that makes no JSON value. Ranges and contradictions are the server's to judge. */
export class InputError extends Error {
  constructor(message, pointer = "") {
    super(message);
    this.pointer = pointer;
  }
}

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

function parseNumber(written) {
  const value = Number(written);
  if (!DECIMAL.test(written) || !Number.isFinite(value)) {
    throw new InputError(`“${written}” is not a number. Write it like 100, 0.25 or 1e-6.`);
  }
  return value;
}

const splitList = (written) => written.split(/[\s,;]+/).filter(Boolean);
const joinList = (value) => [value].flat().join(", ");

function typed(tag, attributes, parse, format) {
  const input = element(tag, { autocomplete: "off", autocapitalize: "off", spellcheck: "false", ...attributes });
  return {
    element: input,
    get: () => (input.value.trim() === "" ? undefined : parse(input.value.trim())),
    set: (value) => (input.value = value === undefined ? "" : format(value)),
  };
}

export function text(placeholder) {
  return typed("input", { placeholder }, String, String);
}

// type="number" would turn a slip into a blank, and a blank means the default.
export function number(placeholder) {
  return typed("input", { placeholder }, parseNumber, String);
}

export function texts(placeholder) {
  return typed("input", { placeholder }, splitList, joinList);
}

export function numbers(placeholder) {
  return typed("input", { placeholder }, (written) => splitList(written).map(parseNumber), joinList);
}

/** Numbers in rows, one row a line. */
export function matrix(placeholder) {
  const parse = (written) => written.split(/\s*\n\s*/).map((line) => splitList(line).map(parseNumber));
  return typed("textarea", { placeholder, rows: 3 }, parse, (value) => [value].flat().map(joinList).join("\n"));
}

/** One of several [value, label, when]. An option is offered only while its `when` holds. */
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
      if (select.selectedOptions[0]?.disabled ?? true) {
        select.selectedIndex = [...select.options].findIndex((option) => !option.disabled);
      }
    },
  };
}

function checkbox(label) {
  const box = element("input", { type: "checkbox" });
  return { box, label: element("label", { class: "check" }, box, label) };
}

export function flag(description) {
  const { box, label } = checkbox(description);
  return {
    element: element("div", { role: "group" }, label),
    get: () => box.checked,
    set: (value) => (box.checked = value === true),
  };
}

/**
 * Any of several names, as a list. A name in `conditions` is offered only while
 * its condition holds, and ticking just the usual ones that are offered counts as `usual`.
 */
export function flags(usual, further, conditions) {
  const names = [...usual, ...further];
  const boxes = names.map(checkbox);
  const offered = () => names.filter((_, index) => !boxes[index].label.hidden);
  return {
    element: element("div", { role: "group", class: "checks" }, boxes.map(({ label }) => label)),
    get() {
      const ticked = offered().filter((name) => boxes[names.indexOf(name)].box.checked);
      return String(ticked) === String(offered().filter((name) => usual.includes(name))) ? usual : ticked;
    },
    refresh: (has) => boxes.forEach(({ label }, index) => (label.hidden = !(conditions[names[index]]?.(has) ?? true))),
    set(value) {
      const wanted = [value].flat().map((name) => String(name).toLowerCase());
      boxes.forEach(({ box }, index) => (box.checked = wanted.includes(names[index])));
    },
  };
}
