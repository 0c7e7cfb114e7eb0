// What a voyage says about where its boat is, and where it is going.

import { isolate, plain } from "../text/words.js";

/** @import { Schemas } from "marina-client" */
/** @import { Boat, Load } from "../state.js" */
/** @typedef {Schemas["Voyage"]} Voyage */

/** Returns the place of the next call. If there is none, that is the number of calls. @param {Voyage} voyage */
export const nextCall = (voyage) => voyage.calls.findLastIndex((call) => call.arrived_at) + 1;

/** @param {Voyage | null} voyage */
export const callsAhead = (voyage) => (voyage ? voyage.calls.slice(nextCall(voyage)) : []);

/** @param {Voyage} voyage */
export const presentPort = (voyage) => voyage.calls[nextCall(voyage) - 1]?.port ?? voyage.from;

/**
 * Allows for case and accents. The server also knows spellings such as ue for ü.
 * @param {string} [one] @param {string} [other]
 */
export const isSamePort = (one = "", other = "") => plain(one) === plain(other);

/** Reports whether a load's port is ahead of a boat. @param {Boat} boat @param {Load} load */
export const callsFor = (boat, load) => callsAhead(boat.voyage).some(({ port }) => isSamePort(port, load.destination));

/** Such as "Oslo → Bergen → Bodø". @param {Voyage} voyage */
export function routeOf(voyage) {
  const here = presentPort(voyage);
  const ahead = callsAhead(voyage).map((call) => isolate(call.port));
  if (ahead.length === 0) return `At ${isolate(here ?? "")}, its last call`;
  return `${here ? isolate(here) : "Bound for"} → ${ahead.join(" → ")}`;
}

/** Returns what was planned and marked, without what is aboard. @param {Voyage} voyage */
export function scheduleOf({ number, from, calls }) {
  return { number, from, calls: calls.map(({ port, eta, arrived_at }) => ({ port, eta, arrived_at })) };
}
