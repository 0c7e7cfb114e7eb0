// The dispatcher's board. state.js has all that it shows, page.js says how that looks, and ../draw.js draws it.

import { find, findElement } from "../dom.js";
import { draw } from "../draw.js";
import { selectedInLink, setView, viewed, writeSelection } from "./address.js";
import { readAllBoats } from "./boats/reading.js";
import { openImport } from "./imports/reading.js";
import { follow } from "./live.js";
import { recallColumns } from "./loads/columns.js";
import { showLoad } from "./loads/load-dialog.js";
import { showLoads } from "./loads/reading.js";
import { restoreSelection } from "./loads/selection.js";
import { page } from "./page.js";
import { leaveDialog } from "./parts/dialog.js";
import { hasEdits } from "./parts/form.js";
import { noteTabStop } from "./parts/list.js";
import { leaveMenu } from "./parts/menu.js";
import { isReadOnly } from "./setup.js";
import { dialogOf, drawWith, state, update } from "./state.js";
import { openWebhooks } from "./webhooks.js";

/** The second click of a double click must not act again, or on whatever the first has uncovered. @param {MouseEvent} event */
function dropRepeatedClick(event) {
  const isRepeat = event.detail > 1 && event.target instanceof Element && event.target.closest("button:not(.pager *, th *)");
  if (!isRepeat) return;
  event.preventDefault();
  event.stopPropagation();
}

/** @param {KeyboardEvent} event */
function goToSearch(event) {
  const isTyping = event.target instanceof Element && event.target.matches("input:not([type=checkbox]), select, dialog *");
  if (event.key !== "/" || isTyping) return;
  event.preventDefault();
  update({ pane: "loads" });
  find("[name=q]", HTMLInputElement).select();
}

/** A file that the board did not take would replace the page. @param {DragEvent} event */
async function takeFile(event) {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  const file = event.dataTransfer.files[0];
  if (event.type !== "drop" || isReadOnly || state.form?.isBusy || state.question) return;
  if (!state.dialog || dialogOf("import") || (await leaveDialog())) await openImport(file);
}

/** Follows Back, Forward, and a link that differs only in its selection. */
async function navigate() {
  const isLink = history.state === null;
  const restored = isLink && restoreSelection();
  // Back changes what is shown, and neither the selection nor the boat that it is to board.
  setView({ boat: viewed("boat") });
  update({ sum: undefined, typedSearch: undefined });
  await restored;
  showLoads();
  const [wanted, open] = [viewed("load"), String(dialogOf("load")?.load?.id ?? "")];
  if (wanted === open) return;
  if (state.dialog && !(await leaveDialog())) setView({ load: open }, { isStep: true });
  else if (wanted) await showLoad(Number(wanted));
}

addEventListener("click", dropRepeatedClick, { capture: true });
addEventListener("pointerdown", leaveMenu);
addEventListener("focusin", leaveMenu);
addEventListener("focusin", noteTabStop);
addEventListener("keydown", goToSearch);
addEventListener("dragover", takeFile);
addEventListener("drop", takeFile);
addEventListener("popstate", navigate);
addEventListener("beforeunload", (event) => hasEdits() && event.preventDefault());
findElement("#open-account").addEventListener("click", () => find("#account", HTMLDialogElement).showModal());
document.getElementById("open-webhooks")?.addEventListener("click", openWebhooks);

update({ unread: selectedInLink() });
recallColumns();
drawWith(() => {
  draw(findElement("#drawn"), page());
  writeSelection();
});
setView({}); // This also marks the entry of the history as the board's own.

follow(async () => {
  const boats = readAllBoats();
  const loads = restoreSelection().then(showLoads);
  await Promise.allSettled([loads, boats]);
  findElement("#board").removeAttribute("aria-busy");
  if (viewed("load") && !state.dialog) await showLoad(Number(viewed("load")));
  await boats;
});
