// What the buttons of a voyage's dialog ask of the API.

import { call, callForETag, hasCode, Refusal } from "../../api.js";
import { focusOn } from "../../dom.js";
import { finish } from "../live.js";
import { currentForm, hasEdits } from "../parts/form.js";
import { ask } from "../parts/question.js";
import { untilUnchanged } from "../parts/saving.js";
import { updateDialog } from "../state.js";
import { onTheClock, time, withOffset } from "../text/days.js";
import { count } from "../text/numbers.js";
import { explain, isolate, sentences } from "../text/words.js";
import { isSamePort, routeOf, scheduleOf } from "./voyage.js";

/** @import { Boat } from "../state.js" */
/** @import { Line, VoyageDialog } from "./voyage-dialog.js" */
/** @import { Voyage } from "./voyage.js" */

/** @param {number} id */
export async function readVoyage(id) {
  try {
    return await callForETag("GET /boats/{boat_id}/voyage", { id });
  } catch (error) {
    if (hasCode(error, "voyage_not_found")) return { data: null, etag: undefined };
    throw error;
  }
}

/** @param {"port" | "day" | "hour"} part @param {number} key That of the line. @param {string} problem */
const problemAt = (part, key, problem) => new Refusal(400, { fields: { [`${part}-${key}`]: problem } });

/** @param {VoyageDialog} dialog */
function bodyOf({ lines, stored }) {
  const filled = lines.filter(({ port, day, hour }) => port.trim() || day || hour);
  const calls = filled.map(({ key, port, day, hour, place }) => {
    if (!port.trim()) throw problemAt("port", key, "name the port, or remove the call");
    if (!day !== !hour) throw problemAt(day ? "hour" : "day", key, "an ETA needs a day and a time");
    const was = stored?.calls[place ?? -1];
    const isSameETA = was?.eta && JSON.stringify(onTheClock(was.eta)) === JSON.stringify({ day, hour });
    return { port, eta: isSameETA ? was.eta : day ? withOffset(day, hour) : null, arrived_at: was?.arrived_at ?? null };
  });
  if (calls.length === 0) throw problemAt("port", lines[0].key, "name at least one port");
  const etas = calls.map(({ eta }) => Date.parse(eta ?? ""));
  const early = etas.findIndex((eta, i) => etas.slice(0, i).some((before) => before > eta));
  if (early >= 0) throw problemAt("day", filled[early].key, "is before an earlier call's ETA");
  const { number, from } = currentForm().values;
  return { number, from, calls };
}

/** @param {Voyage | null} voyage */
const digestOf = (voyage) => JSON.stringify(voyage && scheduleOf(voyage));

/** Returns the ETag, unless a colleague has changed the voyage since it was shown. @param {VoyageDialog} dialog */
async function checkUnchanged({ boat, stored, lines, isNew }) {
  const { data, etag } = await readVoyage(boat.id);
  if (digestOf(data) === digestOf(stored)) return etag;
  // The lines keep the arrivals that have been marked meanwhile.
  /** @param {Line} line @param {number} i */
  function placed(line, i) {
    const isSameCall = !isNew && data?.calls[i] && isSamePort(data.calls[i].port, line.port);
    return { ...line, place: isSameCall ? i : undefined };
  }
  updateDialog("voyage", { stored: data, lines: lines.map(placed) });
  const etas = data?.calls.map(({ port, eta }) => sentences(isolate(port), eta && time(eta))).join("; ");
  const news = data ? `changed this voyage. It is now ${routeOf(data)} (${etas})` : "ended this voyage";
  throw new Refusal(409, { Error: `A colleague has just ${news}. Press again to go on all the same` });
}

/** @param {VoyageDialog} dialog */
export async function saveVoyage(dialog) {
  const { id, name } = dialog.boat;
  if (!dialog.isNew && !hasEdits() && currentForm().touched.length === 0) return finish("Nothing was changed.");
  const body = bodyOf(dialog);
  const question = "With no port that it sails from, a plan gives this boat only loads that have no origin.";
  const lacksStart = dialog.isNew && !body.from.trim();
  if (lacksStart && !(await ask(question, ["Save all the same"], "Keep editing"))) return focusOn("[name=from]");
  const saved = await untilUnchanged(async () => {
    const etag = await checkUnchanged(dialog);
    return call("PUT /boats/{boat_id}/voyage", { id, body, etag });
  });
  const stranded = saved.unrouted.loads.length;
  const warning = stranded > 0 && `Aboard for no port ahead: ${count(stranded, "load")}.`;
  const { takenFrom } = dialog;
  const handover = takenFrom && (await endTakenOver(takenFrom));
  await finish(sentences(`Saved: ${isolate(name)}, ${routeOf(saved)}.`, handover, warning), [id, takenFrom?.id ?? id]);
}

/** Returns what became of it. @param {Boat} boat As it was when its voyage was copied. */
async function endTakenOver({ id, name, voyage }) {
  try {
    const { data, etag } = await readVoyage(id);
    if (digestOf(data) !== digestOf(voyage)) return `The voyage of ${isolate(name)} has just been changed, so it goes on.`;
    await call("DELETE /boats/{boat_id}/voyage", { id, etag });
    return `Ended: the voyage of ${isolate(name)}.`;
  } catch (error) {
    return `The voyage of ${isolate(name)} may not have ended. ${explain(error)}`;
  }
}

/** @param {VoyageDialog} dialog */
export async function endVoyage(dialog) {
  const { id, name } = dialog.boat;
  if (!(await ask(`End the voyage of ${isolate(name)}? Its calls are forgotten, and its loads stay aboard.`, ["End it"]))) return;
  await untilUnchanged(async () => call("DELETE /boats/{boat_id}/voyage", { id, etag: await checkUnchanged(dialog) }));
  await finish(`Ended: the voyage of ${isolate(name)}.`, [id]);
}
