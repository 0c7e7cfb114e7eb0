// One load: its fields, its delivery and its history.

import { call, readLoads } from "../../api.js";
import { focusOn } from "../../dom.js";
import { h } from "../../draw.js";
import { setView, viewed } from "../address.js";
import { mayChangeLoad } from "../boats/reading.js";
import { button, suggestions } from "../parts/controls.js";
import { dialogView, openDialog } from "../parts/dialog.js";
import { attempt, currentForm, field, formView, submitButton, tickField } from "../parts/form.js";
import { tell, work } from "../parts/notice.js";
import { fields, isUpgraded } from "../setup.js";
import { dialogOf, state, updateDialog } from "../state.js";
import { explain, isolate } from "../text/words.js";
import { detailPrefix, statusOf } from "./columns.js";
import { historyView, readHistory } from "./history.js";
import { loadField } from "./inputs.js";
import { deleteLoad, reopenLoad, saveLoad, valuesOf } from "./load-saving.js";
import { knownNames } from "./names.js";
import { trackingView } from "./tracking.js";

/** @import { Load } from "../state.js" */
/** @import { History } from "./history.js" */
/** @import { Tracking } from "./tracking.js" */

/**
 * @typedef {object} LoadDialog
 * @property {"load"} kind
 * @property {Load} [load] As it is now. A new one has none.
 * @property {boolean} [isDeleted]
 * @property {boolean} [hasReceipt] Whether the form has the fields of a delivery.
 * @property {boolean} [isDelivering] Whether saving also delivers it.
 * @property {History} [history]
 * @property {Tracking} [tracking]
 */

export const openNewLoad = () => openDialog({ kind: "load" }, valuesOf({}));

/** @param {number} id */
export const openLoad = (id) => work(() => showLoad(id));

/** @param {number} id */
export async function showLoad(id) {
  try {
    const [load, history] = await Promise.all([call("GET /loads/{load_id}", { id }), readHistory(id)]);
    if (state.dialog) return; // The person has opened another meanwhile.
    openDialog({ kind: "load", load, history, hasReceipt: isUpgraded && load.status === "delivered" }, valuesOf(load));
    if (viewed("load") !== String(id)) setView({ load: String(id) }, { isStep: true });
  } catch (error) {
    if (!state.dialog) setView({ load: "" });
    tell(explain(error), { failed: true });
  }
}

/** Shows what has become of the open load. Its fields keep what is being typed. */
export async function refreshOpenLoad() {
  const id = dialogOf("load")?.load?.id;
  if (!id) return;
  const [[load], history] = await Promise.all([readLoads([id]), readHistory(id)]);
  if (dialogOf("load")?.load?.id === id) updateDialog("load", load ? { load, history } : { isDeleted: true, history });
}

/** @param {boolean} readOnly */
function detailsView(readOnly) {
  const names = Object.keys(currentForm().values).filter((name) => name.startsWith(detailPrefix));
  return isUpgraded && (names.length > 0 || !readOnly) && h("fieldset", { className: "fields" },
    h("legend", {}, "Your own columns"),
    names.map((name) => loadField(name, { readOnly })),
    !readOnly && h("div", { className: "fields pair" },
      field("new_column", "Another column", { attributes: { list: "known-details" }, placeholder: "Its name" }),
      field("new_text", "Its text"),
      suggestions("known-details", knownNames().details)));
}

/** @param {boolean} readOnly */
function receiptView(readOnly) {
  return h("fieldset", { id: "receipt", className: "fields" },
    h("legend", {}, "Delivery"),
    field("received_by", "Received by", { readOnly }),
    tickField("damaged", "Damaged", { disabled: readOnly }),
    h("div", { className: "pair" }, field("note", "Note", { readOnly })));
}

/** @param {LoadDialog} dialog */
function buttonsView({ load, isDelivering }) {
  function beginDelivery() {
    updateDialog("load", { isDelivering: true, hasReceipt: true });
    focusOn("[name=received_by]");
  }
  const mayDeliver = load && isUpgraded && load.status !== "delivered" && !isDelivering;
  return [
    load && button("Delete", () => attempt(() => deleteLoad(load)), { id: "delete-load", className: "quiet danger" }),
    load?.status === "delivered" && button("Take delivery back", () => attempt(() => reopenLoad(load)), { id: "reopen" }),
    mayDeliver && button("Deliver…", beginDelivery, { id: "deliver-one" }),
    submitButton(isDelivering ? "Save and deliver" : "Save", { id: "save" }),
  ];
}

/** @param {LoadDialog} dialog */
export function loadView(dialog) {
  const { load, isDeleted, hasReceipt, history, tracking } = dialog;
  const readOnly = Boolean(load && !mayChangeLoad(load));
  const tag = isDeleted ? "Deleted" : load && statusOf(load);
  const submit = async () => readOnly || saveLoad(dialog);
  return dialogView({ id: "load-dialog", title: load ? isolate(load.item) : "New load", shape: "side", tag },
    load && !isDeleted && trackingView(load, tracking),
    formView({ id: "load-form", submit, buttons: !readOnly && buttonsView(dialog) },
      hasReceipt && receiptView(readOnly),
      h("div", { className: "fields" }, fields.map(({ name }) => loadField(name, { readOnly, autofocus: name === "item" }))),
      detailsView(readOnly)),
    load && historyView(history));
}
