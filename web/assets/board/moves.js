// What boarding, unloading and delivering ask of the API, and how each is undone.

import { call, callForETag, hasCode, Refusal } from "./api.js";

/** @import { Load } from "./state.js" */

/**
 * A step moves all of its loads or none. Its undo returns those that it has moved back.
 * @typedef {{loads: Load[], run: () => Promise<unknown>, undo: () => Promise<Load[]>}} Step
 */

/** The failure of an undo that has taken deliveries back, and could not put the loads aboard again. */
export class LeftAshore extends Error {}

/** @param {Load[]} loads */
const idsOf = (loads) => loads.map((load) => load.id);

/** @param {number} id @param {Load[]} loads */
const board = (id, loads) => call("POST /boats/{boat_id}/loads", { id, body: { loads: idsOf(loads) } });

/** @param {number} id @param {Load[]} loads @param {boolean} deliver */
const unload = (id, loads, deliver) => call("POST /boats/{boat_id}/unload", { id, body: { loads: idsOf(loads), deliver } });

/** @param {Load} load */
const reopen = ({ id }) => call("DELETE /loads/{load_id}/delivery", { id });

/**
 * Makes a request for some loads, less those that it is refused for because someone else has moved them. Returns the rest.
 * @param {Load[]} loads @param {(loads: Load[]) => Promise<unknown>} request
 * @returns {Promise<Load[]>}
 */
async function forThoseLeft(loads, request) {
  try {
    if (loads.length > 0) await request(loads);
    return loads;
  } catch (error) {
    const named = new Set((error instanceof Refusal && error.fields.loads?.match(/(?<=load )\d+/g)) || []);
    const rest = loads.filter(({ id }) => !named.has(String(id)));
    if (rest.length === loads.length) throw error;
    return forThoseLeft(rest, request);
  }
}

/** Delivers a load only if it is waiting, as the table showed. @param {Load} load */
async function deliverFromShore({ id }) {
  const { data, etag } = await callForETag("GET /loads/{load_id}", { id });
  const moved = new Refusal(412, { fields: { loads: `load ${id} has just been changed by someone else` } });
  if (data.status !== "waiting") throw moved;
  await call("PUT /loads/{load_id}/delivery", { id, etag }).catch((error) => {
    throw hasCode(error, "precondition_failed") ? moved : error;
  });
}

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
  const undo = () => forThoseLeft(loads, (left) => unload(boat, left, false));
  return loads.length > 0 ? [{ loads, run: () => board(boat, loads), undo }] : [];
}

/** @param {Load[]} selected @returns {Step[]} */
export function unloading(selected) {
  return byCarrier(selected).map(([boat, loads]) => ({
    loads,
    run: () => unload(boat, loads, false),
    undo: () => forThoseLeft(loads, (left) => board(boat, left)),
  }));
}

/** @param {Load[]} selected @returns {Step[]} */
export function delivering(selected) {
  const fromBoats = byCarrier(selected).map(([boat, loads]) => ({
    loads,
    run: () => unload(boat, loads, true),
    async undo() {
      for (const load of loads) await reopen(load);
      return forThoseLeft(loads, (left) => board(boat, left)).catch((cause) => {
        throw new LeftAshore("", { cause });
      });
    },
  }));
  const fromShore = selected.filter((load) => load.status === "waiting").map((load) => ({
    loads: [load],
    run: () => deliverFromShore(load),
    undo: () => reopen(load).then(() => [load]),
  }));
  return [...fromBoats, ...fromShore];
}
