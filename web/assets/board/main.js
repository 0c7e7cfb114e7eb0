// The dispatcher's board. Each module works one part of templates/board.html.

import { findElement } from "../dom.js";
import { role } from "../session.js";
import { refreshBoats } from "./boats.js";
import { dialogAt } from "./dialogs.js";
import { showFilters } from "./filters.js";
import { follow } from "./live.js";
import { openLoad } from "./load-dialog.js";
import { showLoads } from "./loads.js";
import { isReadOnly } from "./state.js";
import { onNavigation, viewed } from "./view.js";

// The second click of a double click must not act again, or on whatever the first has uncovered.
addEventListener("click", (event) => {
  const isRepeat = event.detail > 1 && event.target instanceof Element && event.target.closest("button:not(.pager *)");
  if (!isRepeat) return;
  event.preventDefault();
  event.stopPropagation();
}, { capture: true });

const account = dialogAt("#account");
findElement("#open-account").addEventListener("click", () => account.showModal());

onNavigation(() => {
  showFilters();
  showLoads();
});

// The page has these parts only for those who may use them.
const selection = isReadOnly ? undefined : await import("./selection.js");
if (!isReadOnly) await Promise.all([import("./actions.js"), import("./boat-dialog.js"), import("./manifest.js")]);
if (role === "admin") await import("./webhooks.js");

showFilters();
follow(async () => {
  const [loads, boats] = [showLoads(), refreshBoats(true)];
  await Promise.allSettled([loads, boats]);
  await selection?.restoreSelection();
  findElement("#board").removeAttribute("aria-busy");
  if (viewed("load")) await openLoad(Number(viewed("load")));
  await boats;
});
