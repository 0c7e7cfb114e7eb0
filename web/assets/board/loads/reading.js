// Reads the loads that the URL asks for, a page at a time, and their sum.

import { call, cursorOf, hasCode, readLoads } from "../../api.js";
import { filters, setView, viewed } from "../address.js";
import { gently, isBehind, renewed } from "../parts/list.js";
import { tell } from "../parts/notice.js";
import { state, update } from "../state.js";
import { sumOf } from "../text/numbers.js";
import { explain } from "../text/words.js";
import { inOrder } from "./columns.js";

/** @import { PageStart } from "../address.js" */
/** @import { Load, Page } from "../state.js" */

const pageSize = 50;
const mostSummed = 20_000;

/** These count the reads, so that a slow answer cannot replace a later one. */
let [latestPage, latestSum] = [0, 0];
/** The last read that the person asked for. */
let asked = Promise.resolve();
/** When the sum may be read again, if it is out of date. */
let sumDue = Infinity;
let sumRests = 0;

export function listQuery() {
  const query = filters();
  query.set("sort", viewed("sort") || "-created");
  return query;
}

/** @param {URLSearchParams} query @param {number} size @param {string} [cursor] */
export async function readList(query, size, cursor) {
  /** @type {Page} */
  const read = { loads: [], total: 0, capped: false, next: cursor || undefined };
  // A search can give a short page, and still have more.
  do {
    const asking = new URLSearchParams(query);
    asking.set("limit", String(Math.min(100, size - read.loads.length)));
    if (read.next) asking.set("cursor", read.next);
    const part = await call("GET /loads", { query: asking });
    read.loads.push(...part.loads);
    read.total = Math.max(part.total, read.loads.length);
    read.capped = part.total_capped ?? false;
    read.next = cursorOf(part.next);
  } while (read.next && read.loads.length < size);
  return read;
}

/** @param {string} cursor Within the selection, it is the number of loads before the page. @returns {Promise<Page>} */
export async function readPage(cursor, size = pageSize) {
  if (!viewed("only")) return readList(listQuery(), size, cursor);
  const all = inOrder(await readLoads([...state.selection.keys()]), viewed("sort"));
  const end = Number(cursor) + size;
  const next = end < all.length ? String(end) : undefined;
  return { loads: all.slice(Number(cursor), end), total: all.length, capped: false, next };
}

/** Takes on later versions of some loads. @param {Load[]} loads @param {number[]} [ids] Those that were asked for. */
export function learn(loads, ids = []) {
  const selection = new Map(state.selection);
  for (const load of loads.filter(({ id }) => selection.has(id))) selection.set(load.id, load);
  const gone = ids.filter((id) => !loads.some((load) => load.id === id));
  for (const id of gone) selection.delete(id);
  const deleted = [...state.deleted, ...gone].filter((id) => state.rows.some((load) => load.id === id));
  update({ selection, deleted, rows: renewed(state.rows, loads) });
}

/** @param {Page} page @param {boolean} mayMove Whether rows may move although they are in use. */
function accept(page, mayMove) {
  update({ page, loadsFailure: "", rows: mayMove ? page.loads : gently("#loads", state.rows, page.loads) });
  learn(page.loads);
}

/** @param {string} cursor @param {(page: Page) => unknown} show @param {(error: unknown) => void} fail */
function ask(cursor, show, fail) {
  const turn = ++latestPage;
  update({ isReading: true });
  async function readAndShow() {
    try {
      const page = await readPage(cursor);
      if (turn === latestPage) await show(page);
    } catch (error) {
      if (turn === latestPage) fail(error);
    }
    if (turn === latestPage) update({ isReading: false });
  }
  asked = readAndShow();
  return asked;
}

/** Shows the page that the URL asks for. */
export function showLoads() {
  /** @param {Page} page */
  function show(page) {
    accept(page, true);
    readSum();
  }
  /** The rows of another search would mislead. @param {unknown} error */
  const fail = (error) => update({ page: undefined, rows: [], sum: undefined, loadsFailure: explain(error) });
  return ask(viewed("cursor"), show, fail);
}

/** Shows another list, from its first page. @param {import("../address.js").Changes} changes */
export function showList(changes, { isStep = true } = {}) {
  latestSum++;
  setView({ ...changes, cursor: "", first: "" }, { isStep, earlier: [] });
  update({ sum: undefined, pane: "loads" });
  document.querySelector("#loads .rows")?.scrollTo({ top: 0 });
  return showLoads();
}

/** The URL changes only once the page is there. @param {PageStart} start @param {PageStart[]} earlier */
export function turnTo(start, earlier) {
  /** @param {Page} page */
  function show(page) {
    setView(start, { isStep: true, earlier });
    accept(page, true);
    document.querySelector("#loads tbody tr")?.scrollIntoView({ block: "nearest" });
  }
  if (!state.isReading) ask(start.cursor, show, (error) => tell(explain(error), { failed: true }));
}

/**
 * Brings the table and the selection up to date, and moves no row that is in use.
 * @param {(id: number) => boolean} mayHaveChanged
 * @returns {Promise<void>}
 */
export async function refreshLoads(mayHaveChanged) {
  for (let awaited; awaited !== asked; ) await (awaited = asked);
  const turn = latestPage;
  const page = await readPage(viewed("cursor"));
  if (turn === latestPage) accept(page, false);
  sumDue = Math.min(sumDue, Date.now() + sumRests);
  const known = new Set([...state.rows.map(({ id }) => id), ...state.selection.keys()]);
  for (const load of page.loads) known.delete(load.id);
  const stale = [...known].filter((id) => mayHaveChanged(id) && !state.deleted.includes(id));
  const loads = await readLoads(stale);
  if (turn === latestPage) learn(loads, stale);
  else await refreshLoads(mayHaveChanged); // What was read may be older than what the person has done meanwhile.
}

export const isTableBehind = () => isBehind(state.rows, state.page?.loads ?? []);

/** Adds and removes the rows that have had to wait. */
export function catchUp() {
  if (state.page && isTableBehind()) accept(state.page, true);
}

export const refreshSum = () => Date.now() >= sumDue && readSum();

/** A long list takes the server a while to add up, so the board then asks less often. */
async function readSum() {
  const turn = ++latestSum;
  const began = Date.now();
  sumDue = Infinity;
  try {
    const sum = await sumOfList();
    if (turn === latestSum) update({ sum });
  } catch (error) {
    const isTooMany = hasCode(error, "invalid_parameter");
    if (turn === latestSum) update({ sum: isTooMany ? "too many" : undefined });
    if (!isTooMany) sumDue = Date.now();
  }
  sumRests = 20 * (Date.now() - began);
}

/** @returns {Promise<typeof state.sum>} */
async function sumOfList() {
  const { page } = state;
  if (!page) return undefined;
  if (viewed("only")) return sumOf([...state.selection.values()]);
  if (!viewed("cursor") && !page.next) return sumOf(page.loads);
  if (page.total > mostSummed) return "too many";
  const query = new URLSearchParams([...filters(), ["include", "sum"], ["limit", "1"]]);
  const { total, sum } = await call("GET /loads", { query });
  return sum && { count: total, ...sum };
}
