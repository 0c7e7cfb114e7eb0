import { Refusal } from "../../api.js";
import { fields } from "../setup.js";
import { count, number } from "./numbers.js";

/** @import { Load } from "../state.js" */

/** Keeps the direction of someone's text from spreading to the sentence around it. @param {string} text */
export const isolate = (text) => text && `\u2068${text.replace(/[\u202a-\u202e\u2066-\u2069]/g, "")}\u2069`;

/** @param {Pick<Load, "item" | "reference">} load */
export const nameOf = (load) => isolate(load.item) + (load.reference ? ` (${isolate(load.reference)})` : "");

/** @param {Load[]} loads */
export const namesOf = (loads) => (loads.length === 1 ? nameOf(loads[0]) : count(loads.length, "load"));

/** @param {string} text */
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** Joins those that are given. @param {...(string | false | undefined)} parts */
export const sentences = (...parts) => parts.filter(Boolean).join(" ");

/** Says what an undo has done, and what it has left to a colleague. @param {Load[]} undone @param {Load[]} passedOver */
export function aboutUndo(undone, passedOver) {
  return sentences(
    undone.length > 0 && `Undone: ${namesOf(undone)}.`,
    passedOver.length > 0 && `Changed since, and left as found: ${namesOf(passedOver)}.`);
}

/** Such as "a, b and c". @param {string[]} parts */
export const listed = (parts) => new Intl.ListFormat("en-GB").format(parts);

/** Gives the first three, and counts the rest. @param {string[]} parts */
export function firstOf(parts) {
  const more = parts.length > 3 ? `; and ${number(parts.length - 3)} more` : "";
  return `${parts.slice(0, 3).join("; ")}${more}.`;
}

/** Gives a text without case and accents. @param {string} text */
export const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().replaceAll("ø", "o").trim();

export const { compare: byName } = new Intl.Collator([], { numeric: true });

/** The API writes numbers with a point, and never parts thousands. @param {string} text */
export const withOurNumbers = (text) => text.replace(/(?<![\w.])\d+(\.\d+)?(?!\w)/g, (digits) => number(Number(digits)));

/** Says the API's problem with an attribute in the words and numbers of the page. @param {string} name @param {string} problem */
export function inOurWords(name, problem) {
  const worded = problem.replace(/\w+_\w+/g, (word) => fields.find((field) => field.name === word)?.label.toLowerCase() ?? word);
  return ["weight", "volume", "quantity", "length"].includes(name) ? withOurNumbers(worded) : worded;
}

/** Says what went wrong, in whole sentences. @param {unknown} error */
export function explain(error) {
  if (!(error instanceof Refusal)) {
    reportError(error);
    return "The page has failed. Reload it.";
  }
  const particulars = Object.entries(error.fields).map(([name, problem]) => ` ${capital(name)}: ${inOurWords(name, problem)}.`);
  return `${error.message}.${particulars.join("")}`;
}
