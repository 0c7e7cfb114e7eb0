// What several parts of the board show.

import { findElement } from "../dom.js";
import { role, sub } from "../session.js";

/** @import { Schemas } from "marina-client" */
/** @typedef {Schemas["Load"]} Load */
/** @typedef {Schemas["Boat"] & {capacity: Schemas["Capacity"]}} Boat */
/** @typedef {"weight" | "volume"} Measure */

/** @type {Measure[]} */
export const measures = ["weight", "volume"];

const board = findElement("#board").dataset;
export const units = { weight: board.weightUnit ?? "", volume: board.volumeUnit ?? "" };

/** Returns a field that the page names, or "". @param {Load} load @param {string} name */
export const textOf = (load, name) => String(load[/** @type {keyof Load} */ (name)] ?? "");

/** The most loads that one request can move. */
export const mostSelected = 1000;

/** It outlasts a search, so that loads can be gathered from several. @type {Map<number, Load>} */
export const selection = new Map();

/** Every boat that the person may list, in order of name. @type {Map<number, Boat>} */
export const boats = new Map();

/** @type {(() => void)[]} */
const listeners = [];

/** @param {() => void} listener */
export const onChange = (listener) => listeners.push(listener);

export function changed() {
  for (const listener of listeners) listener();
}

export const isReadOnly = role === "viewer";

/** Someone with no role can change only their own boats, and the loads on those. @param {number} id */
export const mayChangeBoat = (id) => (role ? !isReadOnly : boats.get(id)?.owner === sub);

/** @param {Load} load */
export const mayChangeLoad = (load) => (load.carrier ? mayChangeBoat(load.carrier.id) : !isReadOnly);

/** Adds in thousandths, as the server does. @param {number[]} amounts */
export const sum = (amounts) => amounts.reduce((total, amount) => total + Math.round(amount * 1000), 0) / 1000;

/** @param {Load[]} loads @param {Measure} measure */
export const totalOf = (loads, measure) => sum(loads.map((load) => load[measure] ?? 0));

/** Returns the room that a boat would have used with the selection aboard. @param {Boat} boat @param {Measure} measure */
export function forecast(boat, measure) {
  const { used, max } = boat.capacity[measure];
  const added = totalOf([...selection.values()].filter((load) => load.status === "waiting"), measure);
  return { used, max, added, over: max === null ? 0 : Math.max(0, sum([used, added, -max])) };
}
