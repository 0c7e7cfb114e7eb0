// What the board shows is in its URL, so that it can be reloaded, shared and gone back to.

import "../session.js"; // It may put back the URL from before a sign-in.
import { state, update } from "./state.js";

/** The parameters of GET /loads that narrow the list, besides those for details. */
const filterNames = /** @type {const} */ ([
  "q", "status", "carrier", "origin", "destination", "customer", "due_from", "due_to",
  "delivered_from", "delivered_to", "damaged", "manifest",
]);

/**
 * Besides those: the order, where the page begins and the number of its first row, whether only the
 * selection is shown, the boat to board, and the load that is open.
 * @typedef {typeof filterNames[number] | `detail.${string}` | "sort" | "cursor" | "first" | "only" | "boat" | "load"} Name
 * @typedef {Partial<Record<Name, string | string[]>>} Changes
 */

/** @param {Name} name */
export const viewedAll = (name) => new URLSearchParams(state.query).getAll(name);

/** @param {Name} name */
export const viewed = (name) => viewedAll(name)[0] ?? "";

export function filters() {
  /** @param {[string, string]} pair */
  const isFilter = ([name]) => name.startsWith("detail.") || filterNames.some((known) => known === name);
  return new URLSearchParams([...new URLSearchParams(state.query)].filter(isFilter));
}

/** @typedef {{cursor: string, first: string}} PageStart */

/** The starts of the pages before this one. A link that someone shared has none. @returns {PageStart[]} */
export const earlierPages = () => history.state ?? [];

/**
 * @param {Changes} changes
 * @param {{isStep?: boolean, earlier?: PageStart[]}} options The browser's Back undoes a step.
 */
export function setView(changes, { isStep = false, earlier = earlierPages() } = {}) {
  const url = new URL(location.href);
  for (const [name, values] of Object.entries(changes)) {
    url.searchParams.delete(name);
    for (const value of [values ?? []].flat().filter(Boolean)) url.searchParams.append(name, value);
  }
  if (isStep) history.pushState(earlier, "", url);
  else history.replaceState(earlier, "", url);
  update({ query: url.search });
}

// The selection is in the fragment, since a thousand ids would be too long for a request.
const selectionPrefix = "#selected=";

export function selectedInLink() {
  const listed = location.hash.startsWith(selectionPrefix) ? location.hash.slice(selectionPrefix.length) : "";
  return listed.split(",").filter((id) => /^[1-9]\d{0,15}$/.test(id)).map(Number);
}

export function writeSelection() {
  const ids = [...new Set([...state.unread, ...state.selection.keys()])];
  const url = new URL(location.href);
  url.hash = ids.length > 0 ? selectionPrefix + ids.join(",") : "";
  if (url.href !== location.href) history.replaceState(history.state, "", url);
}
