// Every element of the page is made here. Strings become text nodes and are
// never parsed, so nothing that a user, a file or the server says can become markup.

/**
 * Makes an element. Attributes that are false or undefined are left out.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number | boolean | undefined>} attributes
 * @param {Child[]} children
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false && value !== undefined) made.setAttribute(name, value === true ? "" : String(value));
  }
  return fill(made, children);
}

/**
 * Replaces what an element holds.
 * @template {Element} Parent
 * @param {Parent} parent
 * @param {Child[]} children
 */
export function fill(parent, ...children) {
  /** @type {(child: Child) => (Node | string)[]} */
  const flatten = (child) => (Array.isArray(child) ? child.flatMap(flatten) : child ? [child] : []);
  parent.replaceChildren(...flatten(children));
  return parent;
}

/** @param {string} label @param {() => void} onClick @param {Record<string, string>} attributes */
export function button(label, onClick, attributes = {}) {
  const made = element("button", { type: "button", ...attributes }, label);
  made.addEventListener("click", onClick);
  return made;
}

/** @param {string} title @param {Child} tools shown beside the title @param {Child[]} content */
export function card(title, tools, ...content) {
  return element("section", { class: "card" }, element("div", { class: "card-heading" }, element("h2", {}, title), tools), content);
}

/**
 * Makes a row of buttons, of which one is pressed.
 * @param {string} name @param {string[]} labels @param {() => void} onChange
 */
export function toggle(name, labels, onChange) {
  const buttons = labels.map((label, index) => button(label, () => {
    made.chosen = index;
    buttons.forEach((each, at) => each.setAttribute("aria-pressed", String(at === index)));
    onChange();
  }, { "aria-pressed": String(index === 0) }));
  const made = { chosen: 0, buttons, element: element("div", { class: "toggle", role: "group", "aria-label": name }, buttons) };
  return made;
}

/** Makes a table whose first column heads its rows. @param {Child[]} headings @param {Child[][]} rows */
export function table(headings, rows) {
  const headingRow = element("tr", {}, headings.map((text) => element("th", { scope: "col" }, text)));
  const bodyRows = rows.map(([first, ...rest]) =>
    element("tr", {}, element("th", { scope: "row" }, first), rest.map((cell) => element("td", {}, cell))));
  return element("table", {}, element("thead", {}, headingRow), element("tbody", {}, bodyRows));
}

/** Makes a box for a table, which the keyboard can scroll. @param {string} id @param {string} name */
export function tableBox(id, name) {
  return element("div", { id, class: "numbers", tabindex: 0, role: "region", "aria-label": name });
}

/** Lists named values, without those that are missing. @param {[string, Json][]} pairs */
export function facts(pairs) {
  return element("dl", { class: "facts" }, pairs.filter(([, value]) => value).map(([name, value]) =>
    element("div", {}, element("dt", {}, name), element("dd", { "data-fact": name }, String(value)))));
}

/** @param {Warning[]} warnings */
export function warningList(warnings = []) {
  return element("ul", { class: "warnings", "aria-label": "Warnings" },
    warnings.map(({ code, message }) => element("li", {}, element("code", {}, code), " ", message)));
}
