// The ways back from an import. Changed values are put back, added loads are deleted, and deleted ones are imported again.

import { call, fail, longTimeout, send } from "../../api.js";
import { refreshAfterChange } from "../live.js";
import { closeDialog } from "../parts/dialog.js";
import { report } from "../parts/notice.js";
import { ask } from "../parts/question.js";
import { dialogOf } from "../state.js";
import { count } from "../text/numbers.js";
import { isolate, sentences } from "../text/words.js";
import { putBack } from "./putting-back.js";
import { mostDifferences, openImport } from "./reading.js";

/** @import { ImportDialog, Report } from "./reading.js" */
/** @typedef {{id: number, file?: string, replaces?: number, updated?: number}} Import */

/** A larger import is not copied before it is replaced. */
const mostCopied = 20_000;

/** @param {{file?: string}} known */
export const fileOf = ({ file }) => (file ? isolate(file) : "a file with no name");

/** @param {number[]} kept */
const aboutKept = (kept) => kept.length > 0 && `Aboard or delivered, and so kept: ${count(kept.length, "load")}.`;

/** Deletes an import's loads, after asking. @param {Import} known @param {string} [first] What has been undone already. */
export async function undoImport(known, first) {
  const { id, replaces, updated = 0 } = known;
  const planned = await call("DELETE /manifests/{manifest_id}", { id, query: { dry_run: true }, timeout: longTimeout });
  const doomed = count(planned.removed, "waiting load");
  const staysChanged = !replaces && updated > 0 && `It also changed ${count(updated, "load")}, and that is not undone.`;
  const question = replaces
    ? `${fileOf(known)} has replaced an earlier file. Go back to that one, or delete all ${doomed}, also those that it had?`
    : `Undo the import of ${fileOf(known)}? That deletes ${doomed}.`;
  const [goBack, deleteAll] = ["Choose the earlier file", `Delete ${count(planned.removed, "load")}`];
  const answers = replaces ? [goBack, deleteAll] : [deleteAll];
  const answer = await ask(sentences(question, aboutKept(planned.kept), staysChanged), answers);
  if (answer === goBack) await openImport(undefined, id);
  if (answer !== deleteAll) return;

  const { removed, kept } = await call("DELETE /manifests/{manifest_id}", { id, timeout: longTimeout });
  if (dialogOf("imports")) closeDialog();
  await refreshAfterChange();
  report(sentences(first, `Deleted: ${count(removed, "load")} of ${fileOf(known)}.`, aboutKept(kept), staysChanged), {});
}

/** Reports whether putting back its differences undoes all that an import has changed. @param {Report} stored */
const listsAllChanges = ({ updated, differences }) => updated === 0 || differences.length < mostDifferences;

/**
 * Copies the loads that are about to be replaced, as a file, if an undo would need that.
 * @param {ImportDialog} dialog @param {Report} planned
 */
export async function copyReplaced({ mode: id }, planned) {
  if (typeof id !== "number" || (planned.created + planned.removed === 0 && listsAllChanges(planned))) return undefined;
  const { rows, file = "The file" } = await call("GET /manifests/{manifest_id}", { id });
  if (rows > mostCopied) return undefined;
  const response = await send("GET /loads", { query: { manifest: id, format: "csv" }, timeout: longTimeout });
  return new File([await response.blob().catch(fail)], `${file}, as it was`);
}

/**
 * Returns the undo of what has just been stored, or nothing if that could not be whole.
 * @param {ImportDialog} dialog @param {Report} stored @param {File} [copy]
 */
export function undoOf({ mode, imports, file, wasCutOff }, stored, copy) {
  const { id, created, updated, removed, differences } = stored;
  // After a try that was cut off, the report has only the rest of what the file did.
  if (id === undefined || (wasCutOff && mode !== "add")) return undefined;
  // The loads of a file that was imported before are not all from this time.
  const canDelete = typeof mode !== "number" && created > 0 && !imports.some((known) => known.id === id);
  if (!copy && (!listsAllChanges(stored) || (created + removed > 0 && !canDelete) || created + updated === 0)) return undefined;

  return async () => {
    const changes = updated > 0 ? await putBack(differences) : undefined;
    if (changes) report(changes.said, { failed: changes.failed });
    if (copy) await openImport(copy, id);
    else if (canDelete) await undoImport({ id, file: file?.name }, changes?.said);
  };
}
