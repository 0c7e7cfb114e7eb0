// Importing a spreadsheet: a dry run shows how it is read, and is repeated whenever a choice changes.

import { readLoads, Refusal } from "../../api.js";
import { focusOn } from "../../dom.js";
import { openDialog } from "../parts/dialog.js";
import { showProblem, updateForm } from "../parts/form.js";
import { isUpgraded } from "../setup.js";
import { dialogOf, updateDialog } from "../state.js";
import { findCorrected, readImports } from "./corrected.js";
import { headersOf, recallChoices } from "./remembered.js";
import { upload } from "./upload.js";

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
 * @property {number} [corrects] The import that it was opened for.
 * @property {Schemas["Manifest"][]} imports
 * @property {Report} [report]
 * @property {string[]} others The columns that give no field.
 * @property {Load[]} named The loads that the report would change or delete.
 * @property {boolean} [isReading]
 * @property {{text: string, share?: number}} [progress]
 * @property {boolean} [isUnreadable] Whether the last reading was refused, so that the report is of an earlier one.
 * @property {boolean} [wasCutOff]
 */

const mostBytes = 20 * 2 ** 20;
/** A report lists no more. */
export const mostDifferences = 1000;
let latestRun = 0;

/** Reports whether a header cannot name a detail. @param {string} header */
export const isTooLong = (header) => [...header].length > 60;

/** @param {File} [chosen] @param {number} [replaces] The import that it corrects. */
export async function openImport(chosen, replaces) {
  const before = dialogOf("import");
  // One that was opened to correct an import keeps to that, whichever file is tried.
  const corrects = replaces ?? before?.corrects;
  const choices = { settings: {}, answers: [], dropped: [] };
  const turn = ++latestRun;
  openDialog({
    kind: "import", choices, corrects, mode: corrects, isModeChosen: Boolean(corrects), imports: [], others: [], named: [],
  });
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
function settingsOf({ settings, answers }) {
  return { ...settings, ...Object.fromEntries(new URLSearchParams(answers.join("&"))) };
}

/** Two columns with one header are told apart as "Note (C)". @param {string} name @param {string[]} others */
function asParameter(name, others) {
  const [, header, letter] = name.match(/^(.*) \(([A-Z]+)\)$/) ?? [];
  return letter && others.includes(header) ? `$${letter}` : name;
}

/** @param {ImportDialog} dialog @returns {Query<"POST /manifests">} */
export function queryOf({ choices, others, mode }) {
  if (!isUpgraded) return settingsOf(choices);
  const kept = others.filter((name) => !choices.dropped.includes(name) && !isTooLong(name));
  const keep = kept.length === others.length ? "all" : kept.map((name) => asParameter(name, others));
  const replaces = typeof mode === "number" ? mode : undefined;
  return { ...settingsOf(choices), keep, replaces, update: mode === "update" || undefined };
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
  const named = await readLoads([...new Set([...report.differences.map(({ load }) => load), ...(report.lacking ?? [])])]);
  return { others, mode: next.mode, report, named };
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
