// Importing a spreadsheet: a dry run shows how it is read, and is repeated whenever a choice changes.

import { create, find, findElement, isOff, switchOff } from "../dom.js";
import { Refusal } from "./api.js";
import { dialogAt, finish } from "./dialogs.js";
import { showAnswers, showDoubts } from "./doubts.js";
import { clearProblems, fieldsOf, labelOf, onSubmit, showProblem } from "./forms.js";
import { upload, watchTotal } from "./upload.js";
import { amount, capital, count, isolate, number } from "./words.js";

/** @import { Schemas } from "marina-client" */
/** @import { Answer } from "./doubts.js" */
/** @import { Values } from "./forms.js" */
/** @typedef {Schemas["ManifestReport"]} Report */

const mostBytes = 20 * 2 ** 20;
const dialog = dialogAt("#manifest");
const form = find("form", HTMLFormElement, dialog);
const picker = find("#file", HTMLInputElement);
const importButton = findElement("#import");
const progress = find("progress", HTMLProgressElement, dialog);
const outcome = findElement("#outcome");

let file = new ArrayBuffer(0);
/** The choices that the person has made. All else is left to the server. @type {Values} */
let choices = {};
/** The answers to doubts, which overrule the choices. @type {Answer[]} */
let answers = [];
/** The last dry run, if that allows an import. @type {Report | undefined} */
let plan;
let latestRun = 0;
let isImporting = false;

/** @param {string} text @param {number} [share] */
function showProgress(text, share) {
  outcome.textContent = text;
  progress.hidden = false;
  if (share === undefined) progress.removeAttribute("value");
  else progress.value = share;
}

/** A message names the parameter that settles it, such as dates=dmy. Here that is a field. @param {string} message */
function inOurWords(message) {
  return message.replace(/\b(column\.\w+|unit\.\w+|set\.item|(?:dates|decimal|charset)(?==))(?:=([\w-]+))?/g, (all, name, value) => {
    const field = fieldsOf(form).find((field) => field.name === name);
    if (!field) return all;
    const option = field instanceof HTMLSelectElement && [...field.options].find((option) => option.value === value);
    if (option) return `“${labelOf(field)}: ${option.text}”`;
    return value && !["HEADER", "TEXT"].includes(value) ? `“${labelOf(field)}: ${value}”` : `the choice “${labelOf(field)}”`;
  });
}

/** @param {Report} report */
function showColumns(report) {
  /** @type {Partial<Values>} */
  const columns = report.columns;
  const headers = [...new Set([...Object.values(report.columns), ...report.ignored])].sort((a, b) => a.localeCompare(b));
  for (const select of findElement("#columns").querySelectorAll("select")) {
    select.replaceChildren(new Option("none", ""), ...headers.map((header) => new Option(header, header)));
    select.value = columns[select.name.replace("column.", "")] ?? "";
  }
  find("[name=sheet]", HTMLInputElement, form).placeholder = report.sheet ?? "";
  findElement("#sheet").hidden = !report.sheet;
}

/** @returns {Values} */
const settings = () => Object.assign({}, choices, ...answers.map(({ query }) => Object.fromEntries(new URLSearchParams(query))));

/** @param {Answer[]} given */
function setAnswers(given) {
  answers = given;
  showAnswers(answers, (answer) => readWith(answers.filter((other) => other !== answer)));
}

/** The button that was pressed goes away, so the focus moves on. @param {Answer[]} given */
async function readWith(given) {
  setAnswers(given);
  await dryRun();
  const next = findElement("#doubts").querySelector("button") ?? importButton;
  next.focus();
}

/** @param {Report} report */
function totalsOf({ totals }) {
  if (!totals.weight) return "";
  const stated = totals.stated_weight ? ` The file says ${amount(totals.stated_weight, "weight")}.` : "";
  return `The rows weigh ${amount(totals.weight, "weight")}.${stated}`;
}

/** @param {Report} report */
function showReport(report) {
  const notes = (report.notes ?? []).map((note) => `${capital(inOurWords(note))}.`);
  const differing = new Set(report.differences.map(({ load }) => load)).size;
  if (report.existing > 0) notes.push("A row is here already if a load came from it, or has its reference and its item or amounts.");
  if (differing > 0) notes.push(`The file differs from ${count(differing, "load")} here already. No load is changed.`);
  if (report.ignored.length > 0) notes.push(`Not imported: ${report.ignored.map(isolate).join(", ")}.`);
  findElement("#notes").replaceChildren(...notes.map((note) => create("li", {}, note)));
  const rows = report.problems.map(({ row, column, message }) =>
    create("tr", {}, ...[String(row), isolate(column ?? ""), inOurWords(message)].map((text) => create("td", {}, text))));
  findElement("#problems tbody").replaceChildren(...rows);
  findElement("#problems").hidden = rows.length === 0;
  findElement("#totals").textContent = totalsOf(report);
  showDoubts(report.doubts, (answer) => readWith([...answers, answer]), inOurWords);

  const [created, existing, refused] = [report.created, report.existing, report.refused].map(number);
  const counts = `${created} new, ${existing} here already, ${refused} with problems`;
  const open = report.doubts.length > 0 ? ` Answer ${count(report.doubts.length, "question")} first.` : "";
  outcome.textContent = report.code ? "The file cannot be read as it is set." : `${count(report.rows, "row")}: ${counts}.${open}`;
  offerImport(report.created > 0 && !open ? report : undefined);
}

/** @param {Report | undefined} report */
function offerImport(report) {
  plan = report;
  switchOff(importButton, !plan);
  const skipped = plan?.refused ? `, and skip ${count(plan.refused, "row")}` : "";
  importButton.textContent = plan ? `Import ${count(plan.created, "load")}${skipped}` : "Import";
}

async function dryRun() {
  const turn = ++latestRun;
  clearProblems(form);
  offerImport(undefined);
  dialog.setAttribute("aria-busy", "true");
  showProgress("Reading…");
  try {
    const report = await upload(file, { ...settings(), dry_run: true, skip_bad: true }, () => {});
    if (turn !== latestRun) return;
    findElement("#reading").hidden = false;
    showColumns(report);
    showReport(report);
  } catch (error) {
    if (turn !== latestRun) return;
    outcome.textContent = "";
    showProblem(form, error);
  }
  progress.hidden = true;
  dialog.removeAttribute("aria-busy");
}

function reset() {
  latestRun++;
  choices = {};
  setAnswers([]);
  form.reset();
  clearProblems(form);
  offerImport(undefined);
  outcome.textContent = "";
  progress.hidden = true;
  dialog.removeAttribute("aria-busy");
  findElement("#reading").hidden = true;
}

/** @param {FileList | null | undefined} files */
async function choose(files) {
  const chosen = files?.[0];
  if (!dialog.open) dialog.showModal();
  if (!chosen || isImporting) return;
  reset(); // That empties the picker too, so that a file can be mended and chosen again.
  findElement("#file-name").textContent = isolate(chosen.name);
  // A browser shows no answer that comes while it is still sending.
  if (chosen.size > mostBytes) return showProblem(form, new Refusal(413, { Error: "The file has over 20 MB" }));
  const content = await chosen.arrayBuffer().catch(() => undefined);
  if (!content) return showProblem(form, new Refusal(400, { Error: "This is not a file that can be read" }));
  file = content;
  await dryRun();
}

async function store() {
  if (isOff(importButton) || !plan) return;
  const { created, refused } = plan;
  const stop = await watchTotal((gained) => {
    showProgress(`Stored ${number(Math.min(gained, created))} of ${number(created)}…`, gained / created);
  });
  isImporting = true;
  findElement("#reading").inert = true;
  try {
    const onSent = (share = 0) => (share < 1 ? showProgress("Sending…", share) : showProgress("Storing…"));
    const report = await upload(file, { ...settings(), skip_bad: refused > 0, strict: true }, onSent);
    if (report.code) return showReport(report);
    const skipped = report.refused ? ` Skipped: ${count(report.refused, "row")}.` : "";
    await finish(dialog, `Imported: ${count(report.created, "load")}.${skipped}`);
  } catch (error) {
    outcome.textContent = "The import did not finish. Importing again creates nothing twice.";
    if (!dialog.open) dialog.showModal();
    throw error;
  } finally {
    stop();
    isImporting = false;
    findElement("#reading").inert = false;
    progress.hidden = true;
  }
}

onSubmit(form, store);
picker.addEventListener("change", () => choose(picker.files));
for (const field of fieldsOf(form)) {
  field.addEventListener("change", () => {
    // The headers of one sheet, or of one code page, are not those of another.
    if (field.name === "sheet" || field.name === "charset") {
      choices = Object.fromEntries(Object.entries(choices).filter(([name]) => !name.startsWith("column.")));
    }
    choices[field.name] = field.value;
    setAnswers([]); // They were given for another reading.
    dryRun();
  });
}

findElement("#open-manifest").addEventListener("click", () => {
  if (!isImporting) {
    reset();
    findElement("#file-name").textContent = "";
  }
  dialog.showModal();
});

/** @param {DragEvent} event */
const hasFiles = (event) => event.dataTransfer?.types.includes("Files");
addEventListener("dragover", (event) => hasFiles(event) && event.preventDefault());
addEventListener("drop", (event) => {
  if (!hasFiles(event)) return;
  event.preventDefault();
  choose(event.dataTransfer?.files);
});
