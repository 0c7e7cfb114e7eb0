import { find, findElement } from "../dom.js";
import { refreshAfterChange } from "./live.js";
import { tell } from "./notice.js";

/** @param {string} selector */
export function dialogAt(selector) {
  const dialog = find(selector, HTMLDialogElement);
  for (const button of dialog.querySelectorAll(".close")) button.addEventListener("click", () => dialog.close());
  dialog.addEventListener("close", () => {
    // The browser gives the focus back to what opened it, unless that has gone.
    const isLost = document.activeElement === document.body || dialog.contains(document.activeElement);
    if (isLost && !dialog.open) findElement("#loads h1").focus({ preventScroll: true });
  });
  return dialog;
}

/** Closes a dialog whose change has been made, and shows the change. @param {HTMLDialogElement} dialog @param {string} message */
export async function finish(dialog, message) {
  dialog.close();
  await refreshAfterChange();
  tell(message);
}

const confirmation = dialogAt("#confirm");

/** @param {string} question @param {string} verb @returns {Promise<boolean>} */
export function confirmed(question, verb) {
  findElement("#question").textContent = question;
  findElement("[value=yes]", confirmation).textContent = verb;
  confirmation.returnValue = "";
  confirmation.showModal();
  return new Promise((resolve) => {
    confirmation.addEventListener("close", () => resolve(confirmation.returnValue === "yes"), { once: true });
  });
}
