// Choosing loads in the table.

import { find, findElement, isOff, onRowClick, setText, switchOff, whileBusy } from "../dom.js";
import { deleted, page, readLoad, readPage, table } from "./loads.js";
import { tell } from "./notice.js";
import { changed, measures, mostSelected, onChange, selection, totalOf } from "./state.js";
import { onNavigation, selectedIDs, setSelectedIDs } from "./view.js";
import { count, explain, labelled, number } from "./words.js";

/** @import { Load } from "./state.js" */

const wholePage = find("#select-page", HTMLInputElement);
const allFound = findElement("#select-all");
const clear = findElement("#select-none");
/** The load that a range begins at. */
let lastClicked = 0;
/** Until they have been read, the URL keeps the ids that it came with. */
let toRestore = selectedIDs().slice(0, mostSelected);

export async function restoreSelection() {
  const ids = toRestore;
  const reads = await Promise.allSettled(ids.map((id) => table.shown.get(id) ?? readLoad(id)));
  if (toRestore !== ids) return; // The person has chosen otherwise meanwhile.
  for (const read of reads) {
    if (read.status === "fulfilled" && read.value) selection.set(read.value.id, read.value);
  }
  toRestore = ids.filter((_, i) => reads[i].status === "rejected");
  if (toRestore.length > 0) {
    tell(`Missing from the selection: ${count(toRestore.length, "load")}. Reload to try again.`, { failed: true });
  }
  changed();
}

/** Returns those that the filters still find. The others are only waiting to leave the table. @param {Load[]} loads */
const stillFound = (loads) => loads.filter((load) => page.loads.some(({ id }) => id === load.id));

/** @param {Load[]} loads @param {boolean} isWanted */
function select(loads, isWanted) {
  toRestore = [];
  const existing = loads.filter(({ id }) => !deleted.has(id));
  if (isWanted && new Set([...selection.keys(), ...existing.map(({ id }) => id)]).size > mostSelected) {
    tell(`At most ${number(mostSelected)} loads can be selected.`, { failed: true });
  } else {
    for (const load of existing) {
      if (isWanted) selection.set(load.id, load);
      else selection.delete(load.id);
    }
  }
  changed();
}

function summary() {
  const loads = [...selection.values()];
  if (loads.length === 0) return "No load is selected";
  const unseen = loads.filter(({ id }) => !table.shown.has(id)).length;
  const totals = measures
    .filter((measure) => totalOf(loads, measure))
    .map((measure) => labelled(totalOf(loads, measure), measure));
  return [`${number(loads.length)} selected${unseen ? ` (${number(unseen)} not shown)` : ""}`, ...totals].join(" · ");
}

onChange(() => {
  setSelectedIDs([...new Set([...toRestore, ...selection.keys()])]);
  const rows = stillFound([...table.shown.values()]);
  const ticked = rows.filter(({ id }) => selection.has(id)).length;
  wholePage.checked = ticked > 0 && ticked === rows.length;
  wholePage.indeterminate = ticked > 0 && !wholePage.checked;
  setText(findElement("#selected"), summary());
  switchOff(allFound, page.total === 0 || page.total > mostSelected || page.capped);
  setText(allFound, isOff(allFound) ? "Select all" : `Select all ${number(page.total)}`);
  switchOff(clear, selection.size === 0);
});

onRowClick(table.list, "input", (id, event) => {
  const loads = [...table.shown.values()];
  const here = loads.findIndex((load) => load.id === id);
  const there = event.shiftKey ? loads.findIndex((load) => load.id === lastClicked) : -1;
  const range = there < 0 ? [loads[here]] : stillFound(loads.slice(Math.min(here, there), Math.max(here, there) + 1));
  lastClicked = id;
  select(range, !selection.has(id));
});
onNavigation((isLink) => {
  if (!isLink) return;
  selection.clear();
  toRestore = selectedIDs().slice(0, mostSelected);
  whileBusy(findElement("#actions"), restoreSelection);
});
wholePage.addEventListener("change", () => {
  const rows = [...table.shown.values()];
  select(wholePage.checked ? stillFound(rows) : rows, wholePage.checked);
});
clear.addEventListener("click", () => select([...selection.values()], false));
allFound.addEventListener("click", () =>
  whileBusy(findElement("#actions"), async () => {
    if (isOff(allFound)) return page.total > 0 ? tell(`Narrow the search to ${number(mostSelected)} loads first.`) : undefined;
    try {
      select((await readPage("", mostSelected + 1)).loads, true);
    } catch (error) {
      tell(explain(error), { failed: true });
    }
  }),
);
