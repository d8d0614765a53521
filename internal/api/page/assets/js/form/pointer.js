// JSON Pointers (RFC 6901) tie a form field to its place in the request and to
// the server's complaints about it. No field's name holds "/" or "~".

/** @param {string} pointer */
export function keysOf(pointer) {
  return pointer.split("/").slice(1);
}

/** @param {Json} root @param {string} pointer @returns {Json} */
export function getAt(root, pointer) {
  return keysOf(pointer).reduce((value, key) => value?.[key], root) ?? undefined;
}

/** @param {Json} root @param {string} pointer @param {Json} value */
export function setAt(root, pointer, value) {
  const keys = keysOf(pointer);
  const last = keys.pop() ?? "";
  keys.reduce((parent, key) => (parent[key] ??= {}), root)[last] = value;
}

/** Reports whether a pointer names the ancestor or something inside it. @param {string} pointer @param {string} ancestor */
export function isWithin(pointer, ancestor) {
  return pointer === ancestor || pointer.startsWith(`${ancestor}/`);
}

/** Lists the pointers of all the numbers, strings and booleans in a value. @param {Json} value @returns {string[]} */
export function leavesOf(value, pointer = "") {
  if (value === null) return [];
  if (typeof value !== "object") return [pointer];
  return Object.entries(value).flatMap(([key, child]) => leavesOf(child, `${pointer}/${key}`));
}
