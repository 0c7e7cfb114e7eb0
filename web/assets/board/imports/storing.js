// Imports a file as its last dry run has shown.

import { refreshAfterChange } from "../live.js";
import { closeDialog } from "../parts/dialog.js";
import { report as reportChange } from "../parts/notice.js";
import { updateDialog } from "../state.js";
import { count, number } from "../text/numbers.js";
import { sentences } from "../text/words.js";
import { undoImport } from "./list.js";
import { queryOf } from "./reading.js";
import { rememberChoices } from "./remembered.js";
import { upload, watchTotal } from "./upload.js";

/** @import { ImportDialog, Report } from "./reading.js" */

/** @param {Report} report */
export function effectsOf({ created, updated, removed }) {
  const effects = [{ verb: "change", n: updated }, { verb: "add", n: created }, { verb: "delete", n: removed }];
  return effects.filter(({ n }) => n > 0);
}

/** @param {ImportDialog} dialog */
export function whyNotImport({ file, report, isReading, isUnreadable }) {
  if (!file) return "Choose a file first.";
  if (isReading) return "The file is being read.";
  if (!report || report.code || isUnreadable) return "The file cannot be read as it is set.";
  if (report.doubts.length > 0) return `Answer ${count(report.doubts.length, "question")} first.`;
  return effectsOf(report).length === 0 && "This file would change nothing.";
}

/** @param {Report} report */
function outcomeOf({ created, updated, removed, refused, kept }) {
  return sentences(
    (created > 0 || updated + removed === 0) && `Imported: ${count(created, "load")}.`,
    updated > 0 && `Changed: ${count(updated, "load")}.`,
    removed > 0 && `Deleted: ${count(removed, "load")}.`,
    kept.length > 0 && `Not in the file, but aboard or delivered, and so kept: ${count(kept.length, "load")}.`,
    refused > 0 && `Skipped: ${count(refused, "row")}.`);
}

/** @param {ImportDialog} dialog */
export async function store(dialog) {
  const { file, report: planned, headers } = dialog;
  if (!file || !planned || whyNotImport(dialog)) return;
  /** @param {string} text @param {number} [share] */
  const show = (text, share) => updateDialog("import", { progress: { text, share } });
  const stop = await watchTotal((gained) => {
    if (gained <= planned.created) show(`Stored ${number(gained)} of ${number(planned.created)}…`, gained / planned.created);
  });
  try {
    const query = { ...queryOf(dialog), skip_bad: planned.refused > 0, strict: true };
    const report = await upload(file, query, (share) => (share < 1 ? show("Sending…", share) : show("Storing…")));
    if (report.code) return updateDialog("import", { report });
    if (headers) rememberChoices(headers, dialog.choices);
    closeDialog();
    await refreshAfterChange(dialog.named.flatMap((load) => load.carrier?.id ?? []));
    // Undoing an import deletes all its loads, which is no way back from a correction.
    const { id } = report;
    const isCorrection = typeof dialog.mode === "number" || report.updated > 0;
    const isFresh = id && !isCorrection && !dialog.imports.some((known) => known.id === id);
    reportChange(outcomeOf(report), { undo: isFresh ? () => undoImport({ id, file: file.name }) : undefined });
  } catch (error) {
    updateDialog("import", { wasCutOff: true });
    throw error;
  } finally {
    stop();
    updateDialog("import", { progress: undefined });
  }
}
