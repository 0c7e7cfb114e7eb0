// One load: its fields and its history.

import { find, findElement, onRowClick, whileBusy } from "../dom.js";
import { call, callForETag } from "./api.js";
import { confirmed, dialogAt, finish } from "./dialogs.js";
import { Editor } from "./editor.js";
import { attempt, clearProblems, fieldsOf, onSubmit } from "./forms.js";
import { showHistory } from "./history.js";
import { onRefresh } from "./live.js";
import { readLoad, table } from "./loads.js";
import { tell } from "./notice.js";
import { isReadOnly, mayChangeLoad, selection, textOf } from "./state.js";
import { onNavigation, setView, viewed } from "./view.js";
import { capital, explain, isoDate, isolate, nameOf } from "./words.js";

/** @import { Load } from "./state.js" */

const dialog = dialogAt("#load-dialog");
const form = find("form", HTMLFormElement, dialog);
const editor = new Editor(form);
/** It is undefined for a new one. @type {Load | undefined} */
let load;

/** @param {{data: Load, etag?: string}} answer */
function versionOf({ data, etag }) {
  const pairs = fieldsOf(form).map(({ name, type }) => [name, type === "date" ? isoDate(textOf(data, name)) : textOf(data, name)]);
  return { values: Object.fromEntries(pairs), etag };
}

/** @param {number} id */
const read = (id) => callForETag("GET /loads/{load_id}", { id });

/** Shows all but the fields, which keep what is being typed. @param {Load | undefined} current */
function showStatus(current) {
  load = current;
  const mayChange = load ? mayChangeLoad(load) : !isReadOnly;
  for (const field of fieldsOf(form)) field.toggleAttribute("readonly", !mayChange);
  findElement(".tag", dialog).textContent = load?.carrier ? `Aboard ${isolate(load.carrier.name)}` : capital(load?.status ?? "");
  findElement(".buttons", form).hidden = !mayChange;
  findElement("#reopen").hidden = load?.status !== "delivered";
}

/** @param {{data: Load, etag?: string}} [answer] */
function show(answer) {
  showStatus(answer?.data);
  clearProblems(form);
  editor.show(answer && versionOf(answer));
  findElement("h2", dialog).textContent = load ? isolate(load.item) : "New load";
  findElement("#delete-load").hidden = !load;
  findElement("#history").hidden = !load;
  if (load && viewed("load") !== String(load.id)) setView({ load: String(load.id) }, { isStep: true });
  if (!dialog.open) dialog.showModal();
}

async function refresh() {
  const id = dialog.open && load?.id;
  if (!id) return;
  const [current] = await Promise.all([readLoad(id), showHistory(id)]);
  if (load?.id !== id) return;
  if (current) showStatus(current);
  else findElement(".tag", dialog).textContent = "Deleted";
}

/** @param {number} id */
export function openLoad(id) {
  return whileBusy(dialog, async () => {
    try {
      show(await read(id));
      await showHistory(id);
    } catch (error) {
      setView({ load: "" });
      tell(explain(error), { failed: true });
    }
  });
}

async function save() {
  if (!load) {
    const created = await editor.create((body, key) => call("POST /loads", { body, key }));
    return finish(dialog, `Added: ${nameOf(created)}.`);
  }
  if (!mayChangeLoad(load)) return;
  const { id } = load;
  let saved = load;
  await editor.save(
    async () => versionOf(await read(id)),
    async ({ changes, etag }) => {
      const answer = await callForETag("PATCH /loads/{load_id}", { id, body: changes, etag });
      saved = answer.data;
      return versionOf(answer);
    },
  );
  if (selection.has(id)) selection.set(id, saved);
  return finish(dialog, `Saved: ${nameOf(saved)}.`);
}

async function remove() {
  const doomed = load;
  const aboard = doomed?.carrier ? `, which is aboard ${isolate(doomed.carrier.name)}` : "";
  if (!doomed || !(await confirmed(`Delete ${nameOf(doomed)}${aboard}? This cannot be undone.`, "Delete"))) return;
  await call("DELETE /loads/{load_id}", { id: doomed.id });
  selection.delete(doomed.id);
  await finish(dialog, `Deleted: ${nameOf(doomed)}.`);
}

async function reopen() {
  const delivered = load;
  if (!delivered) return;
  await call("DELETE /loads/{load_id}/delivery", { id: delivered.id });
  await finish(dialog, `Waiting again: ${nameOf(delivered)}.`);
}

onSubmit(form, save);
onRowClick(table.list, ".item", openLoad);
onRefresh(refresh);
onNavigation(() => (viewed("load") ? openLoad(Number(viewed("load"))) : dialog.close()));
findElement("#delete-load").addEventListener("click", () => attempt(form, remove));
findElement("#reopen").addEventListener("click", () => attempt(form, reopen));
document.getElementById("new-load")?.addEventListener("click", () => show());
dialog.addEventListener("close", () => dialog.open || setView({ load: "" }));
