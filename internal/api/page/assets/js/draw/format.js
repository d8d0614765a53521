export const MISSING = "–";

/** Writes a number to so many significant digits, with an exponent only if it is very large or small. @param {number} [value] */
export function significant(value, digits = 6) {
  if (value === undefined) return MISSING;
  if (value === 0) return "0";
  const size = Math.abs(value);
  if (size < 1e-4 || size >= 1e12) return value.toExponential(digits - 1);
  return size >= 10 ** digits - 0.5 ? value.toFixed(0) : value.toPrecision(digits);
}

/** Writes a round number, such as an axis's tick, without trailing zeros. @param {number} value */
export function short(value) {
  const rounded = Number(value.toPrecision(8));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-4 || size >= 1e7) ? rounded.toExponential() : String(rounded);
}

/** Writes an error or a tolerance, of which two digits are all that mean anything. @param {number} [value] */
export function errorSize(value) {
  if (value === undefined) return MISSING;
  return value === 0 || value >= 0.01 ? short(Number(value.toPrecision(2))) : value.toExponential(1).replace(".0e", "e");
}

/** Returns how many significant digits of a price reach down to its error estimate. @param {number} price @param {number} [estimate] */
export function digitsWorthShowing(price, estimate) {
  if (!estimate || !price) return 10;
  const digits = Math.floor(Math.log10(Math.abs(price))) - Math.floor(Math.log10(estimate)) + 1;
  return Math.min(Math.max(digits, 3), 12);
}

/** @param {number} seconds */
export function duration(seconds) {
  const [scale, unit] = seconds >= 0.9995 ? [1, "s"] : seconds >= 0.0009995 ? [1e3, "ms"] : [1e6, "µs"];
  return `${Number((seconds * scale).toPrecision(3))} ${unit}`;
}

/** @param {number} value */
export function count(value) {
  return value.toLocaleString("en-US");
}

/** @type {Intl.NumberFormat[]} */
const byDecimals = [];

/** Writes a number with thousands separators and so many decimals. @param {number | undefined} value */
export function fixed(value, decimals = 2) {
  if (value === undefined) return MISSING;
  byDecimals[decimals] ??= new Intl.NumberFormat("en-US", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
  return byDecimals[decimals].format(Math.abs(value) < 0.5 * 10 ** -decimals ? 0 : value);
}

/** Returns the decimals that suit a price: cents on a stock, and more on a currency pair. @param {number} spot */
export function decimalsFor(spot) {
  return Math.min(Math.max(2, 4 - Math.floor(Math.log10(spot * 5))), 10);
}

/** @param {number | undefined} fraction */
export function percent(fraction, decimals = 2) {
  return fraction === undefined ? MISSING : `${fixed(100 * fraction, decimals)}%`;
}

/** Writes a round fraction, such as an axis's tick, as a percentage. @param {number} fraction */
export function shortPercent(fraction) {
  return `${Number((100 * fraction).toPrecision(4))}%`;
}

/** Writes the time to an expiry. @param {number} years */
export function timeLeft(years) {
  const days = 365 * years;
  return days < 1 ? `${Number((24 * days).toPrecision(2))}h` : `${Math.round(days)}d`;
}
