// Arriving at a port delivers what is aboard for it. Its undo takes back both.

import { call, callForETag, readLoads, Refusal } from "../../api.js";
import { refreshAfterChange } from "../live.js";
import { deliveryStep } from "../loads/moves.js";
import { undoSteps } from "../loads/steps.js";
import { report } from "../parts/notice.js";
import { untilUnchanged } from "../parts/saving.js";
import { count } from "../text/numbers.js";
import { isolate, namesOf, sentences } from "../text/words.js";
import { isSamePort, nextCall, scheduleOf } from "./voyage.js";

/** @import { Boat } from "../state.js" */

/** Marks one call, unless the voyage is no longer what the board showed. @param {Boat} boat @param {number} place */
async function mark({ id, voyage: shown }, place) {
  const { data: voyage, etag } = await callForETag("GET /boats/{boat_id}/voyage", { id });
  if (!shown || JSON.stringify(scheduleOf(voyage)) !== JSON.stringify(scheduleOf(shown))) {
    throw new Refusal(409, { Error: "Not marked, as this voyage has just been changed. Look at it again" });
  }
  const { port, loads } = voyage.calls[place];
  if (isSamePort(voyage.calls[nextCall(voyage) - 1]?.port, port)) {
    throw new Refusal(409, { Error: `Not marked, as the boat is at ${isolate(port)} now. It must arrive at another port first` });
  }
  let after = voyage;
  const step = deliveryStep(await readLoads(loads), id, async () => {
    after = await call("POST /boats/{boat_id}/voyage/arrival", { id, etag, body: { port, deliver: true } });
  });
  await step.run();
  return { step, after };
}

/** @param {Boat} boat @param {number} place That of the call. */
export async function arrive(boat, place) {
  const marked = untilUnchanged(() => mark(boat, place));
  const { step, after } = await marked.finally(() => refreshAfterChange([boat.id]));
  const { port, arrived_at } = after.calls[place];

  async function takeBack() {
    const { data: voyage, etag } = await callForETag("GET /boats/{boat_id}/voyage", { id: boat.id });
    if (nextCall(voyage) !== place + 1 || voyage.calls[place].arrived_at !== arrived_at) return false;
    const body = scheduleOf(voyage);
    body.calls[place].arrived_at = null;
    await call("PUT /boats/{boat_id}/voyage", { id: boat.id, etag, body });
    return true;
  }
  async function undo() {
    if (await untilUnchanged(takeBack)) await undoSteps([step], `The arrival at ${isolate(port)} is taken back.`);
    else report("Not undone, as the voyage has gone on or been changed since.", { failed: true });
  }

  const stranded = after.unrouted.loads.length;
  report(sentences(
    `${isolate(boat.name)} has arrived at ${isolate(port)}.`,
    step.loads.length > 0 ? `Delivered: ${namesOf(step.loads)}.` : "Nothing was aboard for it.",
    stranded > 0 && `Aboard for no port ahead: ${count(stranded, "load")}.`,
  ), { undo });
}
