// A manifest's doubts, as questions, the answers that have been given, and those of last time.

import { h } from "../../draw.js";
import { button, toggled } from "../parts/controls.js";
import { amount } from "../text/numbers.js";
import { capital, isolate } from "../text/words.js";
import { answerWith } from "./reading.js";
import { settingNamed, withOurSettings } from "./settings.js";

/** @import { Choices, ImportDialog, Report } from "./reading.js" */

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
  "stated_weight=ignore": "Go by the rows",
  "column.tare=": "Add nothing",
  "sheet=*": "All sheets",
};

/** @type {Partial<Record<string, string>>} */
const alphabets = {
  "windows-1250": "Central European", "windows-1251": "Cyrillic", "windows-1252": "Western European", "windows-1253": "Greek",
  "windows-1254": "Turkish", "windows-1257": "Baltic",
};

/** @param {string} name @param {string} value */
function inWords(name, value) {
  const [group, field = ""] = name.split(".");
  const what = capital(field.replace("_", " "));
  const known = labels[`${name}=${value}`];
  if (known) return known;
  if (name === "charset" && alphabets[value]) return `The letters are ${alphabets[value]}`;
  if (group === "set") return `${what} ${isolate(value)}`;
  if (group === "column") return value ? `${what} from ${isolate(value)}` : `No ${what.toLowerCase()}`;
  if (group === "unit") return `${what} in ${value}`;
  const setting = settingNamed(name);
  return `${setting?.label ?? capital(group)} ${setting?.choices?.find(([choice]) => choice === value)?.[1] ?? isolate(value)}`;
}

/** @param {string} query */
const labelOf = (query) => [...new URLSearchParams(query)].map(([name, value]) => inWords(name, value)).join(". ");

/** @param {Choices} choices @param {Report["doubts"][number]} doubt */
function doubtView(choices, { about, column, message, answers }) {
  const buttons = answers.map(({ query, weight, volume }) => {
    const total = volume ? amount(volume, "volume") : amount(weight, "weight");
    const answer = () => answerWith({ choices: { ...choices, answers: [...choices.answers, query] } });
    return button(about === "charset" ? labelOf(query) : `${labelOf(query)}: ${total}`, answer);
  });
  const question = column ? `${isolate(column)}: ${withOurSettings(message)}.` : `${capital(withOurSettings(message))}.`;
  return h("fieldset", { key: about + message, className: "asking" }, h("legend", {}, question), buttons);
}

/** @param {Choices} lastTime */
function lastTimeView(lastTime) {
  const { settings, answers, dropped } = lastTime;
  const made = Object.entries(settings).filter(([name, value]) => value || name.startsWith("column."));
  const said = [...made.map(([name, value]) => inWords(name, value)), ...answers.map(labelOf)];
  if (dropped.length > 0) said.push(`Not kept: ${dropped.map(isolate).join(", ")}`);
  return h("fieldset", { id: "last-time", className: "asking" },
    h("legend", {}, `Last time, for a file with these headers: ${said.join(". ")}.`),
    button("Do as last time", () => answerWith({ choices: lastTime, lastTime: undefined })));
}

/** @param {ImportDialog} dialog @param {Report} report */
export function doubtsView({ choices, lastTime }, report) {
  /** @param {string} query */
  const askAgain = (query) => answerWith({ choices: { ...choices, answers: toggled(choices.answers, query, false) } });
  return [
    lastTime && lastTimeView(lastTime),
    h("ul", { id: "answers" }, choices.answers.map((query) =>
      h("li", { key: query }, `${labelOf(query)}. `, button("Ask again", () => askAgain(query), { className: "quiet" })))),
    h("div", { id: "doubts" }, report.doubts.map((doubt) => doubtView(choices, doubt))),
  ];
}
