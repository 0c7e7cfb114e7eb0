// The filters that are used less, and the chips that show which of them are set.

import { h } from "../../draw.js";
import { filters, viewed } from "../address.js";
import { button, select, tickBox, valueOf } from "../parts/controls.js";
import { today, week } from "../text/days.js";
import { distinct } from "../text/spellings.js";
import { isolate } from "../text/words.js";
import { detailPrefix, labelOf } from "./columns.js";
import { filterBy } from "./filters.js";
import { knownNames } from "./names.js";

/** @typedef {"due" | "delivered"} Range */
/** @import { Changes } from "../address.js" */

const detailFilters = () => [...filters()].filter(([name]) => name.startsWith(detailPrefix));

/** @param {Range} range @param {string} legend @param {[string, string[]][]} usual */
function rangeView(range, legend, usual) {
  /** @param {"from" | "to"} end @param {string} label */
  function endView(end, label) {
    const name = /** @type {const} */ (`${range}_${end}`);
    /** A year is a date from its first digit on. @param {Event} event */
    const onchange = (event) => valueOf(event).startsWith("0") || filterBy({ [name]: valueOf(event) });
    return h("label", {}, label, h("input", { type: "date", name, value: viewed(name), onchange }));
  }
  const buttons = usual.map(([text, [from, to]]) =>
    button(text, () => filterBy({ [`${range}_from`]: from, [`${range}_to`]: to }), {
      className: "quiet", name: `${range} ${text}`,
    }));
  return h("fieldset", { className: "fields" },
    h("legend", {}, legend),
    endView("from", "From"),
    endView("to", "To"),
    h("div", { className: "tools" }, buttons));
}

function detailView() {
  const [name, text] = detailFilters()[0] ?? ["", ""];
  const names = distinct([name.slice(detailPrefix.length), ...knownNames().details]);
  /** @param {string} chosen */
  const choose = (chosen) => filterBy({ ...(name && { [name]: "" }), ...(chosen && { [chosen]: "*" }) });
  const onchange = (/** @type {Event} */ event) => filterBy({ [name]: valueOf(event).trim() || "*" });
  return names.length > 0 && h("fieldset", { className: "fields" },
    h("legend", {}, "Your own columns"),
    h("label", {}, "Has", select([["", "…"], ...names.map(detailChoice)], name, choose, { name: "detail" })),
    name && h("label", {}, "With the text",
      h("input", { dir: "auto", placeholder: "any", value: text === "*" ? "" : text, onchange })));
}

/** @param {string} name @returns {[string, string]} */
const detailChoice = (name) => [detailPrefix + name, name];

export function moreFilters() {
  const justToday = [today(), today()];
  return [
    rangeView("due", "Due", [["Today", justToday], ["This week", week(0)], ["Next week", week(1)]]),
    rangeView("delivered", "Delivered", [["Today", justToday], ["This week", week(0)], ["Last week", week(-1)]]),
    tickBox("Damaged", viewed("damaged") === "true", (isOn) => filterBy({ damaged: isOn ? "true" : "" }), { name: "damaged" }),
    detailView(),
  ];
}

/** @param {Range} range @param {string} label @returns {[string, Changes][]} */
function rangeChip(range, label) {
  const [from, to] = [viewed(`${range}_from`), viewed(`${range}_to`)];
  const days = from === to ? from : [from && `from ${from}`, to && `to ${to}`].filter(Boolean).join(" ");
  return days ? [[`${label} ${days}`, { [`${range}_from`]: "", [`${range}_to`]: "" }]] : [];
}

/** Returns what each of these filters says, and what takes it off. */
function chips() {
  const all = [...rangeChip("due", "Due"), ...rangeChip("delivered", "Delivered")];
  if (viewed("damaged")) all.push([viewed("damaged") === "true" ? "Damaged" : "Not damaged", { damaged: "" }]);
  if (viewed("manifest")) all.push(["From one import", { manifest: "" }]);
  for (const [name, text] of detailFilters()) {
    all.push([`${labelOf(name)}: ${text === "*" ? "any" : isolate(text)}`, { [name]: "" }]);
  }
  return all;
}

export function chipsView() {
  /** @type {[string, Changes][]} */
  const only = viewed("only") ? [["Only the selection", { only: "" }]] : [];
  return [...only, ...chips()].map(([text, off]) =>
    button(`${text} ✕`, () => filterBy(off), { key: Object.keys(off)[0], className: "chip", ariaLabel: `${text}: remove` }));
}

/** Says in words what the filters find, whatever the status. */
export function describeFilters() {
  /** @param {string} name @param {string} word */
  function anyOf(name, word) {
    const values = filters().getAll(name).map(isolate);
    return values.length > 0 ? [`${word} ${values.join(" or ")}`] : [];
  }
  const named = [anyOf("q", "With"), anyOf("origin", "From"), anyOf("destination", "To"), anyOf("customer", "For")];
  return [...named.flat(), ...chips().map(([text]) => text)].join(" · ");
}
