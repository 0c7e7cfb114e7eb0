// Keeps the board up to date with what others do.

import { findElement, setText, sleep } from "../dom.js";
import { role } from "../session.js";
import { call, cursorOf, hasCode } from "./api.js";
import { cards, catchUpBoats, refreshBoats } from "./boats.js";
import { catchUp, failure, refreshLoads, showLoads, table } from "./loads.js";

/** @import { Schemas } from "marina-client" */

/** @type {(() => Promise<void>)[]} */
const listeners = [];

/** Has something read again whenever the dock may have changed. @param {() => Promise<void>} listener */
export const onRefresh = (listener) => listeners.push(listener);

/** The feed needs a role, and the events service. Without it, everything is read every few seconds. */
let hasFeed = role !== "";
/** The place in the feed, unless that is not known. @type {string | undefined} */
let after;

/** Shows what the person has just done. It reports no failure, since the next round tries again. */
export async function refreshAfterChange() {
  await Promise.allSettled([showLoads(), refreshBoats(true), ...listeners.map((listener) => listener())]);
}

/** Returns the events since the last call, or undefined if they are not known. */
async function readFeed() {
  const from = after;
  after = undefined;
  if (!hasFeed) return undefined;
  try {
    const page = await call("GET /events", { query: { after: from ?? "now", limit: 1000 }, timeout: 5000 });
    // After a burst such as an import, it is quicker to begin anew.
    if (page.events.length < 1000) after = cursorOf(page.next, "after");
    return from && after ? page.events : undefined;
  } catch (error) {
    hasFeed = !hasCode(error, "route_not_found");
    return undefined;
  }
}

/** @param {Schemas["Event"][] | undefined} events */
async function refresh(events) {
  const named = new Set(events?.map((event) => event.data.load));
  const concernsBoats = !events || events.some((event) => event.type !== "load.created");
  await Promise.all([
    refreshLoads((id) => (events ? named.has(id) : table.shown.has(id))),
    concernsBoats && refreshBoats(false),
    ...listeners.map((listener) => listener()),
  ]);
}

async function round() {
  const events = await readFeed();
  try {
    if (events?.length !== 0 || failure) await refresh(events);
    setText(findElement("#connection"), "");
  } catch {
    after = undefined;
    setText(findElement("#connection"), "Not up to date. Trying again…");
  }
  if (!table.isInUse()) catchUp();
  if (!cards.isInUse()) catchUpBoats();
}

/** Fills the board, and then follows for ever. @param {() => Promise<unknown>} fill */
export async function follow(fill) {
  await readFeed(); // before anything is shown, so that no change is missed
  const wasFilled = await fill().then(() => true, () => false);
  if (!wasFilled) after = undefined;
  for (;;) {
    await sleep(after ? 1000 : 2500);
    if (!document.hidden) await round();
  }
}
