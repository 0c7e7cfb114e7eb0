// Reads the boats: all of them at first, and after a change only those that it concerns.

import { allPages, call, Refusal } from "../../api.js";
import { role, sub } from "../../session.js";
import { setView, viewed } from "../address.js";
import { gently, isBehind } from "../parts/list.js";
import { isReadOnly } from "../setup.js";
import { state, update } from "../state.js";
import { byName, explain, plain } from "../text/words.js";

/** @import { Choice } from "../parts/controls.js" */
/** @import { Boat, Load } from "../state.js" */

/** @type {("capacity" | "voyage")[]} */
const include = ["capacity", "voyage"];

let reads = 0;
/** The read that each boat is from, so that a slow answer cannot replace a later one. @type {Map<number, number>} */
const readOf = new Map();

export const allBoats = () => [...(state.boats?.values() ?? [])];

/** The boat that loads are put on. */
export const chosenBoat = () => state.boats?.get(Number(viewed("boat")));

/** @param {string} id */
export function chooseBoat(id) {
  setView({ boat: id });
  document.querySelector("#boats .chosen")?.scrollIntoView({ block: "nearest" });
}

/** Someone with no role can change only their own boats, and the loads on those. @param {number} id */
export const mayChangeBoat = (id) => (role ? !isReadOnly : state.boats?.get(id)?.owner === sub);

/** @param {Load} load */
export const mayChangeLoad = (load) => (load.carrier ? mayChangeBoat(load.carrier.id) : !isReadOnly);

/** @param {Set<number>} loads */
export function boatsCarrying(loads) {
  return allBoats().filter((boat) => boat.loads.some(({ id }) => loads.has(id))).map(({ id }) => id);
}

/** @param {Boat[]} boats */
function found(boats = allBoats()) {
  return boats.filter((boat) => plain(`${boat.name} ${boat.type}`).includes(plain(state.boatSearch)));
}

/** @param {number} turn @param {number[]} asked @param {Boat[]} read @param {boolean} mayMove */
function accept(turn, asked, read, mayMove) {
  const boats = new Map(state.boats);
  const byID = new Map(read.map((boat) => [boat.id, boat]));
  for (const id of new Set([...asked, ...byID.keys()])) {
    if ((readOf.get(id) ?? 0) > turn) continue;
    readOf.set(id, turn);
    const boat = byID.get(id);
    if (boat) boats.set(id, boat);
    else boats.delete(id);
  }
  const sorted = [...boats.values()].sort((a, b) => byName(a.name, b.name));
  const cards = mayMove ? found(sorted) : gently("#boats", state.cards, found(sorted));
  update({ boats: new Map(sorted.map((boat) => [boat.id, boat])), cards, boatsFailure: "" });
}

export async function readAllBoats() {
  const turn = ++reads;
  try {
    const pages = await allPages((cursor) => call("GET /boats", { query: { include, limit: 100, cursor } }));
    accept(turn, allBoats().map(({ id }) => id), /** @type {Boat[]} */ (pages.flatMap((page) => page.boats)), false);
  } catch (error) {
    update({ boatsFailure: explain(error) });
    throw error;
  }
}

/** Returns nothing for one that has gone, or is now someone else's. @param {number} id */
async function readBoat(id) {
  try {
    return [/** @type {Boat} */ (await call("GET /boats/{boat_id}", { id, query: { include } }))];
  } catch (error) {
    if (error instanceof Refusal && (error.status === 404 || error.status === 403)) return [];
    throw error;
  }
}

/** @param {number[]} ids */
export async function readBoats(ids, { mayMove = false } = {}) {
  if (ids.length === 0 || !state.boats) return;
  const turn = ++reads;
  const read = await Promise.all([...new Set(ids)].map(readBoat));
  accept(turn, ids, read.flat(), mayMove);
}

export const areCardsBehind = () => isBehind(state.cards, found());

export function catchUpBoats() {
  if (areCardsBehind()) update({ cards: found() });
}

/**
 * One that is chosen and not known stays, so that no other takes its place.
 * @param {string} chosen @param {(boat: Boat) => boolean} isOffered
 */
export function boatChoices(chosen, isOffered) {
  /** @type {Choice[]} */
  const choices = allBoats().filter(isOffered).map((boat) => [String(boat.id), boat.name]);
  if (/^\d+$/.test(chosen) && !choices.some(([id]) => id === chosen)) {
    choices.push([chosen, state.boats ? "A boat that is not listed" : "…"]);
  }
  return choices;
}
