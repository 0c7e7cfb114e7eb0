// A load's history, as a timeline.

import { allPages, call, hasCode } from "../../api.js";
import { h } from "../../draw.js";
import { fields } from "../setup.js";
import { state } from "../state.js";
import { time } from "../text/days.js";
import { explain, isolate } from "../text/words.js";
import { detailPrefix, labelOf, valueIn, written } from "./columns.js";

/** @import { Schemas } from "marina-client" */
/** @import { Load } from "../state.js" */
/** @typedef {{events: Schemas["Event"][], remark: string}} History */

/** @param {number} id @returns {Promise<History>} */
export async function readHistory(id) {
  try {
    const pages = await allPages((cursor) => call("GET /loads/{load_id}/history", { id, query: { cursor } }));
    const events = pages.flatMap((page) => page.events);
    return { events, remark: events.length > 0 ? "" : "Nothing has been recorded yet." };
  } catch (error) {
    return { events: [], remark: hasCode(error, "route_not_found") ? "No history is kept here." : explain(error) };
  }
}

/** @param {Schemas["Event"]} event */
function headline({ type, data }) {
  const known = state.boats?.get(data.boat ?? 0);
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

/** Returns each label with its text. @param {Partial<Load>} values @param {string[]} names */
function textsOf(values, names) {
  const { received_by, note, damaged } = values.delivery ?? {};
  const delivery = [["Received by", received_by ?? ""], ["Note", note ?? ""], ["Damaged", damaged ? "yes" : ""]];
  return [...names.map((name) => [labelOf(name), written(name, valueIn(values, name))]), ...delivery];
}

/** @param {Schemas["Event"]} event */
function changesIn({ type, data }) {
  if (type === "load.created") return [];
  const [old, now] = /** @type {Partial<Load>[]} */ ([data.old ?? {}, data.new ?? {}]);
  const details = Object.keys({ ...old.details, ...now.details }).map((name) => detailPrefix + name);
  const names = [...fields.map(({ name }) => name), ...details];
  const before = textsOf(old, names);
  return textsOf(now, names).flatMap(([label, text], i) => {
    const was = before[i][1];
    if (was === text) return [];
    return was ? `${label}: from ${isolate(was)} to ${isolate(text) || "none"}` : `${label}: ${isolate(text)}`;
  });
}

/** @param {Schemas["Event"]} event */
function entryView(event) {
  const { actor } = event.data;
  return h("li", { key: event.id },
    h("strong", {}, headline(event)),
    changesIn(event).map((change) => h("span", {}, change)),
    h("span", { className: "muted" },
      h("time", { dateTime: event.timestamp }, time(event.timestamp)),
      actor && ` · ${isolate(actor)}`));
}

/** @param {History} [history] */
export function historyView(history) {
  return h("div", { id: "history" },
    h("h3", {}, "History"),
    h("ol", { id: "timeline" }, history?.events.map(entryView)),
    h("p", { className: "muted" }, history?.remark));
}
