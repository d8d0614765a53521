// Where quotes come from: a chosen or dropped file, pasted text, or the sample.
import { button, element } from "../draw/dom.js";
import { call, send } from "../shell/api.js";

const SAMPLE_QUOTES = "assets/samples/chain.csv";
const SAMPLE_REQUEST = "assets/samples/request.json";

/** @param {AbortSignal} signal @returns {Promise<Source>} */
export async function sampleQuotes(signal) {
  return { name: "Sample: XYZ, an invented stock", content: await send(SAMPLE_QUOTES, signal), url: SAMPLE_QUOTES };
}

/** @param {AbortSignal} signal */
export function sampleRequest(signal) {
  return call(SAMPLE_REQUEST, signal);
}

/**
 * Returns the parts of a request that the top of a file gives away. Cboe's title rows hold the spot and the time of the quotes.
 * @param {Source} source @returns {Promise<Json>}
 */
export async function statedIn({ content }) {
  const top = await content.slice(0, 4096).text();
  const spot = /\bLast: ?(\d+(?:\.\d+)?)"?,/.exec(top)?.[1];
  const date = /\bDate: ?([A-Z][a-z]+ \d+, \d{4}|\d+ [A-Z][a-z]+ \d{4})(?: at|,) (\d+:\d\d)\s([AP]M E[DS]T)/.exec(top)?.slice(1).join(" ");
  return {
    ...(/\b(SPX|XSP|NDX|RUT)[WP]?\d{6}[CP]/.test(top) && { exercise: "european" }),
    ...(/\bSPXW?\d{6}[CP]/.test(top) && { expiry_time_by_root: { SPX: "09:30" } }),
    market: { ...(spot && { spot: Number(spot) }), ...(date && { valuation_date: date }) },
    ...(/\b(BTC|ETH)-\d+[A-Z]{3}\d\d-\d+-[CP]\b/.test(top)
      && { exercise: "european", premium: "underlying", expiry_time: "08:00", time_zone: "UTC", imply_yield: false, market: { underlying: "future" } }),
  };
}

/** Makes the buttons and the box that take quotes. @param {(source: Source) => void} onQuotes @param {() => void} onSample */
export function sourcePicker(onQuotes, onSample) {
  const chooser = element("input", { id: "file", type: "file", hidden: true, "aria-label": "Quote file" });
  const paste = element("textarea", { id: "paste", rows: 1, "aria-label": "Paste quotes", placeholder: "or paste quotes here", spellcheck: "false" });
  const zone = element("div", { id: "source", class: "start drop" },
    element("p", {}, element("strong", {}, "Drop a quote file"), " as your vendor or spreadsheet saved it."),
    element("div", { class: "buttons" }, button("Choose a file", () => chooser.click()), button("Load the sample", onSample, { id: "sample" })),
    chooser, paste);

  /** The bytes are copied, since a browser refuses to send a file that has been saved again. @param {File} [file] */
  const takeFile = async (file) => file && onQuotes({ name: file.name, content: new Blob([await file.arrayBuffer()]) });
  /** @param {string} text */
  const takeText = (text) => text.trim() && onQuotes({ name: "Pasted quotes", content: new Blob([text]), text });

  zone.addEventListener("input", (event) => event.stopPropagation());
  chooser.addEventListener("change", async () => {
    await takeFile(chooser.files?.[0]);
    chooser.value = "";
  });
  paste.addEventListener("change", () => takeText(paste.value));
  document.addEventListener("paste", (event) => {
    const isForAField = event.target !== paste && event.target instanceof Element && event.target.matches("input, textarea");
    if (!zone.isConnected || isForAField || !event.clipboardData) return;
    event.preventDefault();
    if (event.clipboardData.getData("text")) takeText(event.clipboardData.getData("text"));
    else takeFile(event.clipboardData.files[0]);
  });
  for (const name of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    document.addEventListener(name, (event) => {
      if (!zone.isConnected || !event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      zone.classList.toggle("over", name === "dragover");
      if (name === "drop") takeFile(event.dataTransfer.files[0]);
    });
  }
  return zone;
}
