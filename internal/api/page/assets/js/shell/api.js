// Calls to the API. Routes are relative, so the page also works under a proxy's path prefix.

/** A refusal, with the fields of an RFC 9457 problem. Status 0 means that the server did not answer. */
export class Problem extends Error {
  /** @param {{status?: number, title: string, detail?: string, errors?: Complaint[]}} problem */
  constructor({ status = 0, title, detail = "", errors = [] }) {
    // Where the detail is a pointer, a colon and a whole sentence, the sentence is enough.
    super(detail.replace(/^\/\S*: /, "") || errors[0]?.detail || title);
    this.status = status;
    this.title = title;
    this.detail = detail;
    this.errors = errors;
  }
}

export const UNAUTHORIZED = 401;
export const REFUSED = 422;

export const keyInput = /** @type {HTMLInputElement} */ (document.getElementById("api-key"));

/** Stops work whose inputs cannot all be read. @param {Complaint[]} errors */
export function requireReadable(errors) {
  if (errors.length > 0) throw new Problem({ title: "Some input cannot be read", errors });
}

/** @returns {Record<string, string>} */
function authorization() {
  const key = keyInput.value.trim();
  if (/[^ -~]/.test(key)) {
    throw new Problem({ title: "This API key cannot be sent", detail: "A key holds only printable ASCII characters." });
  }
  return key ? { Authorization: `Bearer ${key}` } : {};
}

/**
 * GETs a route, or POSTs a body to it. Aborting the signal drops the connection, which stops the solve.
 * @param {string} route @param {AbortSignal} signal @param {string | FormData} [body]
 */
export async function send(route, signal, body) {
  const headers = { ...authorization(), ...(typeof body === "string" && { "Content-Type": "application/json" }) };
  const response = await fetch(route, { signal, headers, body, method: body === undefined ? "GET" : "POST" }).catch(() => undefined);
  const content = await response?.blob().catch(() => undefined);
  signal.throwIfAborted();
  if (!response || !content) throw new Problem({ title: "No answer", detail: "The server could not be reached." });
  if (response.ok) return content;

  // A balancer in front of the service may answer its own errors in HTML.
  const answer = await new Response(content).json().catch(() => undefined);
  const wait = response.headers.get("Retry-After");
  const detail = [answer?.detail, wait && `Try again in ${wait} s.`].filter(Boolean).join(" ");
  const title = answer?.title ?? `The server answered with status ${response.status}`;
  throw new Problem({ status: response.status, title, detail, errors: answer?.errors });
}

/** As `send`, for a route that answers in JSON. @param {string} route @param {AbortSignal} signal @param {Json} [body] @returns {Promise<Json>} */
export async function call(route, signal, body) {
  const isReady = body === undefined || typeof body === "string" || body instanceof FormData;
  const answer = await (await send(route, signal, isReady ? body : JSON.stringify(body))).text();
  signal.throwIfAborted();
  return JSON.parse(answer);
}
