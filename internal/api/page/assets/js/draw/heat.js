// A heat map is a table with coloured cells, so its numbers can be read, copied and spoken.
import { element, fill, table } from "./dom.js";

/** The share of the full colour in the strongest cell. Text stays legible on it in both themes. */
const STRONGEST = 55;

/**
 * Draws a heat map in a box. Cells above `neutral` take the first of two theme colours, and those below it the second.
 * @param {HTMLElement} box
 * @param {object} map
 * @param {Child[]} map.headings the corner's, then each column's
 * @param {{heading: Child, values: (number | undefined)[]}[]} map.rows
 * @param {(value: number) => string} map.format
 * @param {number} map.neutral
 * @param {[string, string]} map.colours
 */
export function drawHeatMap(box, { headings, rows, format, neutral, colours }) {
  const distances = rows.flatMap(({ values }) => values.map((value) => Math.abs((value ?? neutral) - neutral))).sort((a, b) => a - b);
  // A few extreme cells must not wash out the rest.
  const reach = distances[Math.floor(0.95 * distances.length)] || 1;
  /** @param {number | undefined} value */
  function cell(value) {
    if (value === undefined) return "";
    const shown = element("span", {}, format(value));
    const strength = STRONGEST * Math.min(Math.abs(value - neutral) / reach, 1);
    shown.style.background = `color-mix(in srgb, var(--${colours[value > neutral ? 0 : 1]}) ${strength.toFixed(1)}%, var(--inset))`;
    return shown;
  }
  box.classList.add("heat");
  fill(box, table(headings, rows.map(({ heading, values }) => [heading, ...values.map(cell)])));
  // On a phone the middle columns, around the spot, matter most.
  box.scrollLeft = (box.scrollWidth - box.clientWidth) / 2;
}
