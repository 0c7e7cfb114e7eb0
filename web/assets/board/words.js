import { Refusal } from "./api.js";
import { units } from "./state.js";

/** @import { Load, Measure } from "./state.js" */

const numbers = new Intl.NumberFormat([], { maximumFractionDigits: 3 });
const times = new Intl.DateTimeFormat([], { dateStyle: "medium", timeStyle: "short" });

/** @param {number} n */
export const number = (n) => numbers.format(n);

/** @param {string} timestamp */
export const time = (timestamp) => times.format(new Date(timestamp));

/** @param {number} n @param {string} noun */
export const count = (n, noun) => `${number(n)} ${noun}${n === 1 ? "" : "s"}`;

/** @param {number} n @param {Measure} measure */
export function amount(n, measure) {
  const unit = units[measure].replace("3", "³");
  return unit ? `${number(n)}\u00a0${unit}` : number(n);
}

/** An amount that says what it is of, by its unit or else by name. @param {number} n @param {Measure} measure */
export const labelled = (n, measure) => (units[measure] ? amount(n, measure) : `${measure} ${number(n)}`);

/** Keeps the direction of someone's text from spreading to the sentence around it. @param {string} text */
export const isolate = (text) => `\u2068${text.replace(/[\u202a-\u202e\u2066-\u2069]/g, "")}\u2069`;

/** @param {Load} load */
export const nameOf = (load) => isolate(load.item) + (load.reference ? ` (${isolate(load.reference)})` : "");

/** @param {Load[]} loads */
export const namesOf = (loads) => (loads.length === 1 ? nameOf(loads[0]) : count(loads.length, "load"));

/** @param {string} text */
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** A date comes back as it was sent, which may be M/D/YYYY. @param {string} date */
export function isoDate(date = "") {
  const [month, day, year] = date.split("/");
  return year ? `${year}-${month.padStart(2, "0")}-${day.padStart(2, "0")}` : date;
}

/** Says what went wrong, in whole sentences. @param {unknown} error */
export function explain(error) {
  if (!(error instanceof Refusal)) {
    reportError(error);
    return "The page has failed. Reload it.";
  }
  const particulars = Object.entries(error.fields).map(([field, problem]) => ` ${capital(field)}: ${problem}.`);
  return `${error.message}.${particulars.join("")}`;
}
