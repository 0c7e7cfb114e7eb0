// The ports, customers and details that can be suggested. The API lists none, so they are gathered from loads and voyages.

import { state, update } from "../state.js";
import { distinct, usualSpellings } from "../text/spellings.js";
import { readList } from "./reading.js";

/** @import { Load } from "../state.js" */
/** @typedef {"origin" | "destination" | "customer"} NameField */
/** @typedef {Record<NameField | "details", string[]> & {isPartial: boolean}} Names */

/** So many loads are read for their names. */
export const mostRead = 1000;

let latestRead = 0;

/** @param {Load[]} loads @param {boolean} isPartial @returns {Names} */
function namesIn(loads, isPartial) {
  return {
    origin: usualSpellings(loads.map((load) => load.origin)),
    destination: usualSpellings(loads.map((load) => load.destination)),
    customer: usualSpellings(loads.map((load) => load.customer)),
    details: usualSpellings(loads.flatMap((load) => Object.keys(load.details ?? {}))),
    isPartial,
  };
}

/** Until the others have been read, or if they cannot be, those on the screen are suggested. */
export const knownNames = () => state.names ?? namesIn(state.rows, true);

/** Gathers them from the newest loads that a query finds. @param {URLSearchParams} query */
export async function gatherNames(query = new URLSearchParams()) {
  const turn = ++latestRead;
  update({ names: undefined });
  const page = await readList(new URLSearchParams([...query, ["sort", "-created"]]), mostRead).catch(() => undefined);
  if (turn === latestRead) update({ names: page ? namesIn([...page.loads, ...state.rows], Boolean(page.next)) : knownNames() });
}

export function calledPorts() {
  const voyages = [...(state.boats?.values() ?? [])].flatMap((boat) => boat.voyage ?? []);
  return voyages.flatMap((voyage) => [voyage.from, ...voyage.calls.map((call) => call.port)]);
}

export const knownPorts = () => distinct([...knownNames().destination, ...knownNames().origin, ...calledPorts()]);
