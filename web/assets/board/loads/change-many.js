// Changing one field of all the selected loads, and deleting them.

import { call, longTimeout, readLoads } from "../../api.js";
import { focusOn } from "../../dom.js";
import { h } from "../../draw.js";
import { refreshAfterChange } from "../live.js";
import { select } from "../parts/controls.js";
import { closeDialog, dialogView, openDialog } from "../parts/dialog.js";
import { checkNumbers, currentForm, formView, submitButton } from "../parts/form.js";
import { report, tell } from "../parts/notice.js";
import { ask } from "../parts/question.js";
import { fields } from "../setup.js";
import { updateDialog } from "../state.js";
import { count, number } from "../text/numbers.js";
import { aboutUndo, firstOf, isolate, nameOf, namesOf, sentences, withOurNumbers } from "../text/words.js";
import { allColumns, detailPrefix, labelOf, nameIn, valueIn, written } from "./columns.js";
import { changesFrom, loadField, numberFields } from "./inputs.js";
import { idsOf } from "./moves.js";
import { gatherNames, knownNames } from "./names.js";
import { learn } from "./reading.js";
import { countUnseen, selected, setSelected } from "./selection.js";

/** @import { Schemas } from "marina-client" */
/** @import { Choice } from "../parts/controls.js" */
/** @import { Load } from "../state.js" */
/** @typedef {{kind: "change", field: string, loads: Load[]}} ChangeDialog */
/** @typedef {Schemas["BulkEditReport"]["refused"]} Refused */

/** @param {Load[]} loads */
const carriersOf = (loads) => loads.flatMap((load) => load.carrier?.id ?? []);

/** @param {Load[]} loads @param {Refused} refused */
const without = (loads, refused) => loads.filter(({ id }) => !refused.some(({ load }) => load === id));

/** @param {Load[]} loads @param {Refused} refused */
function explainRefused(loads, refused) {
  const reasons = refused.map(({ load, code, message }) => {
    const named = loads.find(({ id }) => id === load);
    return `${named ? nameOf(named) : load}: ${code === "over_capacity" ? withOurNumbers(message) : message}`;
  });
  return refused.length > 0 && `Refused: ${firstOf(reasons)}`;
}

/** @param {Load} load @param {string} field */
const textIn = (load, field) => written(field, valueIn(load, field));

/** @param {Load[]} loads @param {string} field @param {string} text */
async function setField(loads, field, text) {
  /** @type {Refused} */
  const refused = [];
  for (const [name, some] of Map.groupBy(loads, (load) => nameIn(load, field))) {
    const body = { loads: idsOf(some), set: changesFrom({ [name]: text }) };
    refused.push(...(await call("PATCH /loads", { body, timeout: longTimeout })).refused);
  }
  return refused;
}

/** Returns them as they are now. @param {Load[]} loads */
async function refresh(loads) {
  const now = await readLoads(idsOf(loads));
  learn(now, idsOf(loads));
  await refreshAfterChange(carriersOf([...loads, ...now]));
  return now;
}

/** @param {ChangeDialog} dialog */
async function change({ field, loads }) {
  checkNumbers(numberFields.filter((name) => name === field));
  const text = currentForm().values[field] ?? "";
  const before = await readLoads(idsOf(loads));
  const refused = await setField(before, field, text);
  closeDialog();
  const after = without(await refresh(loads).catch(() => []), refused);
  const changed = without(before, refused);
  const what = text.trim() ? `${labelOf(field)} is now ${isolate(text)}` : `${labelOf(field)} is cleared`;
  const said = sentences(changed.length > 0 && `${what}: ${namesOf(changed)}.`, explainRefused(loads, refused));
  if (after.length === 0) tell(said || "These loads no longer exist.", { failed: changed.length === 0 });
  else report(said, { failed: refused.length > 0, undo: () => changeBack(field, before, after) });
}

/**
 * It leaves alone a load whose field has been changed again.
 * @param {string} field @param {Load[]} before @param {Load[]} after
 */
async function changeBack(field, before, after) {
  const ours = new Map(after.map((load) => [load.id, textIn(load, field)]));
  const untouched = (await readLoads(idsOf(after))).filter((load) => textIn(load, field) === ours.get(load.id));
  /** @type {Refused} */
  const refused = [];
  const old = before.filter(({ id }) => untouched.some((load) => load.id === id));
  for (const [text, loads] of Map.groupBy(old, (load) => textIn(load, field))) {
    refused.push(...(await setField(loads, field, text)));
  }
  await refresh(after);
  const back = without(untouched, refused);
  const passedOver = after.filter(({ id }) => !untouched.some((load) => load.id === id));
  const said = sentences(aboutUndo(back, passedOver), explainRefused(after, refused));
  report(said, { failed: back.length < after.length });
}

const aboutUnseen = () => countUnseen() > 0 && `Not on the screen now: ${number(countUnseen())} of them.`;

export function openChange() {
  openDialog({ kind: "change", field: "delivery_date", loads: selected() });
  gatherNames();
}

/** @param {ChangeDialog} dialog */
export function changeView(dialog) {
  const { field, loads } = dialog;
  const details = allColumns(knownNames().details).map(({ name }) => name).filter((name) => name.startsWith(detailPrefix));
  /** @type {Choice[]} */
  const choices = [...new Set([...fields.map(({ name }) => name), ...details, field])].map((name) => [name, labelOf(name)]);
  const present = [...new Set(loads.map((load) => isolate(textIn(load, field)) || "none"))];
  const isClearing = !currentForm().values[field]?.trim();
  const many = count(loads.length, "load");
  const choose = (/** @type {string} */ field) => updateDialog("change", { field });
  async function submit() {
    const question = `Clear the ${labelOf(field).toLowerCase()} of ${many}?`;
    if (!isClearing || (await ask(question, ["Clear"]))) await change(dialog);
    else focusOn("#change input");
  }
  return dialogView({ id: "change", title: `Change ${many}`, shape: "side" },
    formView({ submit, buttons: submitButton(`Change ${many}`) },
      h("div", { className: "fields" },
        h("label", {}, "Field", select(choices, field, choose, { name: "field", autofocus: true })),
        loadField(field)),
      h("p", { className: "muted" }, sentences(`They now have: ${firstOf(present)}`, aboutUnseen()))));
}

export async function deleteSelected() {
  const loads = selected();
  const parts = ["aboard", "delivered"].map((status) => {
    const n = loads.filter((load) => load.status === status).length;
    return n > 0 && `${number(n)} ${n === 1 ? "is" : "are"} ${status}.`;
  });
  if (!(await ask(sentences(`Delete ${namesOf(loads)}?`, ...parts, aboutUnseen(), "This cannot be undone."), ["Delete"]))) return;
  const answer = await call("POST /loads/delete", { body: { loads: idsOf(loads) }, timeout: longTimeout });
  const refused = answer.refused.filter(({ code }) => code !== "load_not_found");
  const deleted = without(loads, refused);
  setSelected(deleted, false);
  await refreshAfterChange(carriersOf(loads));
  const said = sentences(deleted.length > 0 && `Deleted: ${namesOf(deleted)}.`, explainRefused(loads, refused));
  report(said, { failed: refused.length > 0 });
}
