import { findElement } from "./dom.js";
import { currentToken, onRenewal } from "./session.js";

const docs = findElement("#docs");
const viewer = SwaggerUIBundle({
  url: new URL("../openapi.json", import.meta.url).href,
  domNode: docs,
  tryItOutEnabled: true,
  validatorUrl: null,
  syntaxHighlight: false,
  onComplete: async () => authorize(await currentToken()),
});

/** @param {string} [token] */
function authorize(token) {
  if (token) viewer.preauthorizeApiKey("token", token);
}

onRenewal(({ token }) => authorize(token));

// The viewer leaves these controls without a name, and its scrolling text out of the keyboard's reach.
const names = { "#servers": "Server", ".copy-to-clipboard button": "Copy", "textarea": "Request body", "[type=file]": "File" };

new MutationObserver(() => {
  for (const control of docs.querySelectorAll("[data-param-name] select:not([aria-label])")) {
    control.setAttribute("aria-label", control.closest("[data-param-name]")?.getAttribute("data-param-name") ?? "");
  }
  for (const [selector, name] of Object.entries(names)) {
    for (const control of docs.querySelectorAll(`${selector}:not([aria-label])`)) control.setAttribute("aria-label", name);
  }
  for (const text of docs.querySelectorAll(":is(.curl, .microlight):not([tabindex])")) text.setAttribute("tabindex", "0");
}).observe(docs, { childList: true, subtree: true });
