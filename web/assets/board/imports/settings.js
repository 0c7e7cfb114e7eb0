// The settings with which a file is read: which column is what, and what the file does not say.

import { h } from "../../draw.js";
import { select, tickBox, toggled, valueOf } from "../parts/controls.js";
import { field } from "../parts/form.js";
import { fields, isUpgraded } from "../setup.js";
import { updateDialog } from "../state.js";
import { byName, isolate } from "../text/words.js";
import { isTooLong, readWith } from "./reading.js";

/** @import { Choice } from "../parts/controls.js" */
/** @import { Values } from "../parts/form.js" */
/** @import { ImportDialog, Report } from "./reading.js" */
/** @typedef {{name: string, label: string, choices?: Choice[], example?: string}} Setting */

/** @type {Setting[]} */
const columnSettings = [
  ...fields.map(({ name, label }) => ({ name: `column.${name}`, label })),
  { name: "column.weight_unit", label: "Unit of each weight" },
  { name: "column.volume_unit", label: "Unit of each volume" },
];

/** @type {Setting[]} */
const otherSettings = [
  ...(isUpgraded ? [{ name: "set.customer", label: "Customer" }] : []),
  { name: "set.origin", label: "From" },
  { name: "set.destination", label: "To" },
  { name: "set.item", label: "Goods" },
  { name: "dates", label: "Dates", choices: [["", "from the cells"], ["dmy", "day first"], ["mdy", "month first"]] },
  { name: "decimal", label: "Decimals", choices: [["", "from the cells"], ["point", "point, 1.5"], ["comma", "comma, 1,5"]] },
  { name: "unit.weight", label: "Weights are in", example: "kg, t, lb…" },
  { name: "unit.volume", label: "Volumes are in", example: "l, m3, ft3…" },
  { name: "unit.length", label: "Dimensions are in", example: "cm, m, in…" },
  { name: "charset", label: "Code page", example: "windows-1250…" },
];

/** @param {string} name */
export const settingNamed = (name) => [...columnSettings, ...otherSettings].find((setting) => setting.name === name);

/** A message names the parameter that settles it, such as dates=dmy. Here that is a field. @param {string} message */
export function withOurSettings(message) {
  const parameter = /\b(column\.\w+|unit\.\w+|set\.\w+|(?:dates|decimal|charset)(?==))(?:=([\w-]+))?/g;
  return message.replace(parameter, (all, name, value) => {
    const setting = settingNamed(name);
    if (!setting) return all;
    const shown = setting.choices?.find(([choice]) => choice === value)?.[1] ?? value;
    const isExample = !shown || ["HEADER", "TEXT", "VALUE"].includes(shown);
    return isExample ? `the field “${setting.label}” below` : `“${setting.label}: ${shown}”`;
  });
}

/** @param {ImportDialog} dialog @param {string} name @param {string} value */
function set({ choices }, name, value) {
  // The headers of one sheet, or of one code page, are not those of another.
  const keepsHeaders = name !== "sheet" && name !== "charset";
  const settings = Object.entries(choices.settings).filter(([other]) => keepsHeaders || !other.startsWith("column."));
  // An answer was given for one reading of the amounts, which a name or a date does not change.
  const keepsAmounts = /^(set\.|dates$|column\.(reference|origin|destination|customer|\w+_date)$)/.test(name);
  const answers = choices.answers.filter((query) => keepsAmounts && !new URLSearchParams(query).has(name));
  return readWith({ choices: { ...choices, settings: { ...Object.fromEntries(settings), [name]: value }, answers } });
}

/** @param {ImportDialog} dialog @param {Setting} setting */
function settingView(dialog, { name, label, choices, example }) {
  const { settings } = dialog.choices;
  const value = settings[name] ?? "";
  if (choices) return h("label", { key: name }, label, select(choices, value, (chosen) => set(dialog, name, chosen), { name }));
  /** @param {Event} event */
  function oninput(event) {
    updateDialog("import", { choices: { ...dialog.choices, settings: { ...settings, [name]: valueOf(event) } } });
  }
  return field(name, label, { value, placeholder: example, oninput, onchange: (event) => set(dialog, name, valueOf(event)) });
}

/** @param {ImportDialog} dialog @param {Report} report */
export function settingsView(dialog, report) {
  /** @type {Partial<Values>} */
  const columns = report.columns;
  const headers = [...new Set([...Object.values(report.columns), ...dialog.others, ...report.ignored])].sort(byName);
  /** @type {Choice[]} */
  const choices = [["", "none"], ...headers.map((header) => /** @type {Choice} */ ([header, header]))];
  /** @param {Setting} setting */
  function columnView({ name, label }) {
    const header = columns[name.replace("column.", "")] ?? "";
    return h("label", { key: name }, label, select(choices, header, (chosen) => set(dialog, name, chosen), { name }));
  }
  return [
    h("fieldset", { id: "columns", className: "fields" },
      h("legend", {}, "Which column is what"),
      columnSettings.map(columnView)),
    h("fieldset", { className: "fields" },
      h("legend", {}, "Where the file does not say"),
      otherSettings.map((setting) => settingView(dialog, setting)),
      report.sheet && settingView(dialog, { name: "sheet", label: "Sheet", example: report.sheet })),
  ];
}

/** @param {ImportDialog} dialog */
export function othersView({ others, choices }) {
  /** @param {string} name */
  function otherView(name) {
    /** @param {boolean} isKept */
    const keep = (isKept) => readWith({ choices: { ...choices, dropped: toggled(choices.dropped, name, !isKept) } });
    if (isTooLong(name)) return h("span", { key: name, className: "muted" }, `${isolate(name)}: its header is too long to keep.`);
    return tickBox(isolate(name), !choices.dropped.includes(name), keep, { key: name, value: name });
  }
  return isUpgraded && others.length > 0 && h("fieldset", { id: "others" },
    h("legend", {}, "Other columns ", h("span", { className: "muted" }, "are kept with each load, unless you untick them")),
    others.map(otherView));
}
