// Shows the view that the URL names, and handles the keys that all views share.
import { chainView } from "./chain/view.js";
import { positionView } from "./position/view.js";
import { pricingView } from "./price/view.js";
import { recall, stateInAddress, viewInAddress } from "./shell/address.js";
import { keyInput, Problem } from "./shell/api.js";

/** @typedef {import("./shell/view.js").View} View */

/** @type {Map<string, () => View>} */
const MAKERS = new Map([
  ["chain", chainView],
  ["position", positionView],
  ["price", () => pricingView("price")],
  ["numerics", () => pricingView("numerics")],
]);

/** Each is made when first shown, and only the one in sight is in the document. @type {Map<string, View>} */
const views = new Map();
/** @type {View} */
let current;

async function route() {
  // "#results" is the anchor of an answer in links that name no view.
  if (!MAKERS.has(viewInAddress())) history.replaceState(null, "", viewInAddress() === "results" ? "#price" : "#chain");
  const name = viewInAddress();
  const view = views.get(name) ?? /** @type {() => View} */ (MAKERS.get(name))();
  views.set(name, view);
  if (view !== current) {
    current = view;
    document.querySelector("main")?.replaceChildren(view.element);
    view.element.dispatchEvent(new Event("shown"));
    scrollTo(0, 0);
  }
  for (const link of document.querySelectorAll(".masthead nav a")) {
    link.ariaCurrent = link.getAttribute("href") === `#${name}` ? "page" : null;
    if (link.ariaCurrent) document.title = `${link.textContent}: Boundless`;
  }
  try {
    view.show((await stateInAddress()) ?? recall(name));
  } catch {
    view.show(undefined);
    view.fail(new Problem({ title: "This link cannot be read", detail: "It may have been cut short when it was copied." }));
  }
}

addEventListener("hashchange", route);
document.querySelector(".skip")?.addEventListener("click", (event) => {
  event.preventDefault();
  document.getElementById("results")?.focus();
});
keyInput.form?.addEventListener("submit", (event) => {
  event.preventDefault();
  keyInput.closest("details")?.removeAttribute("open");
  document.getElementById("submit")?.focus();
  current.update();
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") current.activity.cancel();
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    current.update({ takeFocus: true });
  }
});
route();
