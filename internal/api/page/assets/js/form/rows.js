import { button, element } from "../draw/dom.js";
import { number, time } from "./controls.js";
import { InputError, isDated } from "./units.js";

/**
 * @typedef {object} Column
 * @property {string} key
 * @property {string} label
 * @property {string} [dateKey] takes the key's place for a date
 * @property {(placeholder?: string) => Control} [control] a number by default
 * @property {string} [placeholder]
 * @property {(item: Json) => boolean} [when] asks whether it applies, given the cells on its left
 */
/** @typedef {{cells: Control[], remove: HTMLButtonElement, row: HTMLElement}} Entry */

/** @type {Column} */
export const WHEN = { key: "time", dateKey: "date", label: "When", control: time, placeholder: "3m or date" };

/**
 * A control for a list of objects, such as dividends: a table with a row for each.
 * @param {string} noun @param {Column[]} columns
 * @param {{least?: number, most?: number, next?(last: Json): Json}} options `next` fills an added row
 * @returns {Control}
 */
export function rows(noun, columns, { least = 0, most = Infinity, next } = {}) {
  /** @type {Entry[]} */
  let entries = [];
  const body = element("tbody");
  const headings = columns.map(({ key, dateKey, label }) => element("th", { scope: "col", "data-key": key, "data-date-key": dateKey }, label));
  const grid = element("table", {}, element("thead", {}, element("tr", {}, headings, element("td"))), body);
  const add = button(`+ Add ${noun}`, () => {
    const last = entries.at(-1);
    const entry = makeEntry(next?.(last && readEntry(last).item));
    edit([...entries, entry]);
    entry.cells[0].element.focus();
  }, { class: "quiet" });
  /** @param {number} index @param {Column} column */
  const nameOf = (index, column) => `${column.label} of ${noun} ${index + 1}`;

  function render() {
    entries.forEach(({ cells, remove }, index) => {
      cells.forEach((cell, at) => cell.element.setAttribute("aria-label", nameOf(index, columns[at])));
      remove.setAttribute("aria-label", `Remove ${noun} ${index + 1}`);
      remove.disabled = entries.length <= least;
    });
    body.replaceChildren(...entries.map(({ row }) => row));
    grid.hidden = entries.length === 0;
    add.hidden = entries.length >= most;
  }

  /** @param {Entry[]} edited */
  function edit(edited) {
    entries = edited;
    render();
    body.dispatchEvent(new Event("input", { bubbles: true }));
  }

  /** @param {Json} item @returns {Entry} */
  function makeEntry(item) {
    const cells = columns.map(({ key, dateKey = key, control = number, placeholder }) => {
      const cell = control(placeholder);
      cell.set(item?.[key] ?? item?.[dateKey] ?? undefined);
      return cell;
    });
    const remove = button("×", () => {
      edit(entries.filter((entry) => entry.row !== row));
      add.focus();
    }, { class: "quiet remove" });
    const row = element("tr", {}, cells.map((cell, at) => element("td", { "data-label": columns[at].label }, cell.element)), element("td", {}, remove));
    return { cells, remove, row };
  }

  /** Reads the cells that apply, and hides the others. @param {Entry} entry */
  function readEntry({ cells }) {
    /** @type {Json} */
    const item = {};
    /** @type {InputError[]} */
    const errors = [];
    columns.forEach(({ key, dateKey, when }, at) => {
      cells[at].element.hidden = !(when?.(item) ?? true);
      try {
        const value = cells[at].element.hidden ? undefined : cells[at].get();
        if (value !== undefined) item[dateKey && isDated(value) ? dateKey : key] = value;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        errors.push(new InputError(error.message, `/${key}`));
      }
    });
    return { item, errors };
  }

  return {
    element: element("div", { role: "group", class: "rows" }, element("div", {}, grid), add),
    get: () => (entries.length === 0 ? undefined : entries.map((entry, index) => {
      const { item, errors: [error] } = readEntry(entry);
      if (error) throw new InputError(error.message, `/${index}${error.pointer}`);
      return item;
    })),
    set(value) {
      const items = Array.isArray(value) ? value : [];
      entries = Array.from({ length: Math.max(least, items.length) }, (_, index) => makeEntry(items[index]));
      render();
    },
    refresh: () => entries.forEach(readEntry),
    locate([position, key]) {
      const index = Number(position);
      const at = columns.findIndex((column) => key && [column.key, column.dateKey].includes(key));
      const input = entries[index]?.cells[Math.max(at, 0)].element;
      return input && { input, name: at < 0 ? `Row ${index + 1}` : nameOf(index, columns[at]) };
    },
  };
}
