// Imports a file as its last dry run has shown.

import { refreshAfterChange } from "../live.js";
import { calledPorts, mostRead } from "../loads/names.js";
import { readList } from "../loads/reading.js";
import { closeDialog } from "../parts/dialog.js";
import { report as reportChange } from "../parts/notice.js";
import { updateDialog } from "../state.js";
import { count, number } from "../text/numbers.js";
import { likelyTypos } from "../text/spellings.js";
import { firstOf, isolate, sentences } from "../text/words.js";
import { queryOf } from "./reading.js";
import { rememberChoices } from "./remembered.js";
import { copyReplaced, undoOf } from "./undoing.js";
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

/** No boat calls at a port that is misspelled. @param {Report} report */
async function aboutTypos({ id }) {
  if (!id) return "";
  const { loads } = await readList(new URLSearchParams({ manifest: String(id) }), mostRead);
  const typos = likelyTypos(loads.flatMap((load) => [load.origin, load.destination]), calledPorts());
  const questions = typos.map(({ typed, meant }) => `“${isolate(typed)}” may mean ${isolate(meant)}`);
  return typos.length > 0 ? `Check the ports: ${firstOf(questions)}` : "";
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
    const copy = await copyReplaced(dialog, planned);
    const query = { ...queryOf(dialog), skip_bad: planned.refused > 0, strict: true };
    const report = await upload(file, query, (share) => (share < 1 ? show("Sending…", share) : show("Storing…")));
    if (report.code) return updateDialog("import", { report });
    if (headers) rememberChoices(headers, dialog.choices);
    closeDialog();
    await refreshAfterChange(dialog.named.flatMap((load) => load.carrier?.id ?? []));
    const typos = await aboutTypos(report).catch(() => "");
    const undo = undoOf(dialog, report, copy);
    const noUndo = !undo && planned.updated + planned.removed > 0 && "To go back, import the earlier file again.";
    reportChange(sentences(outcomeOf(report), typos, noUndo), { undo });
  } catch (error) {
    updateDialog("import", { wasCutOff: true });
    throw error;
  } finally {
    stop();
    updateDialog("import", { progress: undefined });
  }
}
