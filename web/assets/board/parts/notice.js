// The notice says what was done, or why not. It lies over the page, so that it moves nothing.

import { focusOn } from "../../dom.js";
import { h } from "../../draw.js";
import { state, update } from "../state.js";
import { explain } from "../text/words.js";
import { button, classes } from "./controls.js";

export const stillWorking = "What you pressed before is still under way. Try again when it is done.";

/** Says something, and leaves the last change there to be undone. @param {string} text */
export function tell(text, { failed = false } = {}) {
  update({ notice: { text, failed } });
}

/**
 * Says what a move or a change of many loads has done. It takes the place of the one before.
 * @param {string} text @param {{failed?: boolean, undo?: () => Promise<void>}} options
 */
export function report(text, { failed, undo }) {
  const wasOnUndo = document.activeElement?.id === "undo";
  update(undo ? { notice: undefined, lastChange: { text, failed, undo } } : { notice: { text, failed }, lastChange: undefined });
  if (wasOnUndo && !undo) focusOn("#dismiss");
}

/**
 * Does one thing at a time for the buttons outside the dialogs, and says why if it fails.
 * @param {() => Promise<unknown>} action
 */
export async function work(action) {
  if (state.isWorking) return tell(stillWorking, { failed: true });
  update({ isWorking: true });
  try {
    await action();
  } catch (error) {
    tell(explain(error), { failed: true });
  }
  update({ isWorking: false });
}

export function noticeView() {
  const { notice, lastChange } = state;
  const latest = notice ?? lastChange;
  const dismiss = () => update({ notice: undefined, lastChange: undefined });
  const className = classes(!latest && "offscreen", latest?.failed && "failed");
  return h("section", { id: "notice", ariaLabel: "Notice", className },
    h("div", { role: "status" },
      notice && h("p", {}, notice.text),
      lastChange && h("div", { className: classes("line", notice && "earlier") },
        h("p", {}, notice && "Earlier: ", lastChange.text),
        button(notice ? "Undo that" : "Undo", () => work(lastChange.undo), { id: "undo" }))),
    latest && button("✕", dismiss, { id: "dismiss", className: "quiet", ariaLabel: "Dismiss" }));
}
