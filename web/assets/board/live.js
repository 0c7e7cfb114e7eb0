// Keeps the board up to date with what the person has done, and with what others do.

import { call, cursorOf, hasCode } from "../api.js";
import { sleep } from "../dom.js";
import { role } from "../session.js";
import { boatsCarrying, catchUpBoats, readAllBoats, readBoats } from "./boats/reading.js";
import { refreshOpenLoad } from "./loads/load-dialog.js";
import { catchUp, refreshLoads, refreshSum, showLoads } from "./loads/reading.js";
import { closeDialog } from "./parts/dialog.js";
import { isInUse } from "./parts/list.js";
import { tell } from "./parts/notice.js";
import { dialogOf, state, update } from "./state.js";

/** @import { Schemas } from "marina-client" */

/** The feed needs a role, and the events service. Without it, everything is read every few seconds. */
let hasFeed = role !== "";
/** The place in the feed, unless that is not known. @type {string | undefined} */
let after;

/** It reports no failure, since the next round tries again. @param {number[]} boats Those that the change concerns. */
export async function refreshAfterChange(boats = []) {
  await Promise.allSettled([showLoads(), readBoats(boats, { mayMove: true })]);
}

/** Closes a dialog whose change has been made, and shows the change. @param {string} message @param {number[]} [boats] */
export async function finish(message, boats) {
  closeDialog();
  await refreshAfterChange(boats);
  tell(message);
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

/** Reads only the boats and the loads that some events name, and the page. @param {Schemas["Event"][]} events */
async function refreshNamed(events) {
  const loads = new Set(events.flatMap((event) => event.data.load ?? []));
  const boats = [...events.flatMap((event) => event.data.boat ?? []), ...boatsCarrying(loads)];
  const open = dialogOf("load")?.load;
  const concernsOpen = open && (loads.has(open.id) || boats.includes(open.carrier?.id ?? 0));
  await Promise.all([refreshLoads((id) => loads.has(id)), readBoats(boats), concernsOpen && refreshOpenLoad()]);
}

async function round() {
  const events = await readFeed();
  try {
    if (!events) await Promise.all([refreshLoads(() => true), readAllBoats(), refreshOpenLoad()]);
    else if (events.length > 0 || state.loadsFailure) await refreshNamed(events);
    if (state.isOutOfDate) update({ isOutOfDate: false });
  } catch (error) {
    after = undefined;
    update({ isOutOfDate: !hasCode(error, "invalid_parameter") });
  }
  await refreshSum();
  if (!isInUse("#loads")) catchUp();
  if (!isInUse("#boats")) catchUpBoats();
}

/** With no feed, a round reads every page of boats, so many boats are read less often. */
const pause = () => (after ? 1000 : 2500 * Math.max(1, (state.boats?.size ?? 0) / 100));

/** Fills the board, and then follows for ever. @param {() => Promise<unknown>} fill */
export async function follow(fill) {
  await readFeed(); // before anything is shown, so that no change is missed
  const wasFilled = await fill().then(() => true, () => false);
  if (!wasFilled) after = undefined;
  for (;;) {
    await sleep(pause());
    if (!document.hidden) await round();
  }
}
