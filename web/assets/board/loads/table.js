// The table of loads.

import { focusOn } from "../../dom.js";
import { h } from "../../draw.js";
import { earlierPages, filters, viewed } from "../address.js";
import { busy, button, classes } from "../parts/controls.js";
import { controlsOf, stepThroughRows, tabIndexIn } from "../parts/list.js";
import { isReadOnly } from "../setup.js";
import { state, update } from "../state.js";
import { number } from "../text/numbers.js";
import { nameOf } from "../text/words.js";
import { canSort, shownColumns } from "./columns.js";
import { openLoad } from "./load-dialog.js";
import { showList, showLoads, turnTo } from "./reading.js";
import { isStillFound, tickPage, tickRow } from "./selection.js";

/** @import { Load } from "../state.js" */
/** @import { Column } from "./columns.js" */

/**
 * A column is as wide as its widest cell. If they do not all fit, texts are cut, and then the table scrolls.
 * @param {Column} column
 */
function trackOf({ name, shape }) {
  if (shape !== "text") return "max-content";
  return `minmax(${name === "item" || name === "status" ? 6.2 : 5.2}rem, auto)`;
}

/** @param {Column} column @param {number} tabIndex */
function headingView({ name, heading, shape }, tabIndex) {
  const ariaSort = { [name]: "ascending", [`-${name}`]: "descending" }[viewed("sort")];
  const next = { ascending: `-${name}`, descending: "" }[ariaSort ?? ""] ?? name;
  const onfocus = () => update({ tabStops: { ...state.tabStops, heading: name } });
  const whyNot = !canSort({ name }) && "Sorting by this needs the upgrade to be finished.";
  const properties = { className: "link", title: "Sort", tabIndex, onfocus, whyNot };
  return h("th", { key: name, className: shape, ariaSort, attributes: { "data-column": name } },
    button(heading, () => showList({ sort: next }), properties));
}

/** Tab visits one heading, and the arrow keys go to the others. @param {KeyboardEvent} event */
function stepThroughHeadings(event) {
  const controls = controlsOf(/** @type {Element} */ (event.currentTarget));
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!step && event.key !== "ArrowDown") return;
  event.preventDefault();
  if (step) controls[controls.findIndex((control) => control === event.target) + step]?.focus();
  else focusOn("#loads tbody .item");
}

/** @param {Column[]} columns */
function headView(columns) {
  const found = state.rows.filter(isStillFound);
  const ticked = found.filter(({ id }) => state.selection.has(id)).length;
  const checked = ticked > 0 && ticked === found.length;
  const stop = columns.find(({ name }) => name === state.tabStops.heading)?.name ?? (isReadOnly ? "item" : "");
  const wholePage = h("input", {
    type: "checkbox", id: "select-page", ariaLabel: "Select this page", tabIndex: stop ? -1 : 0,
    checked, indeterminate: ticked > 0 && !checked,
    onclick: () => tickPage(!checked),
    onfocus: () => update({ tabStops: { ...state.tabStops, heading: undefined } }),
  });
  return h("thead", {},
    h("tr", { onkeydown: stepThroughHeadings },
      !isReadOnly && h("th", { className: "tick" }, h("label", {}, wholePage)),
      columns.map((column) => headingView(column, column.name === stop ? 0 : -1))));
}

/** @param {Column} column @param {Load} load @param {number} tabIndex */
function cellView({ name, heading, shape, text, warning }, load, tabIndex) {
  const shown = name === "status" && state.deleted.includes(load.id) ? "Deleted" : text(load);
  const warned = warning?.(load);
  const title = shape === "text" && shown.length > 16 ? shown : undefined;
  const attributes = { "data-column": name, "data-heading": heading };
  const cell = { key: name, className: classes(shape, warned && "warned"), title, attributes };
  const note = warned && h("small", {}, warned);
  if (name === "item") return h("td", cell, button(shown, () => openLoad(load.id), { className: "item link", tabIndex }), note);
  const tag = { className: classes("status tag", load.delivery?.damaged && "damaged") };
  if (name === "status") return h("td", cell, h("span", tag, shown));
  return h("td", cell, shown && h("span", {}, shown), note);
}

/** @param {Load} load @param {Column[]} columns @param {number} tabIndex */
function rowView(load, columns, tabIndex) {
  const attributes = { "data-id": String(load.id), "data-status": state.deleted.includes(load.id) ? "deleted" : load.status };
  const box = h("input", {
    type: "checkbox", ariaLabel: `Select ${nameOf(load)}`, tabIndex,
    checked: state.selection.has(load.id), onclick: (event) => tickRow(load, event.shiftKey),
  });
  return h("tr", { key: load.id, className: classes(!isStillFound(load) && "leaving"), attributes },
    !isReadOnly && h("td", { className: "tick" }, h("label", {}, box)),
    columns.map((column) => cellView(column, load, tabIndex)));
}

function whyEmpty() {
  if (state.loadsFailure) return state.loadsFailure;
  if (!state.page) return "";
  if (viewed("cursor")) return "There are no more loads.";
  if (viewed("only")) return "No load is selected.";
  if (filters().size > 0) return "No load fits these filters.";
  return isReadOnly ? "No loads yet." : "No loads yet. Drop a packing list here, or press New load.";
}

export function tableView() {
  const columns = shownColumns();
  const tabIndexOf = tabIndexIn("rows");
  const variables = { "--columns": [isReadOnly ? "" : "2rem", ...columns.map(trackOf)].join(" ") };
  return h("div", { className: "rows" },
    h("table", { ariaLabel: "Loads", variables },
      headView(columns),
      h("tbody", { ariaBusy: busy(state.isReading), onkeydown: stepThroughRows },
        state.rows.map((load) => rowView(load, columns, tabIndexOf(load.id))))),
    state.rows.length === 0 && h("div", { className: "empty muted" },
      h("p", { role: "status" }, whyEmpty()),
      state.loadsFailure && button("Try again", showLoads, { id: "retry" }),
      state.loadsFailure && viewed("sort") && button("Show the newest first", () => showList({ sort: "" }))));
}

/** The sum has counted them all, where the page may have stopped. */
export function totalFound() {
  const { page, sum } = state;
  if (!page?.capped) return page && number(page.total);
  return typeof sum === "object" ? number(sum.count) : `${number(page.total)}+`;
}

export function pagerView() {
  const { page } = state;
  const first = Number(viewed("first")) || 1;
  const size = page?.loads.length ?? 0;
  const here = { cursor: viewed("cursor"), first: viewed("first") };
  const earlier = earlierPages();
  const goBack = () => turnTo(earlier.at(-1) ?? { cursor: "", first: "" }, earlier.slice(0, -1));
  const goOn = () => turnTo({ cursor: page?.next ?? "", first: String(first + size) }, [...earlier, here]);
  return h("nav", { className: "pager", ariaLabel: "Pages of loads" },
    h("span", { id: "range", className: "muted", role: "status" },
      size > 0 && `${number(first)}–${number(first + size - 1)} of ${totalFound()}`),
    button(here.cursor && earlier.length === 0 ? "First" : "Previous", goBack, {
      id: "previous", whyNot: !here.cursor && "This is the first page.",
    }),
    button("Next", goOn, { id: "next", whyNot: !page?.next && "This is the last page." }));
}
