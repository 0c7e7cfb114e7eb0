// Importing a spreadsheet: a dry run shows how it is read, and is repeated whenever a choice changes.

import { focusOn } from "../../dom.js";
import { readLoads, Refusal } from "../api.js";
import { refreshAfterChange } from "../live.js";
import { closeDialog, openDialog } from "../parts/dialog.js";
import { showProblem, updateForm } from "../parts/form.js";
import { report as reportChange } from "../parts/notice.js";
import { isUpgraded } from "../setup.js";
import { dialogOf, updateDialog } from "../state.js";
import { count, number } from "../text/numbers.js";
import { sentences } from "../text/words.js";
import { findCorrected, readImports } from "./corrected.js";
import { undoImport } from "./list.js";
import { headersOf, recallChoices, rememberChoices } from "./remembered.js";
import { upload, watchTotal } from "./upload.js";

/** @import { Query, Schemas } from "marina-client" */
/** @import { Values } from "../parts/form.js" */
/** @import { Load } from "../state.js" */
/** @import { Sheet } from "./upload.js" */
/** @typedef {Schemas["ManifestReport"]} Report */

/**
 * What the person has said of how to read the file. All else is left to the server.
 * @typedef {object} Choices
 * @property {Values} settings
 * @property {string[]} answers The queries that settle doubts. They overrule the settings.
 * @property {string[]} dropped The other columns that are not to be kept.
 */

/**
 * @typedef {object} ImportDialog
 * @property {"import"} kind
 * @property {Sheet} [file]
 * @property {Choices} choices
 * @property {Choices} [lastTime] Those of the last file with these headers, until they are taken.
 * @property {string} [headers] Those of the first reading.
 * @property {"add" | "update" | number} [mode] A number is the import that it replaces. It is guessed unless it is set.
 * @property {boolean} [isModeChosen]
 * @property {Schemas["Manifest"][]} imports
 * @property {Report} [report]
 * @property {string[]} others The columns that give no field.
 * @property {Load[]} differing
 * @property {boolean} [isReading]
 * @property {{text: string, share?: number}} [progress]
 * @property {boolean} [isUnreadable] Whether the last reading was refused, so that the report is of an earlier one.
 * @property {boolean} [wasCutOff]
 */

const mostBytes = 20 * 2 ** 20;
let latestRun = 0;

/** Reports whether a header cannot name a detail. @param {string} header */
export const isTooLong = (header) => [...header].length > 60;

/** @param {File} [chosen] @param {number} [replaces] The import that it corrects. */
export async function openImport(chosen, replaces) {
  const before = dialogOf("import");
  // One that was opened to correct an import keeps to that, whichever file is tried.
  const mode = replaces ?? (before?.isModeChosen && !before.file ? before.mode : undefined);
  const choices = { settings: {}, answers: [], dropped: [] };
  const turn = ++latestRun;
  openDialog({ kind: "import", choices, mode, isModeChosen: mode !== undefined, imports: [], others: [], differing: [] });
  if (!chosen) return;
  // A browser shows no answer that comes while it is still sending.
  if (chosen.size > mostBytes) return showProblem(new Refusal(413, { Error: "The file has over 20 MB" }));
  updateDialog("import", { isReading: true });
  const [content, imports] = await Promise.all([chosen.arrayBuffer().catch(() => undefined), readImports().catch(() => [])]);
  if (turn !== latestRun) return;
  updateDialog("import", { file: content && { name: chosen.name, content }, imports, isReading: false });
  if (!content) return showProblem(new Refusal(400, { Error: "This is not a file that can be read" }));
  await dryRun();
}

/** @param {Choices} choices @returns {Values} */
const settingsOf = ({ settings, answers }) => Object.assign({}, settings, ...answers.map((query) => Object.fromEntries(new URLSearchParams(query))));

/** Two columns with one header are told apart as "Note (C)". @param {string} name @param {string[]} others */
function asParameter(name, others) {
  const [, header, letter] = name.match(/^(.*) \(([A-Z]+)\)$/) ?? [];
  return letter && others.includes(header) ? `$${letter}` : name;
}

/** @param {ImportDialog} dialog @returns {Query<"POST /manifests">} */
function queryOf({ choices, others, mode }) {
  if (!isUpgraded) return settingsOf(choices);
  const kept = others.filter((name) => !choices.dropped.includes(name) && !isTooLong(name));
  const keep = kept.length === others.length ? "all" : kept.map((name) => asParameter(name, others));
  return { ...settingsOf(choices), keep, update: mode === "update" || undefined, replaces: typeof mode === "number" ? mode : undefined };
}

/** Returns the dialog with what a reading of its file has found. @param {ImportDialog} dialog @param {Sheet} file */
async function read(dialog, file) {
  /** @param {Query<"POST /manifests">} query */
  const tryWith = (query) => upload(file, { ...query, dry_run: true, skip_bad: true });
  const plain = { ...dialog, others: [], mode: dialog.isModeChosen ? dialog.mode : undefined };
  let report = await tryWith(queryOf(plain)).catch((error) => {
    if (!(error instanceof Refusal && error.fields.keep)) throw error;
    return tryWith({ ...queryOf(plain), keep: undefined });
  });
  const others = report.ignored.some(isTooLong) ? report.ignored : (report.details ?? []);
  /** @type {ImportDialog} */
  const next = { ...plain, others };
  if (!plain.mode && isUpgraded && !report.code) {
    next.mode = await findCorrected(report, dialog.imports, (mode) => tryWith(queryOf({ ...next, mode })));
  }
  if (JSON.stringify(queryOf(next)) !== JSON.stringify(queryOf(plain))) report = await tryWith(queryOf(next));
  const differing = await readLoads([...new Set(report.differences.map(({ load }) => load))]);
  return { others, mode: next.mode, report, differing };
}

async function dryRun() {
  const dialog = dialogOf("import");
  if (!dialog?.file) return;
  const turn = ++latestRun;
  updateForm({ problem: "", problems: {} });
  updateDialog("import", { isReading: true, isUnreadable: false, wasCutOff: false, progress: { text: "Reading…" } });
  try {
    const found = await read(dialog, dialog.file);
    if (turn !== latestRun) return;
    const headers = dialog.headers ?? headersOf(found.report);
    updateDialog("import", { ...found, headers, lastTime: dialog.headers ? dialog.lastTime : recallChoices(headers) });
  } catch (error) {
    if (turn !== latestRun) return;
    updateDialog("import", { isUnreadable: true });
    showProblem(error);
  }
  updateDialog("import", { isReading: false, progress: undefined });
}

/** @param {Partial<ImportDialog>} changes */
export async function readWith(changes) {
  updateDialog("import", changes);
  updateForm({ isEdited: true });
  await dryRun();
}

/** The button that was pressed goes away, so the focus moves on. @param {Partial<ImportDialog>} changes */
export async function answerWith(changes) {
  await readWith(changes);
  focusOn("#import", { preventScroll: true });
  focusOn("#doubts button");
}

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
    await refreshAfterChange(dialog.differing.flatMap((load) => load.carrier?.id ?? []));
    // Undoing an import deletes all its loads, which is no way back from a correction.
    const { id } = report;
    const isFresh = id && typeof dialog.mode !== "number" && report.updated === 0 && !dialog.imports.some((known) => known.id === id);
    reportChange(outcomeOf(report), { undo: isFresh ? () => undoImport({ id, file: file.name }) : undefined });
  } catch (error) {
    updateDialog("import", { wasCutOff: true });
    throw error;
  } finally {
    stop();
    updateDialog("import", { progress: undefined });
  }
}
