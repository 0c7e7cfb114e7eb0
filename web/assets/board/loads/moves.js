// What boarding, unloading and delivering ask of the API, and how each is undone.

import { call, callForETag, hasCode, readLoads, Refusal } from "../../api.js";

/** @import { Load } from "../state.js" */

/**
 * A step moves all of its loads or none, and changes only its boats. Its undo returns those that it has moved back.
 * @typedef {{loads: Load[], boats: number[], run: () => Promise<unknown>, undo: () => Promise<Load[]>}} Step
 */

/** The failure of an undo that has taken deliveries back, and could not put the loads aboard again. */
export class LeftAshore extends Error {
  /** @param {Load[]} loads @param {unknown} cause */
  constructor(loads, cause) {
    super("", { cause });
    this.loads = loads;
  }
}

/** @param {Load[]} loads */
export const idsOf = (loads) => loads.map((load) => load.id);

/** @param {number} id @param {Load[]} loads @param {number} [from] */
const board = (id, loads, from) => call("POST /boats/{boat_id}/loads", { id, body: { loads: idsOf(loads), from } });

/** @param {number} id @param {Load[]} loads @param {boolean} deliver */
const unload = (id, loads, deliver) => call("POST /boats/{boat_id}/unload", { id, body: { loads: idsOf(loads), deliver } });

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

/** Takes a delivery back, unless a colleague has since made another, or noted something on it. @param {Load} delivered */
async function reopenIfOurs({ id, delivery }) {
  try {
    const { data, etag } = await callForETag("GET /loads/{load_id}", { id });
    if (data.status !== "delivered" || JSON.stringify(data.delivery) !== JSON.stringify(delivery)) return false;
    await call("DELETE /loads/{load_id}/delivery", { id, etag });
    return true;
  } catch (error) {
    if (hasCode(error, "precondition_failed") || hasCode(error, "load_not_found")) return false;
    throw error;
  }
}

/**
 * @param {Load[]} loads @param {number | undefined} boat Where they were. @param {() => Promise<unknown>} deliver
 * @returns {Step}
 */
export function deliveryStep(loads, boat, deliver) {
  /** The loads as this step left them. If they cannot be read, the undo leaves them alone. @type {Load[]} */
  let delivered = [];
  /** An undo that fails half way can be pressed again. @type {Set<number>} */
  const reopened = new Set();
  async function run() {
    await deliver();
    delivered = await readLoads(idsOf(loads)).catch(() => []);
  }
  async function undo() {
    for (const load of delivered.filter(({ id }) => !reopened.has(id))) {
      if (await reopenIfOurs(load)) reopened.add(load.id);
    }
    const waiting = loads.filter(({ id }) => reopened.has(id));
    if (!boat) return waiting;
    return forThoseLeft(waiting, (left) => board(boat, left)).catch((cause) => {
      throw new LeftAshore(waiting, cause);
    });
  }
  return { loads, boats: boat ? [boat] : [], run, undo };
}

/** @param {Load[]} loads */
const byCarrier = (loads) => [...Map.groupBy(loads.filter((load) => load.carrier), (load) => Number(load.carrier?.id))];

/** Those on other boats are moved, and are never ashore on the way. @param {number} boat @param {Load[]} all @returns {Step[]} */
export function boarding(boat, all) {
  const moves = byCarrier(all).map(([from, loads]) => ({
    loads,
    boats: [boat, from],
    run: () => board(boat, loads, from),
    undo: () => forThoseLeft(loads, (left) => board(from, left, boat)),
  }));
  const loads = all.filter((load) => !load.carrier);
  const undo = () => forThoseLeft(loads, (left) => unload(boat, left, false));
  return loads.length > 0 ? [...moves, { loads, boats: [boat], run: () => board(boat, loads), undo }] : moves;
}

/** @param {Load[]} all @returns {Step[]} */
export function unloading(all) {
  return byCarrier(all).map(([boat, loads]) => ({
    loads,
    boats: [boat],
    run: () => unload(boat, loads, false),
    undo: () => forThoseLeft(loads, (left) => board(boat, left)),
  }));
}

/** @param {Load[]} all @returns {Step[]} */
export function delivering(all) {
  const fromBoats = byCarrier(all).map(([boat, loads]) => deliveryStep(loads, boat, () => unload(boat, loads, true)));
  const waiting = all.filter((load) => load.status === "waiting");
  return [...fromBoats, ...waiting.map((load) => deliveryStep([load], undefined, () => deliverFromShore(load)))];
}
