// The state of each view. That of the view in sight is in the URL, as #view?state=JSON,
// or deflated as #view?packed=BASE64 when it is long. The tab keeps the others across a reload.

const LONGEST_PLAIN = 1500;

/** @type {Record<string, Json>} */
const states = {};
try {
  Object.assign(states, JSON.parse(sessionStorage.getItem("views") ?? "{}"));
} catch {
  // The browser may forbid storage. The URL is enough.
}

/** @param {string} text */
async function pack(text) {
  const packed = await new Response(new Blob([text]).stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  return btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
}

/** @param {string} packed */
function unpack(packed) {
  const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).text();
}

export function viewInAddress() {
  return location.hash.slice(1).split("?")[0];
}

/** Returns the state in the URL, if it has one. Throws if the link is damaged. @returns {Promise<Json>} */
export async function stateInAddress() {
  const query = new URLSearchParams(location.hash.split("?")[1]);
  const packed = query.get("packed");
  return JSON.parse(packed ? await unpack(packed) : query.get("state") ?? "null") ?? undefined;
}

/** @param {string} view @returns {Json} undefined until the user has changed something there */
export function recall(view) {
  return states[view];
}

/** Keeps a view's state, which it shows when it next comes into sight. @param {string} view @param {Json} state */
export async function remember(view, state) {
  states[view] = state;
  try {
    sessionStorage.setItem("views", JSON.stringify(states));
  } catch {
    // Storage is forbidden or full.
  }
  const text = JSON.stringify(state);
  const query = new URLSearchParams(text.length > LONGEST_PLAIN ? { packed: await pack(text) } : { state: text });
  if (viewInAddress() === view && states[view] === state) history.replaceState(null, "", `#${view}?${query}`);
}

/** Goes to another view, with a state for it. @param {string} view @param {Json} state */
export function handOver(view, state) {
  remember(view, state);
  location.hash = view;
}
