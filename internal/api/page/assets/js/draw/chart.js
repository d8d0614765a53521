// Line charts on uPlot, which index.html loads as a global.
import { element } from "./dom.js";
import { MISSING, short, significant } from "./format.js";

const CHARACTER_WIDTH = 7;

/** A canvas takes no CSS, so colours are looked up at each draw and follow the theme. @param {string} name */
const themed = (name) => () => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

const FONT = `12px ${themed("sans")()}`;

/** Lists powers of ten between two of them, few enough to label. @param {number} lowest @param {number} highest */
function decades(lowest, highest, most = 6) {
  const [first, last] = [lowest, highest].map((value) => Math.round(Math.log10(value)));
  const stride = Math.ceil((last - first + 1) / most);
  return Array.from({ length: Math.floor((last - first) / stride) + 1 }, (_, index) => Number(`1e${first + index * stride}`));
}

/** @param {Axis} definition @returns {import("uplot").Axis} */
function axis({ label, format = short, log }) {
  const line = { stroke: themed("line"), width: 1 };
  return {
    label, labelFont: FONT, labelSize: 18, font: FONT, stroke: themed("muted"), grid: line, ticks: { ...line, size: 4 },
    values: (_, ticks) => ticks.map((tick) => format(tick)),
    ...(log && { splits: (_, __, lowest, highest) => decades(lowest, highest), filter: (_, ticks) => ticks }),
  };
}

/** @param {Axis} definition @returns {import("uplot").Scale} */
function scale({ log }) {
  if (!log) return { time: false };
  return { time: false, distr: 3, range(_, lowest, highest) {
    const bottom = Math.floor(Math.log10(lowest));
    return [10 ** bottom, 10 ** Math.max(Math.ceil(Math.log10(highest)), bottom + 1)];
  } };
}

/** @param {Point[]} points @param {number} x */
function nearest(points, x) {
  return points.reduce((best, point) => (Math.abs(point[0] - x) < Math.abs(best[0] - x) ? point : best));
}

/** Draws the dotted upright at the mark, and the zero line with its roots. @param {import("uplot")} plot @param {Plot} definition */
function drawGuides(plot, { mark, roots }) {
  const { ctx, bbox } = plot;
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  ctx.strokeStyle = themed("muted")();
  ctx.fillStyle = themed("text")();
  ctx.lineWidth = devicePixelRatio;
  ctx.setLineDash([]);
  if (roots) {
    const zero = plot.valToPos(0, "y", true);
    ctx.stroke(new Path2D(`M${bbox.left} ${zero}h${bbox.width}`));
    for (const root of roots) {
      ctx.beginPath();
      ctx.arc(plot.valToPos(root, "x", true), zero, 4 * devicePixelRatio, 0, 2 * Math.PI);
      ctx.fill();
    }
  }
  ctx.setLineDash([2 * devicePixelRatio, 3 * devicePixelRatio]);
  if (mark !== undefined) ctx.stroke(new Path2D(`M${plot.valToPos(mark, "x", true)} ${bbox.top}v${bbox.height}`));
  ctx.restore();
}

/** @param {Line} line @returns {import("uplot").Series} */
function series({ label, colour, style }) {
  const stroke = themed(colour);
  const plain = { label, stroke, width: 2, spanGaps: true, points: { show: false } };
  switch (style) {
    case "dashed": return { ...plain, width: 1.5, dash: [5, 4] };
    case "edge": return { ...plain, width: 1 };
    case "joined dots": return { ...plain, points: { show: true, size: 6, fill: stroke } };
    case "dots": return { ...plain, paths: () => null, points: { show: true, size: 4, fill: stroke } };
    case "rings": return { ...plain, paths: () => null, points: { show: true, size: 11, width: 2, fill: "transparent" } };
    default: return plain;
  }
}

/** A chart that keeps to the width of its box and the colours of the theme. */
export class Chart {
  /** @type {import("uplot") | undefined} */
  #plot;
  #height;

  /** @param {string} id */
  constructor(id, height = 230) {
    this.#height = height;
    this.element = element("div", { id, class: "chart" });
    this.element.style.minHeight = `${height + 28}px`;
    // A new size changes the legend's height, which the observer must not see in the same frame.
    new ResizeObserver(() => requestAnimationFrame(() => this.#plot?.setSize(this.#size()))).observe(this.element);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.#plot?.redraw(false, true));
  }

  #size() {
    return { width: this.element.clientWidth || 300, height: this.#height };
  }

  /** @param {Node[]} content */
  #reset(...content) {
    this.#plot?.destroy();
    this.#plot = undefined;
    this.element.replaceChildren(...content);
  }

  /** Puts a sentence in place of the chart. @param {string} message */
  say(message) {
    this.#reset(element("p", { class: "placeholder" }, message));
  }

  /** @param {Plot} definition */
  draw(definition) {
    const { x, y, mark, band } = definition;
    const lines = definition.lines.filter(({ points }) => points.length > 0);
    this.#reset();
    const columns = lines.map(({ points }) => {
      const sorted = points.toSorted((a, b) => a[0] - b[0]);
      return /** @type {[number[], number[]]} */ ([0, 1].map((coordinate) => sorted.map((point) => point[coordinate])));
    });
    /**
     * The legend reads off the nearest point to the cursor, and to the mark when the cursor is away.
     * @param {Line} line @param {0 | 1} coordinate @returns {import("uplot").Series.Value}
     */
    const readOff = ({ points, style }, coordinate) => (plot, _, __, index) => {
      const [at] = nearest(lines[0].points, index === null ? mark ?? 0 : plot.data[0][index]);
      const point = nearest(points, at);
      if (style === "rings" && point[0] !== at) return MISSING;
      return [x, y][coordinate].format?.(point[coordinate]) ?? significant(point[coordinate], 5);
    };
    this.#plot = new uPlot({
      ...this.#size(),
      pxAlign: false,
      padding: [8, 22, 0, 0],
      scales: { x: scale(x), y: scale(y) },
      axes: [
        { ...axis(x), size: 28 },
        { ...axis(y), size: (_, labels) => 14 + CHARACTER_WIDTH * Math.max(3, ...(labels ?? []).map((label) => label.length)) },
      ],
      series: [{ label: x.label, value: readOff(lines[0], 0) }, ...lines.map((line) => ({ ...series(line), value: readOff(line, 1) }))],
      bands: band ? [{ series: [1, 2], fill: themed("band") }] : [],
      // Lines on a logarithmic chart share no x, so there is nothing to read off under a cursor.
      legend: { live: !x.log },
      cursor: { show: !x.log, y: false, drag: { x: true } },
      hooks: { draw: [(plot) => drawGuides(plot, definition)] },
    }, uPlot.join(columns), this.element);
    this.#plot.ctx.canvas.setAttribute("role", "img");
    this.#plot.ctx.canvas.setAttribute("aria-label", `${lines.map(({ label }) => label).join(", ")} against ${x.label}`);
  }
}
