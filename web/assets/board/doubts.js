// A manifest's doubts, as questions, and the answers that have been given.

import { create, findElement } from "../dom.js";
import { amount, capital, isolate } from "./words.js";

/** @import { Schemas } from "marina-client" */
/** @typedef {Schemas["ManifestReport"]["doubts"][number]} Doubt */
/** @typedef {{query: string, label: string}} Answer */

/** @type {Partial<Record<string, string>>} */
const labels = {
  "weight_per=line": "The weight is for the whole line",
  "weight_per=piece": "The weight is for one",
  "volume_per=line": "The volume is for the whole line",
  "volume_per=piece": "The volume is for one",
  "hidden=read": "Import hidden rows",
  "hidden=skip": "Leave hidden rows out",
  "sums=read": "Such rows are loads",
  "sums=skip": "Such rows are totals",
  "unweighed=accept": "Join them to the row above",
  "unweighed=refuse": "They lack a weight",
  "stated_weight=ignore": "The rows are right",
  "column.tare=": "Add nothing",
  "sheet=*": "All sheets",
};

/** @param {string} query */
function labelOf(query) {
  const parts = [...new URLSearchParams(query)].map(([name, value]) => {
    const [group, field = ""] = name.split(".");
    const what = capital(field.replace("_", " "));
    const known = labels[`${name}=${value}`];
    if (known) return known;
    if (group === "set") return `${what} ${isolate(value)}`;
    if (group === "column") return `${what} from ${isolate(value)}`;
    if (group === "unit") return `${what} in ${value}`;
    return `${group === "charset" ? "Code page" : capital(group)} ${isolate(value)}`;
  });
  return parts.join(". ");
}

/** @param {string} text @param {() => void} action */
function button(text, action) {
  const element = create("button", { type: "button" }, text);
  element.addEventListener("click", action);
  return element;
}

/**
 * @param {Doubt[]} doubts @param {(answer: Answer) => void} onAnswer
 * @param {(message: string) => string} inOurWords
 */
export function showDoubts(doubts, onAnswer, inOurWords) {
  const questions = doubts.map(({ column, message, answers }) => {
    const buttons = answers.map(({ query, weight, volume }) => {
      const label = labelOf(query);
      const total = volume ? amount(volume, "volume") : amount(weight, "weight");
      return button(`${label}: ${total}`, () => onAnswer({ query, label }));
    });
    const question = column ? `${isolate(column)}: ${inOurWords(message)}.` : `${capital(inOurWords(message))}.`;
    return create("fieldset", {}, create("legend", {}, question), ...buttons);
  });
  findElement("#doubts").replaceChildren(...questions);
}

/** @param {Answer[]} answers @param {(answer: Answer) => void} onChange */
export function showAnswers(answers, onChange) {
  const items = answers.map((answer) => create("li", {}, `${answer.label}. `, button("Ask again", () => onChange(answer))));
  findElement("#answers").replaceChildren(...items);
}
