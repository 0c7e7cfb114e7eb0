// The search, the filters, and the export of what they find.

import { create, find, findElement, whileBusy } from "../dom.js";
import { fail, send } from "./api.js";
import { fillFields, readFields } from "./forms.js";
import { filters, showLoads } from "./loads.js";
import { tell } from "./notice.js";
import { filterNames, setView, viewed } from "./view.js";
import { explain } from "./words.js";

const form = find("#filters", HTMLFormElement);
let typing = 0;

export function showFilters() {
  fillFields(form, Object.fromEntries(filterNames.map((name) => [name, viewed(name)])));
}

/** @param {Partial<Record<typeof filterNames[number], string>>} values @param {boolean} isStep */
function filterBy(values, isStep) {
  clearTimeout(typing);
  form.removeAttribute("aria-busy");
  setView({ ...values, cursor: "", first: "" }, { isStep, earlier: [] });
  findElement("#loads .rows").scrollTop = 0;
  showLoads();
}

/** @param {number} id */
export function showLoadsOf(id) {
  filterBy({ q: "", status: "", origin: "", destination: "", carrier: String(id) }, true);
  showFilters();
}

/** @param {"csv" | "xlsx"} format */
async function download(format) {
  tell("Exporting…");
  try {
    const response = await send("GET /loads", { query: { ...filters(), format }, timeout: 15 * 60_000 });
    const href = URL.createObjectURL(await response.blob().catch(fail));
    create("a", { href, download: `loads.${format}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    tell(`Every load that the filters find was exported to loads.${format}.`);
  } catch (error) {
    tell(`Nothing was exported. ${explain(error)}`, { failed: true });
  }
}

form.addEventListener("input", (event) => {
  if (event.target instanceof HTMLSelectElement) return filterBy(readFields(form), true);
  clearTimeout(typing);
  form.setAttribute("aria-busy", "true");
  typing = setTimeout(() => filterBy(readFields(form), false), 150);
});
form.addEventListener("submit", (event) => event.preventDefault());

for (const format of /** @type {const} */ (["csv", "xlsx"])) {
  const button = findElement(`#export-${format}`);
  button.addEventListener("click", () => whileBusy(button, () => download(format)));
}

addEventListener("keydown", (event) => {
  const isTyping = event.target instanceof Element && event.target.matches("input:not([type=checkbox]), select, dialog *");
  if (event.key !== "/" || isTyping) return;
  event.preventDefault();
  find("[name=q]", HTMLInputElement, form).select();
});
