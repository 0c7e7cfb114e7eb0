// The notice says what was done, or why not. It lies over the page, so that it moves nothing.

import { findElement, whileBusy } from "../dom.js";

const notice = findElement("#notice");
const undoButton = findElement("#undo");
/** @type {(() => Promise<void>) | undefined} */
let undo;

/** @param {string} text @param {{failed?: boolean, undo?: () => Promise<void>}} options */
export function tell(text, options = {}) {
  undo = options.undo;
  if (!undo && document.activeElement === undoButton) findElement("#dismiss").focus();
  undoButton.hidden = !undo;
  findElement("p", notice).textContent = text;
  notice.classList.toggle("failed", options.failed ?? false);
  notice.classList.toggle("offscreen", !text);
  findElement("#dismiss").hidden = !text;
}

undoButton.addEventListener("click", () => whileBusy(findElement("#actions"), async () => undo?.()));
findElement("#dismiss").addEventListener("click", () => {
  findElement("#loads h1").focus({ preventScroll: true });
  tell("");
});
