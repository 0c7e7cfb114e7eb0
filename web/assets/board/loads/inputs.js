// A load's fields and details in a form, and in a request.

import { field } from "../parts/form.js";
import { fields, measures } from "../setup.js";
import { readNumber, unitOf } from "../text/numbers.js";
import { detailPrefix, labelOf } from "./columns.js";

/** @import { Schemas } from "marina-client" */
/** @import { Properties } from "../../draw.js" */
/** @import { Values } from "../parts/form.js" */

export const numberFields = fields.filter(({ kind }) => kind === "amount" || kind === "count").map(({ name }) => name);

/** @param {string} name */
export function labelWithUnit(name) {
  const measure = measures.find((known) => known === name);
  return measure && unitOf(measure) ? `${labelOf(name)} (${unitOf(measure)})` : labelOf(name);
}

/** @param {string} name That of a field, or of a detail with its prefix. @param {Properties<"input">} properties */
export function loadField(name, properties = {}) {
  const kind = fields.find((known) => known.name === name)?.kind ?? "text";
  const byKind = { text: {}, date: { type: "date" }, amount: { inputMode: "decimal" }, count: { inputMode: "numeric" } };
  return field(name, labelWithUnit(name), { ...byKind[kind], ...properties });
}

/**
 * Returns what a request says for some fields, whose numbers have been checked.
 * @param {Values} values @returns {Schemas["LoadChanges"]}
 */
export function changesFrom(values) {
  const all = Object.entries(values);
  const details = all
    .filter(([name]) => name.startsWith(detailPrefix))
    .map(([name, text]) => [name.slice(detailPrefix.length), text]);
  const own = all
    .filter(([name]) => !name.startsWith(detailPrefix))
    .map(([name, text]) => [name, numberFields.includes(name) && text.trim() ? readNumber(text) : text]);
  return { ...Object.fromEntries(own), ...(details.length > 0 && { details: Object.fromEntries(details) }) };
}
