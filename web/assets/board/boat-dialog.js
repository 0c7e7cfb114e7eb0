// One boat: its fields and its capacity, which are two resources of the API.

import { find, findElement, onRowClick, whileBusy } from "../dom.js";
import { call, callForETag } from "./api.js";
import { cards, chooseBoat, chosenBoat } from "./boats.js";
import { confirmed, dialogAt, finish } from "./dialogs.js";
import { Editor } from "./editor.js";
import { attempt, clearProblems, onSubmit, readFields, showProblem } from "./forms.js";
import { tell } from "./notice.js";
import { boats } from "./state.js";
import { count, explain, isolate } from "./words.js";

/** @import { Schemas } from "marina-client" */
/** @import { Version } from "./editor.js" */

const dialog = dialogAt("#boat-dialog");
const form = find("form", HTMLFormElement, dialog);
const details = new Editor(findElement("#boat-details"));
const limits = new Editor(findElement("#boat-limits"));
/** It is zero for a new boat. */
let id = 0;

/** @param {{data: Schemas["Boat"], etag?: string}} answer */
function detailsOf({ data, etag }) {
  return { values: { name: data.name, type: data.type, length: String(data.length), public: String(data.public) }, etag };
}

/** @param {{data: Schemas["Capacity"], etag?: string}} answer */
function limitsOf({ data, etag }) {
  return { values: { weight: String(data.weight.max ?? ""), volume: String(data.volume.max ?? "") }, etag };
}

const readDetails = (boat = id) => callForETag("GET /boats/{boat_id}", { id: boat }).then(detailsOf);
const readLimits = (boat = id) => callForETag("GET /boats/{boat_id}/capacity", { id: boat }).then(limitsOf);

/** @param {number} boat @param {Version} [version] */
function showDetails(boat, version) {
  id = boat;
  details.show(version);
  findElement("h2", dialog).textContent = version ? isolate(version.values.name) : "New boat";
  findElement("#delete-boat").hidden = !version;
}

/** @param {number} boat */
function open(boat) {
  return whileBusy(dialog, async () => {
    try {
      const versions = boat ? await Promise.all([readDetails(boat), readLimits(boat)]) : [];
      showDetails(boat, versions[0]);
      limits.show(versions[1]);
      clearProblems(form);
      dialog.showModal();
    } catch (error) {
      tell(explain(error), { failed: true });
    }
  });
}

async function save() {
  const isNew = id === 0;
  if (isNew) {
    const created = await details.create((body, key) => callForETag("POST /boats", { body, key }));
    showDetails(created.data.id, detailsOf(created)); // If its limits are refused, the next Save is an edit.
  }
  const wasChanged = await details.save(readDetails, ({ changes, etag }) =>
    callForETag("PATCH /boats/{boat_id}", { id, body: changes, etag }).then(detailsOf));
  try {
    await limits.save(readLimits, ({ values, etag }) =>
      callForETag("PUT /boats/{boat_id}/capacity", { id, body: values, etag }).then(limitsOf));
  } catch (error) {
    showProblem(form, error);
    if (isNew || wasChanged) findElement(".problem", form).append(" The boat was saved, but not its capacity.");
    return;
  }
  await finish(dialog, `${isNew ? "Added" : "Saved"}: ${isolate(readFields(form).name)}.`);
}

async function remove() {
  const name = findElement("h2", dialog).textContent;
  const aboard = boats.get(id)?.loads.length;
  const warning = aboard ? ` Its ${count(aboard, "load")} will be ashore.` : "";
  if (!(await confirmed(`Delete ${name}?${warning} This cannot be undone.`, "Delete"))) return;
  await call("DELETE /boats/{boat_id}", { id });
  if (chosenBoat()?.id === id) chooseBoat("");
  await finish(dialog, `Deleted: ${name}.`);
}

onSubmit(form, save);
onRowClick(cards.list, ".edit", open);
findElement("#new-boat").addEventListener("click", () => open(0));
findElement("#delete-boat").addEventListener("click", () => attempt(form, remove));
