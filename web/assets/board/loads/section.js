// The loads' half of the board.

import { h } from "../../draw.js";
import { viewed } from "../address.js";
import { openImports } from "../imports/list.js";
import { openImport } from "../imports/reading.js";
import { busy, button, classes, select, tickBox } from "../parts/controls.js";
import { menu } from "../parts/menu.js";
import { isReadOnly, isUpgraded } from "../setup.js";
import { state } from "../state.js";
import { summary } from "../text/numbers.js";
import { actionsView } from "./actions.js";
import { allColumns, canSort, showColumn, shownColumns } from "./columns.js";
import { exportButtons } from "./export.js";
import { filtersView, searchView } from "./filters.js";
import { openNewLoad } from "./load-dialog.js";
import { gatherNames, knownNames } from "./names.js";
import { catchUp, isTableBehind, showList } from "./reading.js";
import { pagerView, tableView, totalFound } from "./table.js";

/** @import { Choice } from "../parts/controls.js" */

/** A phone shows no headings, so the order is here too. */
function columnsMenu() {
  const shown = shownColumns().map(({ name }) => name);
  const columns = allColumns(knownNames().details);
  /** @type {Choice[]} */
  const orders = [["", "Newest first"], ["created", "Oldest first"]];
  for (const { name, heading } of columns.filter(canSort)) orders.push([name, `${heading} ↑`], [`-${name}`, `${heading} ↓`]);
  return [
    h("label", {}, "Order", select(orders, viewed("sort"), (sort) => showList({ sort }), { name: "sort" })),
    h("div", { className: "choices", ariaBusy: busy(!state.names) },
      columns.slice(1).map(({ name, heading }) =>
        tickBox(heading, shown.includes(name), (isShown) => showColumn(name, isShown), { key: name, value: name }))),
  ];
}

function headingView() {
  return h("div", { className: "heading" },
    h("h1", { id: "loads-title", tabIndex: -1 }, "Loads ", h("span", { className: "tag" }, totalFound())),
    h("div", { className: "news" },
      h("span", { id: "connection", className: "error", role: "status" }, state.isOutOfDate && "Not up to date. Trying again…"),
      isTableBehind() && button("Update the list", catchUp, { id: "catch-up", className: "quiet" })),
    h("div", { className: "tools" },
      !isReadOnly && button("New load", openNewLoad, { id: "new-load" }),
      !isReadOnly && button("Import", () => openImport(), { id: "open-manifest" }),
      isUpgraded && button("Past imports", openImports, { id: "open-imports", className: "quiet" }),
      exportButtons(),
      menu({ id: "choose-columns", text: "Columns", onOpen: gatherNames }, columnsMenu)));
}

function sumView() {
  const { sum } = state;
  const text = sum === "too many" ? "Too many to add up. Narrow the list for its sum." : sum && summary(sum);
  return h("p", { id: "sum", role: "status" }, text);
}

const upgradeNotice = () => h("p", { id: "upgrade", className: "notice muted" },
  "Marina's newest features are off until its operator finishes an upgrade, with ",
  h("code", {}, "marina upgrade --finish"), ".");

export function loadsSection() {
  const className = classes("card", state.pane !== "loads" && "behind", viewed("only") && "only-selection");
  return h("section", { id: "loads", className, attributes: { "aria-labelledby": "loads-title" } },
    headingView(),
    !isUpgraded && upgradeNotice(),
    filtersView(),
    h("div", { className: "finding", role: "search" }, searchView(), sumView()),
    tableView(),
    pagerView(),
    !isReadOnly && actionsView());
}
