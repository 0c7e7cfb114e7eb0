// What boarding, unloading and delivering ask of the API, and how each is undone.

import { call } from "./api.js";

/** @import { Load } from "./state.js" */

/**
 * One request, which moves all of its loads or none.
 * @typedef {{loads: Load[], run: () => Promise<unknown>, undo: () => Promise<unknown>}} Step
 */

/** @param {Load[]} loads */
const idsOf = (loads) => loads.map((load) => load.id);

/** @param {number} id @param {Load[]} loads */
const board = (id, loads) => call("POST /boats/{boat_id}/loads", { id, body: { loads: idsOf(loads) } });

/** @param {number} id @param {Load[]} loads @param {boolean} deliver */
const unload = (id, loads, deliver) => call("POST /boats/{boat_id}/unload", { id, body: { loads: idsOf(loads), deliver } });

/** @param {Load} load */
const reopen = ({ id }) => call("DELETE /loads/{load_id}/delivery", { id });

/** @param {Load[]} loads */
function byCarrier(loads) {
  /** @type {Map<number, Load[]>} */
  const groups = new Map();
  for (const load of loads) {
    if (load.carrier) groups.set(load.carrier.id, [...(groups.get(load.carrier.id) ?? []), load]);
  }
  return [...groups];
}

/** @param {number} boat @param {Load[]} selected @returns {Step[]} */
export function boarding(boat, selected) {
  const loads = selected.filter((load) => load.carrier?.id !== boat);
  return loads.length > 0 ? [{ loads, run: () => board(boat, loads), undo: () => unload(boat, loads, false) }] : [];
}

/** @param {Load[]} selected @returns {Step[]} */
export function unloading(selected) {
  return byCarrier(selected).map(([boat, loads]) => ({
    loads,
    run: () => unload(boat, loads, false),
    undo: () => board(boat, loads),
  }));
}

/** @param {Load[]} selected @returns {Step[]} */
export function delivering(selected) {
  const fromBoats = byCarrier(selected).map(([boat, loads]) => ({
    loads,
    run: () => unload(boat, loads, true),
    async undo() {
      for (const load of loads) await reopen(load);
      await board(boat, loads);
    },
  }));
  const fromShore = selected.filter((load) => load.status === "waiting").map((load) => ({
    loads: [load],
    run: () => call("PUT /loads/{load_id}/delivery", { id: load.id }),
    undo: () => reopen(load),
  }));
  return [...fromBoats, ...fromShore];
}
