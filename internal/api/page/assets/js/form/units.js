// Reads numbers as traders write them, such as 1,000, 30% and 30d, and writes them back.

/** Text that makes no JSON value. Ranges and contradictions are the server's to judge. */
export class InputError extends Error {
  /** @param {string} message @param {string} pointer the part of the value at fault */
  constructor(message, pointer = "") {
    super(message);
    this.pointer = pointer;
  }
}

/**
 * @typedef {object} Unit
 * @property {(written: string) => Json} parse
 * @property {(value: Json) => string} format writes a value exactly
 * @property {(value: number) => string} [round] writes one whose exact form is too long to read
 */

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const GROUPED = /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/;
const DATE = /\d[-/.]\d+[-/.]\d|\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)|^\d{8}$/i;
/** @type {Record<string, [number, number]>} */
const IN_YEARS = { h: [1, 365 * 24], d: [1, 365], w: [7, 365], m: [1, 12], y: [1, 1] };

/** @param {string} digits @param {string} written the whole input @param {string} examples */
function decimal(digits, written, examples) {
  const signed = digits.trim().replace("−", "-");
  const bare = GROUPED.test(signed) ? signed.replaceAll(",", "") : signed;
  if (!DECIMAL.test(bare) || !Number.isFinite(Number(bare))) throw new InputError(`“${written}” is not a number. Write it like ${examples}.`);
  return Number(bare);
}

/** Drops the rounding error of a change of unit. @param {number} value */
const tidy = (value) => Number(value.toPrecision(15));

/** @type {Unit} */
export const words = { parse: String, format: String };

/** @type {Unit} */
export const amount = { parse: (written) => decimal(written.replace(/^[$€£]/, ""), written, "1,000, 0.25 or 1e-6"), format: String };

/** @type {Unit} */
export const fraction = {
  parse(written) {
    const value = decimal(written.replace(/%$/, ""), written, "30% or 0.3");
    return written.endsWith("%") ? tidy(value / 100) : value;
  },
  format: (value) => (typeof value === "number" && tidy(tidy(value * 100) / 100) === value ? `${tidy(value * 100)}%` : String(value)),
  round: (value) => `${Number((value * 100).toPrecision(5))}%`,
};

/** A length of time, in years. @type {Unit} */
export const period = {
  parse(written) {
    const [, digits, unit = "y"] = /^(.*?)\s*(h|hours?|d|days?|w|weeks?|m|months?|y|years?)?$/is.exec(written) ?? [];
    const [times, per] = IN_YEARS[unit[0].toLowerCase()];
    return (decimal(digits, written, "30d, 2w, 3m or 1.5y") * times) / per;
  },
  format(years) {
    if (typeof years !== "number" || years === 0) return String(years);
    const unit = ["y", "m", "d"].find((each) => Math.round(years * IN_YEARS[each][1]) / IN_YEARS[each][1] === years);
    return unit ? `${Math.round(years * IN_YEARS[unit][1])}${unit}` : `${years}y`;
  },
  round: (years) => `${Number((years * 365).toPrecision(5))}d`,
};

/** A period from now, or a date. A date stays text, which the server reads. @type {Unit} */
export const moment = { ...period, parse: (written) => (DATE.test(written) ? written : period.parse(written)) };

/** Reports whether a moment, or a list of them, is given by date. @param {Json} value */
export function isDated(value) {
  return typeof [value].flat()[0] === "string";
}

/** @param {Unit} unit @returns {Unit} */
export function listOf(unit) {
  return {
    parse(written) {
      // A comma groups thousands only where something else parts the items, or where no item could start with its zero.
      const grouped = /[\s;]/.test(written) || /,0\d/.test(written);
      const values = written.split(grouped ? /[,;]?\s+|;|,$/ : ",").filter(Boolean).map(unit.parse);
      if (values.some((value) => typeof value !== typeof values[0])) throw new InputError("Give them all as dates, or none.");
      return values;
    },
    format: (values) => [values].flat().map(unit.format).join(", "),
  };
}

/** One list a line. @param {Unit} unit @returns {Unit} */
export function matrixOf(unit) {
  const { parse, format } = listOf(unit);
  return { parse: (written) => written.split(/\s*\n\s*/).map(parse), format: (rows) => [rows].flat().map(format).join("\n") };
}

/** Names with their values, as in "SPX=09:30, NDX=09:30". @type {Unit} */
export const pairs = {
  parse: (written) => Object.fromEntries(written.split(/\s*[,;]\s*/).filter(Boolean).map((pair) => {
    const [, name, value] = /^(.+?)\s*=\s*(.*)$/.exec(pair) ?? [];
    if (!name) throw new InputError(`“${pair}” needs a name, an equals sign and a value.`);
    return [name, value];
  })),
  format: (value) => Object.entries(value).map((pair) => pair.join("=")).join(", "),
};
