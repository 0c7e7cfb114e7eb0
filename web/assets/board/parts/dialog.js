// One dialog is open at a time, with its form. What has been typed in it is never discarded unasked.

import { h } from "../../draw.js";
import { setView, viewed } from "../address.js";
import { state, update } from "../state.js";
import { busy, button } from "./controls.js";
import { hasEdits, newForm } from "./form.js";
import { ask, closingBy } from "./question.js";

/** @import { Dialog } from "../state.js" */
/** @import { Child } from "../../draw.js" */
/** @import { Values } from "./form.js" */

/** @param {Dialog} dialog @param {Values} values What its fields begin with. */
export function openDialog(dialog, values = {}) {
  update({ dialog, form: newForm(values), menu: undefined });
}

/**
 * Opens one for which an answer had to be awaited, unless the person has opened another meanwhile.
 * @param {Dialog} dialog @param {Values} [values]
 */
export function openIfFree(dialog, values) {
  if (!state.dialog) openDialog(dialog, values);
}

export function closeDialog() {
  update({ dialog: undefined, form: undefined });
  if (viewed("load")) setView({ load: "" });
}

/** Reports whether the dialog has been closed. */
export async function leaveDialog() {
  if (state.form?.isBusy) return false;
  if (hasEdits() && !(await ask("Discard what you have entered?", ["Discard"], "Keep editing"))) return false;
  closeDialog();
  return true;
}

/**
 * @param {{id: string, title: string, shape: "side" | "wide", tag?: string, isBusy?: boolean}} options
 * @param {...Child} children
 */
export function dialogView({ id, title, shape, tag, isBusy = false }, ...children) {
  const attributes = { "aria-labelledby": "dialog-title" };
  const ariaBusy = busy(isBusy || Boolean(state.form?.isBusy));
  return h("dialog", { key: id, id, className: `card ${shape}`, attributes, ariaBusy, ...closingBy(leaveDialog) },
    button("✕", leaveDialog, { className: "close quiet", ariaLabel: "Close" }),
    h("div", { className: "heading" },
      h("h2", { id: "dialog-title", tabIndex: -1 }, title),
      h("span", { className: "tag" }, tag)),
    children);
}
