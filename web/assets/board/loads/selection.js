// Choosing loads in the table.

import { mostLoads, readLoads } from "../../api.js";
import { selectedInLink, viewed } from "../address.js";
import { tell } from "../parts/notice.js";
import { state, update } from "../state.js";
import { count, number } from "../text/numbers.js";
import { readPage, showList } from "./reading.js";

/** @import { Load } from "../state.js" */

/** The load that a range begins at. */
let lastTicked = 0;

export const selected = () => [...state.selection.values()];

export const countUnseen = () => state.selection.size - state.rows.filter(({ id }) => state.selection.has(id)).length;

/** The others are only waiting to leave the table. @param {Load} load */
export const isStillFound = ({ id }) => Boolean(state.page?.loads.some((load) => load.id === id));

/** Takes the selection from the URL. */
export async function restoreSelection() {
  const unread = selectedInLink().slice(0, mostLoads);
  update({ unread, selection: new Map() });
  try {
    const loads = await readLoads(unread);
    // The person may have chosen otherwise meanwhile.
    if (state.unread === unread) update({ unread: [], selection: new Map(loads.map((load) => [load.id, load])) });
  } catch {
    tell(`Missing from the selection: ${count(unread.length, "load")}. Reload to try again.`, { failed: true });
  }
}

/** @param {Load[]} loads @param {boolean} isWanted */
export function setSelected(loads, isWanted) {
  const selection = new Map(state.selection);
  for (const load of loads) {
    if (isWanted && !state.deleted.includes(load.id)) selection.set(load.id, load);
    else selection.delete(load.id);
  }
  if (selection.size > mostLoads) return tell(`At most ${number(mostLoads)} loads can be selected.`, { failed: true });
  update({ selection, unread: [] });
  if (selection.size === 0 && viewed("only")) showList({ only: "" }, { isStep: false });
}

/** @param {Load} load @param {boolean} isRange */
export function tickRow(load, isRange) {
  const here = state.rows.indexOf(load);
  const there = isRange ? state.rows.findIndex(({ id }) => id === lastTicked) : -1;
  const range = there < 0 ? [load] : state.rows.slice(Math.min(here, there), Math.max(here, there) + 1).filter(isStillFound);
  lastTicked = load.id;
  setSelected(range, !state.selection.has(load.id));
}

/** @param {boolean} isWanted */
export const tickPage = (isWanted) => setSelected(isWanted ? state.rows.filter(isStillFound) : state.rows, isWanted);

export async function selectAllFound() {
  const { loads } = await readPage("", mostLoads + 1);
  setSelected(loads, true);
}
