// What the board shows is in its URL, so that it can be reloaded, shared and gone back to.

import "../session.js"; // It may put back the URL from before a sign-in.

export const filterNames = /** @type {const} */ (["q", "status", "carrier", "origin", "destination", "sort"]);

/**
 * Besides the filters: where the page begins and the number of its first row, the boat to board, and the load that is open.
 * @typedef {typeof filterNames[number] | "cursor" | "first" | "boat" | "load"} Name
 */

/** @param {Name} name */
export const viewed = (name) => new URLSearchParams(location.search).get(name) ?? "";

let boat = viewed("boat");

/** @typedef {{cursor: string, first: string}} PageStart */

/** The starts of the pages before this one. A link that someone shared has none. @returns {PageStart[]} */
export const earlierPages = () => history.state ?? [];

/**
 * @param {Partial<Record<Name, string>>} changes
 * @param {{isStep?: boolean, earlier?: PageStart[]}} options The browser's Back undoes a step.
 */
export function setView(changes, { isStep = false, earlier = earlierPages() } = {}) {
  boat = changes.boat ?? boat;
  const url = new URL(location.href);
  for (const [name, value] of Object.entries(changes)) {
    if (value) url.searchParams.set(name, value);
    else url.searchParams.delete(name);
  }
  if (isStep) history.pushState(earlier, "", url);
  else history.replaceState(earlier, "", url);
}

setView({}); // This marks the entry of the history as the board's own.

/** @type {((isLink: boolean) => void)[]} */
const listeners = [];

/** Listens for Back, Forward, and a link that differs only in its selection. @param {(isLink: boolean) => void} listener */
export const onNavigation = (listener) => listeners.push(listener);

addEventListener("popstate", () => {
  const isLink = history.state === null;
  // Back changes what is shown, and neither the selection nor the boat that it is to board.
  setView({ boat });
  for (const listener of listeners) listener(isLink);
});

// The selection is in the fragment, since a thousand ids would be too long for a request.
const selectionPrefix = "#selected=";

export function selectedIDs() {
  const listed = location.hash.startsWith(selectionPrefix) ? location.hash.slice(selectionPrefix.length) : "";
  return listed.split(",").filter((id) => /^\d+$/.test(id)).map(Number);
}

/** @param {number[]} ids */
export function setSelectedIDs(ids) {
  const url = new URL(location.href);
  url.hash = ids.length > 0 ? selectionPrefix + ids.join(",") : "";
  if (url.href !== location.href) history.replaceState(history.state, "", url);
}
