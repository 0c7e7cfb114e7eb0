// A load's history, as a timeline.

import { create, findElement } from "../dom.js";
import { allPages, call, hasCode } from "./api.js";
import { fieldsOf, labelOf } from "./forms.js";
import { boats } from "./state.js";
import { explain, isolate, time } from "./words.js";

/** @import { Schemas } from "marina-client" */

const timeline = findElement("#timeline");
const remark = findElement("#no-history");
let shownLoad = 0;

/** @param {Schemas["Event"]} event */
function headline({ type, data }) {
  const known = boats.get(data.boat ?? 0);
  const boat = known ? isolate(known.name) : "a boat that is not listed";
  /** @type {Partial<Record<typeof type, string>>} */
  const headlines = {
    "load.created": "Created",
    "load.updated": "Changed",
    "load.boarded": `Put aboard ${boat}`,
    "load.unloaded": `Taken off ${boat}`,
    "load.delivered": data.boat ? `Delivered from ${boat}` : "Delivered",
    "load.reopened": "Delivery taken back",
    "load.deleted": "Deleted",
  };
  if (data.new && "tracking" in data.new) return data.new.tracking ? "Tracking link made" : "Tracking link revoked";
  return headlines[type] ?? type;
}

/** @param {Schemas["Event"]} event */
function entry(event) {
  const { old, new: now, actor } = event.data;
  /** @param {unknown} value */
  const shown = (value) => (value === null || value === undefined ? "none" : isolate(String(value)));
  const changes = fieldsOf(findElement("#load-form"))
    .filter(({ name }) => old && now && (name in old || name in now))
    .map((field) => create("span", {}, `${labelOf(field)}: from ${shown(old?.[field.name])} to ${shown(now?.[field.name])}`));
  const when = create("time", { dateTime: event.timestamp }, time(event.timestamp));
  const who = actor ? ` · ${isolate(actor)}` : "";
  return create("li", {}, create("strong", {}, headline(event)), ...changes, create("span", { className: "muted" }, when, who));
}

/** @param {number} id */
export async function showHistory(id) {
  if (id !== shownLoad) {
    shownLoad = id;
    timeline.replaceChildren();
    remark.textContent = "";
  }
  try {
    const pages = await allPages((cursor) => call("GET /loads/{load_id}/history", { id, query: { cursor } }));
    if (id !== shownLoad) return;
    const events = pages.flatMap((page) => page.events);
    timeline.append(...events.slice(timeline.children.length).map(entry));
    remark.textContent = events.length > 0 ? "" : "Nothing has been recorded yet.";
  } catch (error) {
    if (id === shownLoad) remark.textContent = hasCode(error, "route_not_found") ? "No history is kept here." : explain(error);
  }
}
