// Gives loads the values that they had before an import changed them.

import { call, callForETag, hasCode, Refusal } from "../../api.js";
import { refreshAfterChange } from "../live.js";
import { detailPrefix, nameIn, valueIn } from "../loads/columns.js";
import { tell } from "../parts/notice.js";
import { untilUnchanged } from "../parts/saving.js";
import { count, number } from "../text/numbers.js";
import { aboutUndo, explain, firstOf, nameOf, sentences } from "../text/words.js";

/** @import { Load } from "../state.js" */
/** @import { Report } from "./reading.js" */
/** @typedef {Report["differences"]} Differences */
/** @typedef {{load: Load, outcome: "undone" | "changed since" | "refused", reason?: string}} Result */

/** @param {Load} load @param {Differences} differences */
function formerValues(load, differences) {
  const isDetail = (/** @type {Differences[number]} */ { field }) => field.startsWith(detailPrefix);
  const own = differences.filter((difference) => !isDetail(difference)).map(({ field, stored }) => [field, stored]);
  const details = differences.filter(isDetail).map(({ field, stored }) => [nameIn(load, field).slice(detailPrefix.length), stored]);
  return { ...Object.fromEntries(own), ...(details.length > 0 && { details: Object.fromEntries(details) }) };
}

/**
 * Puts back all of one load's fields or none. It returns nothing for a load that has gone, or has its former values.
 * @param {number} id @param {Differences} differences @returns {Promise<Result | undefined>}
 */
async function putBackOne(id, differences) {
  const found = await callForETag("GET /loads/{load_id}", { id }).catch((error) => {
    if (!hasCode(error, "load_not_found")) throw error;
  });
  if (!found) return undefined;
  const { data: load, etag } = found;
  /** @param {"stored" | "read"} side */
  const isAs = (side) => differences.every((difference) => (valueIn(load, difference.field) ?? null) === difference[side]);
  if (isAs("stored")) return undefined;
  if (!isAs("read")) return { load, outcome: "changed since" };
  try {
    await call("PATCH /loads/{load_id}", { id, etag, body: formerValues(load, differences) });
    return { load, outcome: "undone" };
  } catch (error) {
    const isRefusal = error instanceof Refusal && error.status >= 400 && error.status < 429;
    if (!isRefusal || hasCode(error, "precondition_failed")) throw error;
    return { load, outcome: "refused", reason: explain(error) };
  }
}

/** After an outage it can be run again. @param {Differences} differences */
export async function putBack(differences) {
  const byLoad = [...Map.groupBy(differences, ({ load }) => load)];
  /** @type {Result[]} */
  const results = [];
  for (const [i, [id, own]] of byLoad.entries()) {
    if (i > 0 && i % 20 === 0) tell(`${number(i)} of ${count(byLoad.length, "load")}…`);
    const result = await untilUnchanged(() => putBackOne(id, own));
    if (result) results.push(result);
  }
  await refreshAfterChange(results.flatMap(({ load }) => load.carrier?.id ?? []));

  /** @param {Result["outcome"]} wanted */
  const loadsThatAre = (wanted) => results.filter(({ outcome }) => outcome === wanted).map(({ load }) => load);
  const [undone, passedOver] = [loadsThatAre("undone"), loadsThatAre("changed since")];
  const refusals = results.flatMap(({ load, reason }) => (reason ? `${nameOf(load)}: ${reason.replace(/\.$/, "")}` : []));
  const said = sentences(aboutUndo(undone, passedOver), refusals.length > 0 && `Refused: ${firstOf(refusals)}`);
  return { said: said || "No load had a change to undo.", failed: undone.length < results.length };
}
