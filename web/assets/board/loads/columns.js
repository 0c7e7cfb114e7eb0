// The columns that the table can have, and the person's choice among them.

import { recall, remember } from "../parts/remembered.js";
import { fields, isUpgraded, measures } from "../setup.js";
import { state, update } from "../state.js";
import { isoDate, shortDay, today } from "../text/days.js";
import { amount, number } from "../text/numbers.js";
import { distinct } from "../text/spellings.js";
import { byName, capital, isolate, plain } from "../text/words.js";

/** @import { Field } from "../setup.js" */
/** @import { Load } from "../state.js" */

/**
 * Its name is that of its order in the API. Only a text is ever cut.
 * @typedef {object} Column
 * @property {string} name
 * @property {string} heading
 * @property {"text" | "number" | "whole"} shape
 * @property {(load: Load) => string | number | undefined} value What it is sorted by.
 * @property {(load: Load) => string} text
 * @property {(load: Load) => string | false | undefined} [warning]
 * @property {boolean} [isUsual] Whether it is shown from the start.
 */

export const detailPrefix = "detail.";

/** A detail is the same however its name is written. Returns the load's way. @param {Partial<Load>} load @param {string} name */
export function nameIn(load, name) {
  if (!name.startsWith(detailPrefix)) return name;
  const own = Object.keys(load.details ?? {}).map((detail) => detailPrefix + detail);
  return own.includes(name) ? name : (own.find((other) => plain(other) === plain(name)) ?? name);
}

/** Returns a field, or a detail. @param {Partial<Load>} load @param {string} name */
export function valueIn(load, name) {
  const detail = nameIn(load, name).slice(detailPrefix.length);
  if (name.startsWith(detailPrefix)) return Object.hasOwn(load.details ?? {}, detail) ? load.details?.[detail] : undefined;
  return /** @type {string | number | undefined} */ (load[/** @type {keyof Load} */ (name)]);
}

/** Returns a field's value as the page writes it, with no unit. @param {string} name @param {unknown} value */
export function written(name, value) {
  if (value === undefined || value === null) return "";
  const kind = fields.find((field) => field.name === name)?.kind;
  if (kind === "amount" || kind === "count") return number(Number(value));
  return kind === "date" ? isoDate(String(value)) : String(value);
}

/** @param {string} name */
export const labelOf = (name) => fields.find((field) => field.name === name)?.label ?? isolate(name.replace(detailPrefix, ""));

/** @param {Load} load */
export function dueWarning(load) {
  const isOverdue = load.status !== "delivered" && load.delivery_date && isoDate(load.delivery_date) < today();
  return isOverdue && "overdue";
}

/** Dangerous goods have a UN number, in whichever column. @param {Load} load */
function hazardWarning({ details = {} }) {
  const numbers = Object.values(details).flatMap((text) => text.match(/\bUN ?\d{4}\b/g) ?? []);
  return numbers.length > 0 && `⚠ ${[...new Set(numbers)].join(", ")}`;
}

/** @param {Field} field @returns {Column} */
function fieldColumn({ name, label, heading, kind }) {
  const measure = measures.find((known) => known === name);
  /** @param {Load} load */
  function text(load) {
    const value = valueIn(load, name);
    if (measure && value !== undefined) return amount(Number(value), measure);
    return kind === "text" ? isolate(written(name, value)) : written(name, value);
  }
  /** @type {Record<Field["kind"], Column["shape"]>} */
  const shapes = { text: name === "reference" ? "whole" : "text", date: "whole", amount: "number", count: "number" };
  return {
    name,
    heading: heading || label,
    shape: shapes[kind],
    text,
    value: (load) => (kind === "date" ? text(load) : valueIn(load, name)),
    warning: { delivery_date: dueWarning, item: hazardWarning }[name],
    isUsual: heading !== "",
  };
}

/** @param {string} name @param {string} heading @param {(load: Load) => string | undefined} value @returns {Column} */
function textColumn(name, heading, value) {
  return { name, heading, value, shape: "text", text: (load) => isolate(value(load) ?? "") };
}

/** @param {string} name @param {string} heading @param {(load: Load) => string | undefined} timestamp @returns {Column} */
function timeColumn(name, heading, timestamp) {
  const value = (/** @type {Load} */ load) => Date.parse(timestamp(load) ?? "") || undefined;
  return { name, heading, value, shape: "whole", text: (load) => shortDay(timestamp(load)) };
}

/** @param {Load} load */
export function statusOf(load) {
  if (load.status === "aboard" && load.carrier) return `Aboard ${isolate(load.carrier.name)}`;
  return load.delivery?.damaged ? "Delivered, damaged" : capital(load.status);
}

/** @param {Load} load */
function etaWarning(load) {
  const voyage = state.boats?.get(load.carrier?.id ?? 0)?.voyage;
  return load.late ? "late" : Boolean(voyage?.unrouted.loads.includes(load.id)) && "off route";
}

/** @type {Column[]} */
const newerColumns = [
  { ...timeColumn("eta", "ETA", (load) => load.eta), warning: etaWarning, isUsual: true },
  timeColumn("delivered_at", "Delivered", (load) => load.delivery?.at),
  textColumn("received_by", "Received by", (load) => load.delivery?.received_by),
  textColumn("delivery_note", "Delivery note", (load) => load.delivery?.note),
  textColumn("damaged", "Damaged", (load) => (load.delivery?.damaged ? "Yes" : undefined)),
];

/** @type {Column[]} */
const ownColumns = [
  ...fields.toSorted((a, b) => a.place - b.place).map(fieldColumn),
  { name: "status", heading: "Status", shape: "text", text: statusOf, value: (load) => load.status, isUsual: true },
  textColumn("carrier", "Boat", (load) => load.carrier?.name),
  ...(isUpgraded ? newerColumns : []),
];

/** @param {string} name With its prefix. */
const detailColumn = (name) => textColumn(name, labelOf(name), (load) => valueIn(load, name)?.toString());

const chosenNames = () => state.columns ?? ownColumns.filter((column) => column.isUsual).map((column) => column.name);

/** Returns the names of the details that have a column. */
export function chosenDetails() {
  return chosenNames().filter((name) => name.startsWith(detailPrefix)).map((name) => name.slice(detailPrefix.length));
}

/** @param {string[]} details The names of those to offer besides the chosen ones. */
export function allColumns(details = []) {
  const names = distinct([...chosenDetails(), ...details]);
  return [...ownColumns, ...names.map((name) => detailColumn(detailPrefix + name))];
}

/** @param {{name: string}} column */
export const canSort = ({ name }) => isUpgraded || name !== "delivery_date";

/** The item opens its load, so it is always there. */
export const shownColumns = () => allColumns().filter(({ name }) => name === "item" || chosenNames().includes(name));

/** @param {string} name @param {boolean} isShown */
export function showColumn(name, isShown) {
  const others = chosenNames().filter((other) => other !== name);
  update({ columns: isShown ? [...others, name] : others });
  remember("columns", state.columns);
}

export function recallColumns() {
  const columns = recall("columns");
  if (Array.isArray(columns)) update({ columns: columns.map(String) });
}

/** Sorts as the API does, with those that have no value last. @param {Load[]} loads @param {string} sort */
export function inOrder(loads, sort) {
  const name = sort.replace(/^-/, "");
  const direction = sort === "" || sort.startsWith("-") ? -1 : 1;
  const column = name.startsWith(detailPrefix) ? detailColumn(name) : ownColumns.find((own) => own.name === name);
  return loads.toSorted((a, b) => {
    const [first, second] = [column?.value(a), column?.value(b)];
    if (!first !== !second) return first ? -1 : 1;
    const byValue = typeof first === "number" ? first - Number(second) : byName(first ?? "", String(second ?? ""));
    return direction * (byValue || Date.parse(a.created_at) - Date.parse(b.created_at) || a.id - b.id);
  });
}
