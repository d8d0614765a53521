// "Copy as curl": the request of a view as a command for a POSIX shell.
import { button, card, element } from "../draw/dom.js";
import { keyInput } from "./api.js";

/** Linux refuses an argument of over 128 KiB, so a long body goes to standard input. */
const LONGEST_ARGUMENT = 30_000;

/** Between single quotes, only the quote itself is special. @param {string} word */
const shellQuote = (word) => `'${word.replaceAll("'", "'\\''")}'`;

/** @param {string} route */
const address = (route) => shellQuote(new URL(route, document.baseURI).href);

/** It names a variable for the key, so that the command is safe to pass on. @param {string} route */
const curl = (route) => `curl ${address(route)}${keyInput.value.trim() ? ' -H "Authorization: Bearer $API_KEY"' : ""}`;

/** @param {string} text */
function hereDocument(text) {
  let end = "END";
  while (text.includes(end)) end += "_";
  return `<<'${end}'\n${text}\n${end}`;
}

/** @param {string} route @param {string} body */
export function curlWithJSON(route, body) {
  return `${curl(route)} ${body.length > LONGEST_ARGUMENT ? `--data-binary @- ${hereDocument(body)}` : `-d ${shellQuote(body)}`}`;
}

/** @param {string} route @param {Json} request @param {Source} source */
export function curlWithQuotes(route, request, { name, text, url }) {
  const command = `${curl(route)} --form-string ${shellQuote(`request=${JSON.stringify(request)}`)}`;
  if (url) return `curl -s ${address(url)} | ${command} -F quotes=@-`;
  if (text) return `${command} -F quotes=@- ${hereDocument(text)}`;
  return `${command} -F ${shellQuote(`quotes=@"${name.replace(/["\\]/g, "\\$&")}"`)}`;
}

export class CurlCard {
  #command = element("pre", { id: "curl", tabindex: 0 });
  #folded = element("details", {}, element("summary", { class: "hint" }, "Show the command"), this.#command);
  #copied = element("span", { id: "copied", class: "hint", role: "status" });
  #copy = button("Copy as curl", () => this.#copyCommand(), { id: "copy" });
  element = card("The same request from a shell", [this.#copied, this.#copy], this.#folded);

  /** @param {string} [command] none while there is no request to send */
  show(command) {
    this.element.hidden = command === undefined;
    this.#copied.textContent = "";
    this.#command.textContent = command ?? "";
  }

  async #copyCommand() {
    try {
      await navigator.clipboard.writeText(this.#command.textContent);
      this.#copied.textContent = "Copied";
    } catch {
      // Browsers offer no clipboard to a page on plain HTTP, localhost aside.
      this.#folded.open = true;
      getSelection()?.selectAllChildren(this.#command);
      this.#copied.textContent = document.execCommand("copy") ? "Copied" : "Selected, ready to copy";
    }
  }
}
