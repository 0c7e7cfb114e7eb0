// Shows what a plan puts where, and why the rest stays.

import { h } from "../../draw.js";
import { chosenDetails, detailPrefix, dueWarning, valueIn } from "../loads/columns.js";
import { describeFilters } from "../loads/more-filters.js";
import { button, classes, select, tickBox, toggled } from "../parts/controls.js";
import { dialogView } from "../parts/dialog.js";
import { currentForm, problemView } from "../parts/form.js";
import { state, updateDialog } from "../state.js";
import { isoDate } from "../text/days.js";
import { amountsOf, count, number, summary, sumOf } from "../text/numbers.js";
import { usualSpellings } from "../text/spellings.js";
import { byName, isolate, nameOf, plain } from "../text/words.js";
import { ashore, boardPlan, loadsByPlace, placeOf, planAgain, put } from "./plan.js";
import { barsView, excessOn } from "./room.js";
import { callsFor, isSamePort, presentPort, routeOf } from "./voyage.js";

/** @import { Choice } from "../parts/controls.js" */
/** @import { Boat, Load } from "../state.js" */
/** @import { PlanDialog } from "./plan.js" */

const listedAtOnce = 100;

/** @param {number[]} ids */
const boatsWith = (ids) => ids.flatMap((id) => state.boats?.get(id) ?? []);

/** Says why a boat does not suit a load, or returns "". @param {Boat} boat @param {Load} load */
function mismatch(boat, load) {
  if (!callsFor(boat, load)) return "does not call there";
  return load.origin && !(boat.voyage && isSamePort(presentPort(boat.voyage), load.origin)) ? "is not at its origin" : "";
}

/** @param {PlanDialog} dialog @param {Load} load */
function loadView(dialog, load) {
  const place = placeOf(dialog, load.id);
  const proposed = dialog.proposal?.proposed.get(load.id);
  /** @type {Choice[]} */
  const choices = boatsWith(dialog.boats).map((boat) => {
    const problem = boat.id !== proposed && mismatch(boat, load);
    return [String(boat.id), problem ? `${boat.name} (${problem})` : boat.name];
  });
  const isLate = place === proposed && dialog.proposal?.plan.boats.some(({ late }) => late.includes(load.id));
  const warning = dueWarning(load) || (isLate && "arrives late");
  const due = load.delivery_date && [`due ${isoDate(load.delivery_date)}`, warning && `, ${warning}`];
  const port = load.destination && `to ${isolate(load.destination)}`;
  const details = chosenDetails().map((name) => valueIn(load, detailPrefix + name)).map((text) => isolate(String(text ?? "")));
  const facts = [isolate(load.customer ?? ""), port, ...amountsOf(sumOf([load])), ...details];
  const choose = (/** @type {string} */ value) => put(dialog, load.id, Number(value));
  return h("li", { key: load.id, attributes: { "data-load": String(load.id) } },
    h("div", {},
      h("strong", {}, nameOf(load)), " ",
      h("span", { className: "muted" }, facts.filter(Boolean).join(" · ")), " ",
      h("span", { className: classes("due", warning && "warned") }, due)),
    select([[String(ashore), "Stays ashore"], ...choices], String(place), choose, { ariaLabel: `Boat for ${nameOf(load)}` }));
}

/**
 * A list that opens, with the earliest due first.
 * @param {PlanDialog} dialog @param {string} key @param {string} text @param {Load[]} loads
 */
function groupView(dialog, key, text, loads) {
  const size = dialog.shown[key] ?? 0;
  const showUpTo = (/** @type {number} */ most) => updateDialog("plan", { shown: { ...dialog.shown, [key]: most } });
  const due = (/** @type {Load} */ load) => isoDate(load.delivery_date) || "none";
  const listed = size > 0 ? loads.toSorted((a, b) => byName(due(a), due(b)) || a.id - b.id).slice(0, size) : [];
  return h("div", { key, className: "group" },
    button(text, () => showUpTo(size > 0 ? 0 : listedAtOnce), { className: "quiet opener", ariaExpanded: String(size > 0) }),
    h("ul", {}, listed.map((load) => loadView(dialog, load))),
    size > 0 && size < loads.length && button(`Show more of the ${number(loads.length)}`, () => showUpTo(size + listedAtOnce)));
}

/** Returns "" for those that name none. @param {Load[]} loads */
function portsOf(loads) {
  const named = usualSpellings(loads.map((load) => load.destination));
  return loads.every((load) => load.destination) ? named : [...named, ""];
}

/** @param {PlanDialog} dialog @param {Boat} boat @param {Load[]} loads */
function boatView(dialog, boat, loads) {
  const isUsed = dialog.boats.includes(boat.id);
  const late = dialog.proposal?.plan.boats.find((planned) => planned.boat === boat.id)?.late ?? [];
  const lateOnes = loads.filter(({ id }) => late.includes(id)).length;
  const ports = portsOf(loads);
  const byPort = ports.map((port) =>
    `${number(loads.filter((load) => isSamePort(load.destination, port)).length)} to ${isolate(port) || "no port"}`);
  const where = ports.length === 1 ? ` to ${isolate(ports[0]) || "no port"}` : `: ${byPort.join(", ")}`;
  const text = count(loads.length, "load") + where + (lateOnes ? `; ${number(lateOnes)} late` : "");
  const use = (/** @type {boolean} */ isWanted) => planAgain(dialog, { boats: toggled(dialog.boats, boat.id, isWanted) });
  return h("li", { key: boat.id, attributes: { "data-boat": String(boat.id) } },
    h("div", { className: "line" },
      tickBox(h("strong", {}, isolate(boat.name)), isUsed, use),
      h("span", { className: "muted" }, boat.voyage && routeOf(boat.voyage))),
    isUsed && h("div", { className: "bars" }, barsView(boat, loads)),
    loads.length > 0 && groupView(dialog, String(boat.id), text, loads),
    isUsed && dialog.proposal && loads.length === 0 && h("p", { className: "muted" }, "It gets no load."));
}

/** @param {PlanDialog} dialog @param {Load} load @param {Set<number>} withNoRoom */
function whyLeft({ leave, boats }, load, withNoRoom) {
  const port = isolate(load.destination ?? "");
  if (leave.includes(load.id)) return "You keep these ashore";
  if (withNoRoom.has(load.id)) return `No room is left for ${port}`;
  if (!port) return "These have no destination";
  if (!boatsWith(boats).some((boat) => callsFor(boat, load))) return `No boat in this plan calls at ${port}`;
  return `No boat for ${port} is now at ${isolate(load.origin ?? "")}`;
}

/** @param {PlanDialog} dialog @param {Load[]} loads */
function leftView(dialog, loads) {
  const withNoRoom = new Set(dialog.proposal?.plan.left.filter(({ reason }) => reason === "no_room").map(({ load }) => load));
  const reasons = loads.map((load) => whyLeft(dialog, load, withNoRoom));
  // A port may be spelled in several ways.
  const groups = Map.groupBy(loads, (_, i) => plain(reasons[i]));
  /** @param {string} reason */
  function reasonView(reason) {
    const group = groups.get(plain(reason)) ?? [];
    return groupView(dialog, reason, `${reason}: ${summary(sumOf(group))}`, group);
  }
  return loads.length > 0 && h("div", { id: "left" },
    h("h3", {}, `Staying ashore: ${summary(sumOf(loads))}`),
    usualSpellings(reasons).toReversed().map(reasonView));
}

/** @param {PlanDialog} dialog @param {Map<number, Load[]>} places */
function footView(dialog, places) {
  const going = dialog.boats.flatMap((id) => places.get(id) ?? []);
  const overloads = boatsWith(dialog.boats).flatMap((boat) => {
    const excess = excessOn(boat, places.get(boat.id) ?? []);
    return excess ? `${isolate(boat.name)}: ${excess}.` : [];
  });
  const whyNot = overloads.join(" ") || (going.length === 0 && "The plan puts no load on any boat.");
  let outcome = overloads.join(" ") || `To board: ${summary(sumOf(going))}`;
  if (!dialog.proposal) outcome = currentForm().isBusy ? "Planning…" : "There is no plan.";
  return h("div", { className: "foot" },
    problemView(),
    h("div", { className: "buttons" },
      h("p", { id: "outcome", role: "status", className: classes(overloads.length > 0 && "warned") }, outcome),
      button("Plan again", () => planAgain(dialog), { id: "plan-again" }),
      button(`Board ${count(going.length, "load")}`, () => boardPlan(dialog), {
        id: "board-plan", className: "primary", whyNot,
      })));
}

/** @param {PlanDialog} dialog */
export function planView(dialog) {
  const places = loadsByPlace(dialog);
  const filtered = describeFilters();
  const useFilters = (/** @type {boolean} */ usesFilters) => planAgain(dialog, { usesFilters });
  return dialogView({ id: "plan", title: "A plan for the waiting loads", shape: "wide" },
    h("p", { className: "muted" }, "The earliest due go first. ", dialog.proposal?.plan.note),
    filtered && tickBox(`Only what the filters find: ${filtered}`, dialog.usesFilters, useFilters, {
      id: "plan-filtered",
    }),
    h("ul", { className: "entries" }, boatsWith(dialog.offered).map((boat) => boatView(dialog, boat, places.get(boat.id) ?? []))),
    leftView(dialog, places.get(ashore) ?? []),
    footView(dialog, places));
}
