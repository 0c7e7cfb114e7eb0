// A list that others change. While it is in use no row moves. Tab visits one row, and the arrow keys go to the others.

import { state, update } from "../state.js";

/** How many rows that no longer belong can gather while a list is in use. */
const mostKept = 50;

/** Reports whether someone may be about to use a row. A finger gives no warning. @param {string} section */
export function isInUse(section) {
  const rows = document.querySelector(`${section} .rows:has([data-id])`);
  if (!rows?.checkVisibility()) return false;
  const isPointedAt = document.querySelector(`${section} :is(.rows, .pager):hover`) !== null;
  return isPointedAt || rows.querySelector(":focus-visible") !== null || matchMedia("(pointer: coarse)").matches;
}

/**
 * Reports whether showing what is wanted would move, add or remove a row.
 * @param {{id: number}[]} shown @param {{id: number}[]} wanted
 */
export const isBehind = (shown, wanted) => shown.map(({ id }) => id).join() !== wanted.map(({ id }) => id).join();

/**
 * Returns a list with the later versions of its items.
 * @template {{id: number}} T
 * @param {T[]} shown @param {Iterable<T>} later
 */
export function renewed(shown, later) {
  const byID = new Map([...later].map((item) => [item.id, item]));
  return shown.map((item) => byID.get(item.id) ?? item);
}

/**
 * Returns what is wanted, as far as that moves nothing that is in use.
 * @template {{id: number}} T
 * @param {string} section @param {T[]} shown @param {T[]} wanted
 */
export function gently(section, shown, wanted) {
  if (!isInUse(section)) return wanted;
  // A list that scrolls by itself can grow at its end.
  const rows = document.querySelector(`${section} .rows`);
  const mayGrow = rows && getComputedStyle(rows).flexGrow === "1" && shown.length < wanted.length + mostKept;
  const added = mayGrow ? wanted.filter(({ id }) => !shown.some((item) => item.id === id)) : [];
  return [...renewed(shown, wanted), ...added];
}

/** Returns the tabIndex of each row's controls. @param {"rows" | "cards"} list */
export function tabIndexIn(list) {
  const ids = state[list].map(({ id }) => id);
  const stop = ids.find((id) => id === state.tabStops[list]) ?? ids[0];
  return (/** @type {number} */ id) => (id === stop ? 0 : -1);
}

/** Makes the row that has the focus the one that Tab visits. @param {FocusEvent} event */
export function noteTabStop({ target }) {
  const row = target instanceof Element && target.closest("#loads [data-id], #boats [data-id]");
  if (!row) return;
  const list = row.closest("#loads") ? "rows" : "cards";
  const id = Number(row.getAttribute("data-id"));
  if (state.tabStops[list] !== id) update({ tabStops: { ...state.tabStops, [list]: id } });
}

/** @param {Element} row */
export const controlsOf = (row) => /** @type {HTMLElement[]} */ ([...row.querySelectorAll("button, input")]);

/** @param {KeyboardEvent} event */
export function stepThroughRows(event) {
  const here = event.target instanceof Element && event.target.closest("[data-id]");
  if (!here) return;
  const row = {
    ArrowDown: here.nextElementSibling,
    ArrowUp: here.previousElementSibling,
    Home: here.parentElement?.firstElementChild,
    End: here.parentElement?.lastElementChild,
  }[event.key];
  if (!row) return;
  event.preventDefault();
  const column = controlsOf(here).findIndex((control) => control === event.target);
  const controls = controlsOf(row);
  (controls[column] ?? controls[0])?.focus();
}
