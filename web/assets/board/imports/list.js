// The list of imports, from which one is looked at, corrected or undone.

import { call, cursorOf } from "../../api.js";
import { h } from "../../draw.js";
import { filterOnlyBy } from "../loads/filters.js";
import { button } from "../parts/controls.js";
import { closeDialog, dialogView, openIfFree } from "../parts/dialog.js";
import { attempt, problemView } from "../parts/form.js";
import { work } from "../parts/notice.js";
import { isReadOnly } from "../setup.js";
import { updateDialog } from "../state.js";
import { time } from "../text/days.js";
import { count, number } from "../text/numbers.js";
import { isolate } from "../text/words.js";
import { openImport } from "./reading.js";
import { fileOf, undoImport } from "./undoing.js";

/** @import { Schemas } from "marina-client" */
/** @typedef {Schemas["Manifest"]} Import */
/** @typedef {{kind: "imports", imports: Import[], next?: string}} ImportsDialog */

/** @param {string} [cursor] */
async function readPage(cursor) {
  const page = await call("GET /manifests", { query: { cursor } });
  return { imports: page.manifests, next: cursorOf(page.next) };
}

export const openImports = () => work(async () => openIfFree({ kind: "imports", ...(await readPage()) }));

/** @param {ImportsDialog} dialog */
async function showOlder({ imports, next }) {
  const older = await readPage(next);
  updateDialog("imports", { imports: [...imports, ...older.imports], next: older.next });
}

/** @param {Import} known */
function importView(known) {
  const { id, created, updated, removed, refused, replaced_by } = known;
  const counts = Object.entries({ new: created, changed: updated, deleted: removed, skipped: refused }).filter(([, n]) => n > 0);
  const undo = () => attempt(() => undoImport(known));
  function showLoads() {
    closeDialog();
    filterOnlyBy({ manifest: String(id) });
  }
  return h("li", { key: id },
    h("strong", {}, fileOf(known), " ", h("span", { className: "tag" }, Boolean(replaced_by) && "replaced")),
    h("span", {}, [count(known.rows, "row"), ...counts.map(([what, n]) => `${number(n)} ${what}`)].join(" · ")),
    h("span", { className: "muted" }, time(known.created_at), known.actor && ` · ${isolate(known.actor)}`),
    h("div", { className: "tools" },
      button("Show its loads", showLoads, { className: "show quiet" }),
      !isReadOnly && !replaced_by && [
        button("Correct with a file", () => openImport(undefined, id), { className: "correct quiet" }),
        button("Undo", undo, { className: "undo quiet danger" }),
      ]));
}

/** @param {ImportsDialog} dialog */
export function importsView(dialog) {
  return dialogView({ id: "imports", title: "Past imports", shape: "side" },
    h("ul", { className: "entries" }, dialog.imports.map(importView)),
    dialog.imports.length === 0 && h("p", { className: "empty muted" }, "Nothing has been imported yet."),
    dialog.next && button("Show older ones", () => attempt(() => showOlder(dialog))),
    h("div", { className: "foot" }, problemView()));
}
