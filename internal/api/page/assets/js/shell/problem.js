// Shows why there is no answer: each complaint at its field, and all of them in place of the answer.
import { button, element, fill } from "../draw/dom.js";
import { keyInput, REFUSED, UNAUTHORIZED } from "./api.js";

/** @type {Record<number, string>} */
const TITLES = {
  [UNAUTHORIZED]: "An API key is needed",
  [REFUSED]: "This request cannot be priced",
  503: "The server is busy",
  504: "The deadline passed",
};

/** @param {HTMLElement} input */
function reveal(input) {
  input.closest("details")?.setAttribute("open", "");
  input.focus();
}

/** @param {Complaint} complaint @param {Place} [place] */
function listItem({ pointer, detail }, place) {
  if (!place) return element("li", {}, pointer && element("code", {}, pointer), " ", detail);
  return element("li", {}, button(place.name, () => reveal(place.input), { class: "link" }), ": ", detail);
}

/**
 * @param {HTMLElement} box
 * @param {import("./api.js").Problem} problem
 * @param {(complaint: Complaint) => Place | undefined} complain shows one complaint at its field
 * @param {boolean} takeFocus false while the user may still be typing
 */
export function showProblem(box, { status, title, detail, errors }, complain, takeFocus) {
  const places = errors.map(complain);
  fill(box,
    element("h2", {}, TITLES[status] ?? title),
    errors.length === 0 && element("p", {}, status === UNAUTHORIZED ? "Enter a valid key at the top of the page." : detail),
    element("ul", {}, errors.map((error, index) => listItem(error, places[index]))));
  box.hidden = false;
  const first = places.find(Boolean);
  if (status === UNAUTHORIZED) reveal(keyInput);
  else if (takeFocus && first) reveal(first.input);
  else if (takeFocus) box.scrollIntoView({ block: "nearest" });
}
