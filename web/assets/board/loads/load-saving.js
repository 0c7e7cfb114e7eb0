// What the buttons of a load's dialog ask of the API.

import { call, callForETag, Refusal } from "../../api.js";
import { finish } from "../live.js";
import { checkNumbers, currentForm, enter, hasEdits } from "../parts/form.js";
import { ask } from "../parts/question.js";
import { createOnce, markSaved, saveFields } from "../parts/saving.js";
import { fields } from "../setup.js";
import { isolate, nameOf, sentences } from "../text/words.js";
import { confirmDelivery } from "./actions.js";
import { chosenDetails, detailPrefix, nameIn, statusOf, valueIn, written } from "./columns.js";
import { changesFrom, numberFields } from "./inputs.js";
import { learn } from "./reading.js";
import { setSelected } from "./selection.js";

/** @import { Values } from "../parts/form.js" */
/** @import { Load } from "../state.js" */
/** @import { LoadDialog } from "./load-dialog.js" */

const receiptNames = ["received_by", "note", "damaged"];

/** @param {string} name */
const isOwn = (name) => name.startsWith(detailPrefix) || fields.some((field) => field.name === name);

/** @param {Load} load */
const boatsOf = (load) => (load.carrier ? [load.carrier.id] : []);

/** @param {Partial<Load>} load @param {string[]} more The names of other details to have. @returns {Values} */
export function valuesOf(load, more = []) {
  const details = [...Object.keys(load.details ?? {}), ...chosenDetails()].map((name) => nameIn(load, detailPrefix + name));
  const names = [...fields.map(({ name }) => name), ...details, ...more];
  const { received_by = "", note = "", damaged = false } = load.delivery ?? {};
  const own = Object.fromEntries(names.map((name) => [name, written(name, valueIn(load, name))]));
  return { ...own, received_by, note, damaged: String(damaged) };
}

/** Turns the two fields for another column into a field of its own. @param {Partial<Load>} load */
function takeNewDetail(load) {
  const { new_column: name = "", new_text: text = "" } = currentForm().values;
  if (text.trim() && !name.trim()) throw new Refusal(400, { fields: { new_column: "give the column a name" } });
  if (name.trim() && !text.trim()) throw new Refusal(400, { fields: { new_text: "give it a text, or clear the name" } });
  if (name.trim()) enter({ [nameIn(load, detailPrefix + name.trim())]: text, new_column: "", new_text: "" });
}

async function create() {
  const given = Object.entries(currentForm().values).filter(([name, text]) => isOwn(name) && text);
  const body = /** @type {Values} */ (changesFrom(Object.fromEntries(given)));
  const created = await createOnce((key) => call("POST /loads", { body: { item: "", ...body }, key }));
  await finish(`Added: ${nameOf(created)}.`);
}

/** @param {LoadDialog} dialog */
export async function saveLoad({ load, isDelivering }) {
  takeNewDetail(load ?? {});
  checkNumbers(numberFields);
  if (!load) return create();
  if (isDelivering && load.status === "waiting" && (await confirmDelivery([load])).length === 0) return;
  const { id } = load;
  const names = Object.keys(currentForm().values).filter(isOwn);
  let saved = load;

  async function read() {
    const { data, etag } = await callForETag("GET /loads/{load_id}", { id });
    saved = data;
    return { values: valuesOf(data, names), etag };
  }
  /** @param {Values} changes @param {string} [etag] */
  async function writeFields(changes, etag) {
    saved = await call("PATCH /loads/{load_id}", { id, etag, body: changesFrom(changes) });
  }
  /** A note on a delivery must not deliver a load that has been taken back. @param {Values} changes @param {string} [etag] */
  async function writeReceipt(changes, etag) {
    if (saved.status !== "delivered" && !(isDelivering && saved.status === load?.status)) {
      const reason = `a colleague has moved this load. It is now: ${statusOf(saved)}`;
      throw new Refusal(409, { Error: `The delivery was not saved, as ${reason}` });
    }
    await call("PUT /loads/{load_id}/delivery", { id, etag, body: changes });
  }

  if (isDelivering) enter({ damaged: currentForm().values.damaged });
  const wasEdited = await saveFields(names, read, writeFields);
  // The server may have trimmed a text, which is no colleague's doing.
  if (wasEdited) markSaved(Object.fromEntries(Object.entries(valuesOf(saved, names)).filter(([name]) => isOwn(name))));
  const wasNoted = await saveFields(receiptNames, read, writeReceipt);
  learn([saved]);
  if (isDelivering) setSelected([saved], false);
  const said = wasEdited || wasNoted ? `${isDelivering ? "Delivered" : "Saved"}: ${nameOf(saved)}.` : "Nothing was changed.";
  await finish(said, boatsOf(saved));
}

/** @param {Load} load */
export async function deleteLoad(load) {
  const aboard = load.carrier ? `, which is aboard ${isolate(load.carrier.name)}` : "";
  if (!(await ask(`Delete ${nameOf(load)}${aboard}? This cannot be undone.`, ["Delete"]))) return;
  await call("DELETE /loads/{load_id}", { id: load.id });
  setSelected([load], false);
  await finish(`Deleted: ${nameOf(load)}.`, boatsOf(load));
}

/** @param {Load} load */
export async function reopenLoad({ id }) {
  const { data: load, etag } = await callForETag("GET /loads/{load_id}", { id });
  const { received_by, note, damaged } = load.delivery ?? {};
  const losses = sentences(
    Boolean(received_by || note || damaged) && "Its receiver, note and damage then remain only in the history.",
    hasEdits() && "What you have entered is discarded.");
  if (losses && !(await ask(`Take the delivery back? ${losses}`, ["Take it back"]))) return;
  await call("DELETE /loads/{load_id}/delivery", { id, etag });
  await finish(`Waiting again: ${nameOf(load)}.`);
}
