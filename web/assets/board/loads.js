// The table of loads, a page at a time.

import { find, findElement, isOff, setText, switchOff, whileBusy } from "../dom.js";
import { call, cursorOf, hasCode } from "./api.js";
import { tell } from "./notice.js";
import { Rows } from "./rows.js";
import { changed, measures, onChange, selection, textOf } from "./state.js";
import { earlierPages, filterNames, setView, viewed } from "./view.js";
import { capital, explain, isoDate, isolate, labelled, nameOf, number } from "./words.js";

/** @import { Query } from "marina-client" */
/** @import { Load } from "./state.js" */
/** @import { PageStart } from "./view.js" */
/** @typedef {{loads: Load[], total: number, capped: boolean, next?: string}} Page */

const pageSize = 50;
const section = findElement("#loads");
const previous = findElement("#previous");
const next = findElement("#next");

/** The page as it was last read. While the table is in use, its rows can be others. @type {Page} */
export let page = { loads: [], total: 0, capped: false };
/** @type {Set<number>} */
export const deleted = new Set();
export const table = new Rows(findElement("tbody", section), "#load-row", fillRow);

/** Why there is no page, or "". */
export let failure = "";
let wasRead = false;
/** Counts the reads, so that a slow answer cannot replace a later one. */
let latestRead = 0;
/** The last read that the person asked for. */
let asked = Promise.resolve();

/** @returns {Query<"GET /loads">} */
export function filters() {
  const given = filterNames.filter(viewed).map((name) => [name, viewed(name)]);
  return { sort: "-created", ...Object.fromEntries(given) };
}

/** @param {string} cursor @param {number} size */
export async function readPage(cursor, size) {
  const query = filters();
  /** @type {Page} */
  const read = { loads: [], total: 0, capped: false, next: cursor || undefined };
  // A search can give a short page, and still have more.
  do {
    const limit = Math.min(100, size - read.loads.length);
    const part = await call("GET /loads", { query: { ...query, limit, cursor: read.next } });
    read.loads.push(...part.loads);
    read.total = Math.max(part.total, read.loads.length);
    read.capped = part.total_capped ?? false;
    read.next = cursorOf(part.next);
  } while (read.next && read.loads.length < size);
  return read;
}

/** @param {Load[]} loads */
function learn(loads) {
  for (const load of loads) {
    if (selection.has(load.id)) selection.set(load.id, load);
  }
  table.update(loads);
}

/** @param {Page} read @param {boolean} mayMove Whether rows may move although they are in use. */
function accept(read, mayMove) {
  page = read;
  failure = "";
  wasRead = true;
  if (mayMove) table.show(page.loads);
  else table.showGently(page.loads);
  learn(page.loads);
  changed();
}

/** Returns a load, or undefined if it has been deleted. @param {number} id */
export async function readLoad(id) {
  try {
    return await call("GET /loads/{load_id}", { id });
  } catch (error) {
    if (!hasCode(error, "load_not_found")) throw error;
    deleted.add(id);
    selection.delete(id);
    return undefined;
  }
}

/** @param {string} cursor @param {(read: Page) => void} show @param {(error: unknown) => void} fail */
function ask(cursor, show, fail) {
  const turn = ++latestRead;
  table.list.setAttribute("aria-busy", "true");
  asked = readPage(cursor, pageSize)
    .then((read) => (turn === latestRead ? show(read) : undefined))
    .catch((error) => (turn === latestRead ? fail(error) : undefined))
    .finally(() => turn === latestRead && table.list.removeAttribute("aria-busy"));
  return asked;
}

/** Shows the page that the URL asks for. */
export function showLoads() {
  return ask(viewed("cursor"), (read) => accept(read, true), (error) => {
    // The rows of another search would mislead.
    accept({ loads: [], total: 0, capped: false }, true);
    failure = explain(error);
    changed();
  });
}

/**
 * Brings the table and the selection up to date, and moves no row that is in use.
 * @param {(id: number) => boolean} mayHaveChanged
 */
export async function refreshLoads(mayHaveChanged) {
  for (let awaited; awaited !== asked; ) await (awaited = asked);
  const turn = latestRead;
  const read = await readPage(viewed("cursor"), pageSize);
  if (turn === latestRead) accept(read, false);
  const elsewhere = new Set([...table.shown.keys(), ...selection.keys()]);
  for (const load of read.loads) elsewhere.delete(load.id);
  const stale = [...elsewhere].filter((id) => mayHaveChanged(id) && !deleted.has(id));
  learn((await Promise.all(stale.map(readLoad))).filter((load) => load !== undefined));
  changed();
}

/** Adds and removes the rows that have had to wait. */
export function catchUp() {
  if (table.isBehind(page.loads)) accept(page, true);
}

/** The URL changes only once the page is there. @param {PageStart} start @param {PageStart[]} earlier */
function turnTo(start, earlier) {
  /** @param {Page} read */
  function show(read) {
    setView(start, { isStep: true, earlier });
    accept(read, true);
    table.list.firstElementChild?.scrollIntoView({ block: "nearest" });
  }
  /** @param {unknown} error */
  const fail = (error) => tell(explain(error), { failed: true });
  return whileBusy(findElement(".pager", section), () => ask(start.cursor, show, fail));
}

const firstRow = () => Number(viewed("first")) || 1;

/** Returns what the cell of a field shows. @param {HTMLElement} cell @param {Load} load */
function shownIn(cell, load) {
  const text = textOf(load, cell.dataset.field ?? "");
  const measure = measures.find((name) => name === cell.dataset.field);
  if (!text || cell.matches(".date")) return isoDate(text);
  return measure ? labelled(Number(text), measure) : isolate(text);
}

/** @param {HTMLElement} cell @param {string} text */
function fillCell(cell, text) {
  setText(cell, text);
  cell.title = text.length > 12 ? text : "";
}

/** @param {HTMLElement} row @param {Load} load */
function fillRow(row, load) {
  const status = deleted.has(load.id) ? "deleted" : load.status;
  const aboard = status === "aboard" && load.carrier ? `Aboard ${isolate(load.carrier.name)}` : "";
  fillCell(findElement(".item", row), isolate(load.item));
  fillCell(findElement(".status", row), aboard || capital(status));
  for (const cell of row.querySelectorAll("td")) {
    if (cell.dataset.field) fillCell(cell, shownIn(cell, load));
  }
  row.dataset.status = status;
  row.classList.toggle("leaving", !page.loads.some(({ id }) => id === load.id));
  if (!row.querySelector("input")) return;
  const box = find("input", HTMLInputElement, row);
  box.checked = selection.has(load.id);
  box.setAttribute("aria-label", `Select ${nameOf(load)}`);
}

function whyEmpty() {
  if (failure) return failure;
  if (viewed("cursor")) return "There are no more loads.";
  return filterNames.some((name) => name !== "sort" && viewed(name)) ? "No load fits these filters." : "No loads yet.";
}

function showPage() {
  table.update();
  const total = number(page.total) + (page.capped ? "+" : "");
  const range = `${number(firstRow())}–${number(firstRow() + page.loads.length - 1)} of ${total}`;
  setText(findElement("h1 .tag", section), failure ? "" : total);
  setText(findElement("#range"), page.loads.length > 0 ? range : "");
  setText(previous, viewed("cursor") && earlierPages().length === 0 ? "First" : "Previous");
  switchOff(previous, !viewed("cursor"));
  switchOff(next, !page.next);

  const empty = findElement(".empty", section);
  empty.hidden = table.shown.size > 0 || !wasRead;
  setText(findElement("p", empty), whyEmpty());
  findElement("#retry").hidden = !failure;

  findElement("#catch-up").hidden = !table.isBehind(page.loads);
}

onChange(showPage);

next.addEventListener("click", () => {
  if (isOff(next) || !page.next || table.list.hasAttribute("aria-busy")) return;
  const here = { cursor: viewed("cursor"), first: viewed("first") };
  turnTo({ cursor: page.next, first: String(firstRow() + page.loads.length) }, [...earlierPages(), here]);
});
previous.addEventListener("click", () => {
  if (isOff(previous)) return;
  turnTo(earlierPages().at(-1) ?? { cursor: "", first: "" }, earlierPages().slice(0, -1));
});
for (const [selector, action] of Object.entries({ "#catch-up": catchUp, "#retry": showLoads })) {
  findElement(selector).addEventListener("click", () => {
    findElement("h1", section).focus({ preventScroll: true }); // The button is about to go.
    action();
  });
}
