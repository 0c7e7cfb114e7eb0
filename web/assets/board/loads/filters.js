// The search and the filters.

import { focusOn } from "../../dom.js";
import { h } from "../../draw.js";
import { filters, viewed, viewedAll } from "../address.js";
import { boatChoices } from "../boats/reading.js";
import { busy, button, select, tickBox, toggled, valueOf } from "../parts/controls.js";
import { menu } from "../parts/menu.js";
import { isUpgraded } from "../setup.js";
import { state, update } from "../state.js";
import { later, today, week } from "../text/days.js";
import { number } from "../text/numbers.js";
import { distinct } from "../text/spellings.js";
import { isolate, plain } from "../text/words.js";
import { chipsView, moreFilters } from "./more-filters.js";
import { gatherNames, knownNames, mostRead } from "./names.js";
import { showList } from "./reading.js";

/** @import { Changes } from "../address.js" */
/** @import { Choice } from "../parts/controls.js" */
/** @import { NameField } from "./names.js" */

const notDelivered = ["waiting", "aboard"];
let typingTimer = 0;

/** @param {Changes} changes */
export const filterBy = (changes) => showList({ only: "", ...changes });

/** Takes all other filters off. @param {Changes} changes */
export function filterOnlyBy(changes) {
  clearTimeout(typingTimer);
  update({ typedSearch: undefined });
  return filterBy({ ...Object.fromEntries([...filters().keys()].map((name) => [name, ""])), ...changes });
}

async function search() {
  clearTimeout(typingTimer);
  if (state.typedSearch === undefined) return;
  const shown = showList({ only: "", q: state.typedSearch }, { isStep: false });
  update({ typedSearch: undefined });
  await shown;
}

export function searchView() {
  /** @param {Event} event */
  function oninput(event) {
    update({ typedSearch: valueOf(event) });
    clearTimeout(typingTimer);
    typingTimer = setTimeout(search, 150);
  }
  /** @param {KeyboardEvent} event */
  async function onkeydown(event) {
    if (event.isComposing || (event.key !== "ArrowDown" && event.key !== "Enter")) return;
    event.preventDefault();
    await search();
    focusOn("#loads tbody .item");
  }
  return h("input", {
    name: "q", type: "search", dir: "auto", maxLength: 400, autocomplete: "off", oninput, onkeydown,
    value: state.typedSearch ?? viewed("q"), ariaBusy: busy(state.typedSearch !== undefined),
    placeholder: "Search goods, reference, customer or port", ariaLabel: "Search",
  });
}

function statusView() {
  /** @type {Choice[]} */
  const choices = [["", "Any status"], ["waiting", "Waiting"], ["aboard", "Aboard"], ["delivered", "Delivered"]];
  if (isUpgraded) choices.splice(1, 0, [notDelivered.join(), "Not delivered"]);
  const chosen = viewedAll("status").join();
  if (!choices.some(([value]) => value === chosen)) choices.push([chosen, viewedAll("status").join(" or ")]);
  return select(choices, chosen, (value) => filterBy({ status: value.split(",") }), { name: "status", ariaLabel: "Status" });
}

function carrierView() {
  /** @type {Choice[]} */
  const choices = [["", "Any boat"], ["none", "No boat"], ...boatChoices(viewed("carrier"), () => true)];
  return select(choices, viewed("carrier"), (carrier) => filterBy({ carrier }), { name: "carrier", ariaLabel: "Boat" });
}

/** Any of several names can be ticked. @param {NameField} name @param {string} label */
function namesMenu(name, label) {
  const chosen = viewedAll(name);
  const others = filters();
  others.delete(name);
  const text = chosen.length > 0 ? `${label}: ${chosen.map(isolate).join(", ")}` : label;
  return menu({ id: `filter-${name}`, text, isSet: chosen.length > 0, onOpen: () => gatherNames(others) }, () => {
    const typed = state.menuSearch.trim();
    const known = distinct([...chosen, ...(state.names?.[name] ?? [])]).filter((one) => plain(one).includes(plain(typed)));
    const offered = known.length === 0 && typed ? [typed] : known;
    /** @param {string} one @param {boolean} isWanted */
    const choose = (one, isWanted) => filterBy({ [name]: toggled(chosen, one, isWanted) });
    /** @param {KeyboardEvent} event */
    function onkeydown(event) {
      if (event.key !== "Enter" || event.isComposing || !typed) return;
      choose(offered.length === 1 ? offered[0] : typed, true);
      update({ menuSearch: "" });
    }
    const oninput = (/** @type {Event} */ event) => update({ menuSearch: valueOf(event) });
    return [
      h("input", {
        ariaLabel: "Find a name", placeholder: "Type a name", dir: "auto", value: state.menuSearch, oninput, onkeydown,
      }),
      h("div", { className: "choices", ariaBusy: busy(!state.names) },
        offered.map((one) =>
          tickBox(isolate(one), chosen.includes(one), (isWanted) => choose(one, isWanted), { key: one, value: one }))),
      h("p", { className: "muted" }, aboutNames(offered)),
    ];
  });
}

/** @param {string[]} offered */
function aboutNames(offered) {
  if (!state.names) return "Reading the names…";
  if (knownNames().isPartial) return `These are from the newest ${number(mostRead)} loads. Type any other in full.`;
  return offered.length === 0 ? "None of the loads that the other filters find has one." : "";
}

/**
 * What is due has yet to be delivered, and the earliest comes first.
 * @param {string} id @param {string} text @param {string[]} days
 */
function dueButton(id, text, [from, to]) {
  const isOn = viewed("due_from") === from && viewed("due_to") === to;
  const status = viewedAll("status");
  function toggle() {
    if (isOn) return filterBy({ due_from: "", due_to: "", status: status.length > 1 ? [] : status });
    const isOpen = status.length > 0 && !status.includes("delivered");
    return filterBy({ due_from: from, due_to: to, status: isOpen ? status : notDelivered, sort: "delivery_date" });
  }
  return button(text, toggle, { id, ariaPressed: String(isOn) });
}

export function filtersView() {
  return h("div", { id: "filters", role: "group", ariaLabel: "Filters" },
    statusView(),
    carrierView(),
    namesMenu("origin", "From"),
    namesMenu("destination", "To"),
    isUpgraded && [
      namesMenu("customer", "Customer"),
      dueButton("due-this-week", "Due this week", week(0)),
      dueButton("overdue", "Overdue", ["", later(today(), -1)]),
      menu({ id: "more-filters", text: "More", onOpen: gatherNames }, moreFilters),
    ],
    chipsView(),
    filters().size > 0 && button("Clear filters", () => filterOnlyBy({}), { id: "clear-filters", className: "quiet" }));
}
