// Shows how a file is read, and what importing it would do.

import { focusOn } from "../../dom.js";
import { h } from "../../draw.js";
import { allColumns, labelOf, valueIn, written } from "../loads/columns.js";
import { button, classes, select } from "../parts/controls.js";
import { dialogView } from "../parts/dialog.js";
import { attempt, currentForm, problemView } from "../parts/form.js";
import { fields, isUpgraded } from "../setup.js";
import { time } from "../text/days.js";
import { amount, amountsOf, count, number, sumOf } from "../text/numbers.js";
import { capital, isolate, listed, nameOf, sentences } from "../text/words.js";
import { doubtsView } from "./doubts.js";
import { mostDifferences, openImport, readWith } from "./reading.js";
import { othersView, settingsView, withOurSettings } from "./settings.js";
import { effectsOf, store, whyNotImport } from "./storing.js";

/** @import { Choice } from "../parts/controls.js" */
/** @import { Child } from "../../draw.js" */
/** @import { Load } from "../state.js" */
/** @import { ImportDialog, Report } from "./reading.js" */

/** @param {string} id @param {string} title @param {string[]} headings @param {Child[]} rows */
function tableView(id, title, headings, rows) {
  return rows.length > 0 && h("div", { key: id },
    h("h3", {}, title),
    h("div", { id, className: "sheet", tabIndex: 0, role: "group", ariaLabel: title },
      h("table", {}, h("thead", {}, h("tr", {}, headings.map((text) => h("th", {}, text)))), h("tbody", {}, rows))));
}

/** @param {string[]} texts */
const rowView = (texts) => h("tr", {}, texts.map((text) => h("td", {}, text)));

/** @param {{sheet?: string, row: number}} place */
const placeOf = ({ sheet, row }) => sentences(sheet && isolate(sheet), String(row));

/** @param {Report} report */
function sampleView({ sample, details = [] }) {
  const loads = /** @type {(Load & Report["sample"][number])[]} */ (sample);
  const isRead = (/** @type {string} */ name) => name.startsWith("detail.") || fields.some((field) => field.name === name);
  const columns = allColumns(details).filter(({ name, text }) => isRead(name) && loads.some(text));
  const rows = loads.map((load) =>
    h("tr", {}, h("td", {}, placeOf(load)), columns.map(({ shape, text }) => h("td", { className: shape }, text(load)))));
  return tableView("sample", "The first rows, as they are read", ["Row", ...columns.map(({ heading }) => heading)], rows);
}

/** The API names loads and imports by their ids, which the board never shows. @param {string} message */
function withoutIDs(message) {
  return message
    .replace(/^(this file was imported before, on [\d-]+), as \d+/, "$1")
    .replace(/, which \d+ has replaced$/, ", and has been replaced since")
    .replace(/\b(its|the) load \d+ /, "$1 load ");
}

/** @param {Report} report */
function problemsView({ problems }) {
  const rows = problems.map((problem) =>
    rowView([placeOf(problem), isolate(problem.column ?? ""), withOurSettings(withoutIDs(problem.message))]));
  return tableView("problems", "Problems", ["Row", "Column", "Problem"], rows);
}

/** @param {Load} load */
const withStatus = (load) => nameOf(load) + (load.status === "waiting" ? "" : `, ${load.status}`);

/** @param {ImportDialog} dialog @param {Report} report */
function differencesView({ named, mode = "add" }, { differences, added = [], lacking = [], created, removed }) {
  /** @param {{weight?: number, volume?: number}} load */
  const size = (load) => amountsOf(sumOf([load])).join(" · ");
  const deletions = named
    .filter(({ id }) => lacking.includes(id))
    .map((load) => rowView(["", nameOf(load), "Deleted", size(load), "not there"]));
  const changes = differences.map((difference) => {
    const { load, field, stored, read } = difference;
    const known = named.find(({ id }) => id === load);
    const [here, there] = [stored, read].map((value) => isolate(written(field, value)) || "none");
    return rowView([placeOf(difference), known ? withStatus(known) : "", labelOf(field), here, there]);
  });
  const additions = added.map((row) => rowView([placeOf(row), nameOf(row), "Added", "not here", size(row)]));
  const title = mode === "add" ? "How it differs from what is here. Only new loads are added" : "What would change";
  const isCut = differences.length >= mostDifferences || removed > lacking.length || (added.length > 0 && created > added.length);
  const headings = ["Row", "Load", "What", "Here", "In the file"];
  const rows = [...deletions, ...changes, ...additions];
  return tableView("differences", isCut ? `${title}. Not all is listed` : title, headings, rows);
}

/** @param {"update" | number} mode @param {boolean} canReplace */
function aboutGuess(mode, canReplace) {
  if (mode !== "update") return "That is a guess, because it has most of that file's loads.";
  return sentences(
    "That is a guess, because it differs from loads that are here, and is not clearly the whole of an earlier file.",
    canReplace && "If it is, choose which one it replaces.");
}

/** @param {ImportDialog} dialog @param {Report} report */
function modeView({ mode = "add", imports, isModeChosen }, { removed, kept, differences }) {
  /** @type {Choice[]} */
  const choices = [["add", "has new loads: change none that is here"], ["update", "has new or corrected lines: delete nothing"]];
  for (const { id, file = "the file", created_at } of imports) {
    choices.push([String(id), `replaces ${file} of ${time(created_at)}`]);
  }
  if (!choices.some(([value]) => value === String(mode))) choices.push([String(mode), "replaces the import that you chose"]);
  /** @param {string} chosen */
  function choose(chosen) {
    readWith({ mode: chosen === "add" || chosen === "update" ? chosen : Number(chosen), isModeChosen: true });
  }
  const matters = isUpgraded && (imports.length > 0 || differences.length > 0 || isModeChosen);
  return matters && h("div", { className: classes("mode", mode !== "add" && "asking") },
    h("label", {}, "This file", select(choices, String(mode), choose, { id: "mode" })),
    !isModeChosen && mode !== "add" && h("p", { id: "guess" }, aboutGuess(mode, imports.length > 0)),
    mode !== "add" && h("p", {}, "The file wins, also where someone has changed or deleted a load by hand."),
    removed > 0 && h("p", { className: "warned" }, `It lacks ${count(removed, "load")} of that import, which would be deleted.`),
    kept.length > 0 && h("p", {}, `It lacks ${count(kept.length, "load")} aboard or delivered, which would stay.`));
}

/** @param {Report} report */
function totalsView({ totals: { weight, volume, stated_weight }, refused }) {
  const skipped = refused > 0 && `That leaves out ${count(refused, "row")} with a problem.`;
  const verdict = stated_weight ? `The file's own total is ${amount(stated_weight, "weight")}.` : "The file states no total.";
  return h("p", { id: "totals" },
    weight > 0 && [h("strong", {}, `The rows weigh ${amount(weight, "weight")}.`), ` ${sentences(skipped, verdict)} `],
    volume > 0 && `Their volume is ${amount(volume, "volume")}.`);
}

/**
 * A plan needs these, and a header that is not understood would make them a column of the tenant's own.
 * @param {Report} report
 */
function missingView({ sample, details = [], ignored }) {
  const missing = ["destination", "delivery_date"].filter((name) => sample.every((row) => !valueIn(row, name)));
  const choose = () => focusOn(`[name='column.${missing[0]}']`);
  return missing.length > 0 && sample.length > 0 && details.length + ignored.length > 0 && h("p", { id: "missing" },
    `No column was taken for the ${missing.map((name) => labelOf(name).toLowerCase()).join(" or the ")}. `,
    button("Choose one", choose, { className: "quiet" }));
}

/** @param {ImportDialog} dialog @param {Report} report */
function notesView({ others }, report) {
  const notes = (report.notes ?? []).map((note) => `${capital(withOurSettings(withoutIDs(note)))}.`);
  const matching = "A row is here already if a load came from it, or has its reference and its item or amounts.";
  if (report.existing > 0) notes.push(matching);
  const lost = report.ignored.filter((header) => !others.includes(header));
  if (lost.length > 0) notes.push(`Not imported: ${lost.map(isolate).join(", ")}.`);
  return h("ul", { id: "notes", className: "muted" }, notes.map((note) => h("li", {}, note)));
}

/** @param {ImportDialog} dialog */
function outcomeOf({ report, progress, isUnreadable, wasCutOff }) {
  if (progress) return progress.text;
  if (wasCutOff) return "The import did not finish. Importing again creates nothing twice.";
  if (!report) return "";
  if (report.code || isUnreadable) return "The file cannot be read as it is set.";
  const [created, existing, refused] = [report.created, report.existing, report.refused].map(number);
  const open = report.doubts.length > 0 && `Answer ${count(report.doubts.length, "question")} first.`;
  return sentences(`${count(report.rows, "row")}: ${created} new, ${existing} here already, ${refused} with problems.`, open);
}

/** Such as "Change 8 and add 1 load, and skip 2 rows". @param {Report} report */
function actionOf(report) {
  const effects = effectsOf(report);
  const parts = effects.map(({ verb, n }, i) => `${verb} ${i === effects.length - 1 ? count(n, "load") : number(n)}`);
  const action = report.updated + report.removed > 0 ? capital(listed(parts)) : `Import ${count(report.created, "load")}`;
  return report.refused > 0 ? `${action}, and skip ${count(report.refused, "row")}` : action;
}

/** @param {ImportDialog} dialog */
function footView(dialog) {
  const { report, progress } = dialog;
  const whyNot = whyNotImport(dialog);
  const attributes = { "aria-labelledby": "outcome", value: progress?.share?.toString() };
  return h("div", { className: "foot" },
    problemView(),
    progress && h("progress", { attributes }),
    h("div", { className: "buttons" },
      h("p", { id: "outcome", role: "status" }, outcomeOf(dialog)),
      button(report && !whyNot ? actionOf(report) : "Import", () => attempt(() => store(dialog)), {
        id: "import", className: "primary", whyNot,
      })));
}

/** @param {Event} event */
function takeChosen(event) {
  const picker = /** @type {HTMLInputElement} */ (event.target);
  const file = picker.files?.[0];
  picker.value = ""; // so that a file can be mended and chosen again
  if (file && !currentForm().isBusy) openImport(file);
}

/** @param {ImportDialog} dialog */
export function importView(dialog) {
  const { file, report, isReading, corrects } = dialog;
  const title = corrects && !file ? "Choose the corrected file" : "Import a packing list";
  return dialogView({ id: "manifest", title, shape: "wide", isBusy: isReading },
    h("label", { className: "drop" },
      h("strong", { id: "file-name" }, file && isolate(file.name)),
      h("span", {}, "Drop a CSV, TSV or XLSX file anywhere, or ", h("u", {}, "choose one")),
      h("input", { type: "file", id: "file", className: "offscreen", autofocus: true, onchange: takeChosen })),
    report && h("div", { id: "reading", inert: currentForm().isBusy },
      totalsView(report),
      doubtsView(dialog, report),
      modeView(dialog, report),
      differencesView(dialog, report),
      problemsView(report),
      missingView(report),
      sampleView(report),
      othersView(dialog),
      notesView(dialog, report),
      settingsView(dialog, report)),
    footView(dialog));
}
