// One boat: its fields and its capacity, which are two resources of the API.

import { call, callForETag } from "../../api.js";
import { h } from "../../draw.js";
import { finish, refreshAfterChange } from "../live.js";
import { labelWithUnit } from "../loads/inputs.js";
import { button } from "../parts/controls.js";
import { dialogView, openDialog, openIfFree } from "../parts/dialog.js";
import {
  attempt, checkNumbers, currentForm, field, formView, showProblem, submitButton, tickField, updateForm,
} from "../parts/form.js";
import { work } from "../parts/notice.js";
import { ask } from "../parts/question.js";
import { createOnce, markSaved, saveFields } from "../parts/saving.js";
import { measures } from "../setup.js";
import { state, updateDialog } from "../state.js";
import { count, number, readNumber } from "../text/numbers.js";
import { isolate } from "../text/words.js";
import { chooseBoat, chosenBoat } from "./reading.js";

/** @import { Values } from "../parts/form.js" */
/** A new boat has no id. @typedef {{kind: "boat", id?: number}} BoatDialog */

const ownNames = ["name", "type", "length", "public"];

/** @param {number} id */
async function readOwn(id) {
  const { data, etag } = await callForETag("GET /boats/{boat_id}", { id });
  return { values: { name: data.name, type: data.type, length: number(data.length), public: String(data.public) }, etag };
}

/** @param {number} id */
async function readLimits(id) {
  const { data, etag } = await callForETag("GET /boats/{boat_id}/capacity", { id });
  const [weight, volume] = [data.weight.max, data.volume.max].map((max) => (max === null ? "" : number(max)));
  return { values: { weight, volume }, etag };
}

/** @param {string} text */
const numberIn = (text) => (text.trim() ? String(readNumber(text)) : "");

/** @param {Values} values @returns {Values} */
const bodyOf = (values) => ("length" in values ? { ...values, length: numberIn(values.length) } : values);

export function openNewBoat() {
  openDialog({ kind: "boat" }, { name: "", type: "", length: "", public: "false", weight: "", volume: "" });
}

/** @param {number} id */
export function openBoat(id) {
  return work(async () => {
    const [own, limits] = await Promise.all([readOwn(id), readLimits(id)]);
    openIfFree({ kind: "boat", id }, { ...own.values, ...limits.values });
  });
}

/** If its limits are refused afterwards, the next Save is an edit. */
async function create() {
  const own = Object.fromEntries(ownNames.map((name) => [name, currentForm().values[name]]));
  const { id } = await createOnce((key) => call("POST /boats", { body: bodyOf(own), key }));
  markSaved(own);
  updateDialog("boat", { id });
  return id;
}

/** @param {BoatDialog} dialog */
async function save(dialog) {
  checkNumbers(["length", ...measures]);
  const id = dialog.id ?? (await create());
  /** @param {Values} changes @param {string} [etag] */
  const writeOwn = (changes, etag) => call("PATCH /boats/{boat_id}", { id, etag, body: bodyOf(changes) });
  /** @param {Values} _ @param {string} [etag] */
  function writeLimits(_, etag) {
    const { weight, volume } = currentForm().values;
    return call("PUT /boats/{boat_id}/capacity", { id, etag, body: { weight: numberIn(weight), volume: numberIn(volume) } });
  }
  let isChanged = (await saveFields(ownNames, () => readOwn(id), writeOwn)) || !dialog.id;
  try {
    isChanged = (await saveFields(measures, () => readLimits(id), writeLimits)) || isChanged;
  } catch (error) {
    showProblem(error);
    if (isChanged) updateForm({ problem: `${currentForm().problem} The boat was saved, but not its capacity.` });
    return refreshAfterChange([id]);
  }
  const name = isolate(currentForm().values.name);
  await finish(isChanged ? `${dialog.id ? "Saved" : "Added"}: ${name}.` : "Nothing was changed.", [id]);
}

/** @param {number} id */
async function remove(id) {
  const name = isolate(currentForm().stored.name);
  const aboard = state.boats?.get(id)?.loads.length;
  const warning = aboard ? ` Its ${count(aboard, "load")} will be ashore.` : "";
  if (!(await ask(`Delete ${name}?${warning} This cannot be undone.`, ["Delete"]))) return;
  await call("DELETE /boats/{boat_id}", { id });
  if (chosenBoat()?.id === id) chooseBoat("");
  await finish(`Deleted: ${name}.`, [id]);
}

/** @param {BoatDialog} dialog */
export function boatView(dialog) {
  const { id } = dialog;
  const buttons = [
    id !== undefined && button("Delete", () => attempt(() => remove(id)), { id: "delete-boat", className: "quiet danger" }),
    submitButton("Save", { id: "save" }),
  ];
  return dialogView({ id: "boat-dialog", title: id ? isolate(currentForm().stored.name) : "New boat", shape: "side" },
    formView({ submit: () => save(dialog), buttons },
      h("div", { className: "fields" },
        field("name", "Name", { autofocus: true }),
        field("type", "Type", { placeholder: "Barge, coaster…" }),
        field("length", "Length (ft)", { inputMode: "numeric" }),
        tickField("public", "Anyone may see it")),
      h("fieldset", { id: "boat-limits", className: "fields" },
        h("legend", {}, "Capacity"),
        measures.map((measure) => field(measure, labelWithUnit(measure), { inputMode: "decimal", placeholder: "No limit" })))));
}
