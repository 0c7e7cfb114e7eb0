// The room that a boat uses, and that some loads would add.

import { mostLoads } from "../../api.js";
import { h } from "../../draw.js";
import { classes } from "../parts/controls.js";
import { isReadOnly, isUpgraded, measures } from "../setup.js";
import { state } from "../state.js";
import { amount, count, labelled, number, sum, sumOf } from "../text/numbers.js";
import { capital, listed } from "../text/words.js";
import { mayChangeLoad } from "./reading.js";

/** @import { Measure } from "../setup.js" */
/** @import { Boat, Load } from "../state.js" */

/** Returns the selected loads that could be put on a boat, from ashore or from another. @param {Boat} [boat] */
export function boarders(boat) {
  /** @param {Load} load */
  const canMove = (load) => isUpgraded && load.status === "aboard" && load.carrier?.id !== boat?.id && mayChangeLoad(load);
  return isReadOnly ? [] : [...state.selection.values()].filter((load) => load.status === "waiting" || canMove(load));
}

/** @param {Boat} boat @param {Measure} measure @param {number} added */
function overBy(boat, measure, added) {
  const { used, max } = boat.capacity[measure];
  return max === null ? 0 : Math.max(0, sum([used, added, -max]));
}

/** Says by how much some loads would overload a boat, or returns "". @param {Boat} boat @param {Load[]} loads */
export function excessOn(boat, loads) {
  const added = sumOf(loads);
  const overs = measures.map((measure) => ({ measure, over: overBy(boat, measure, added[measure]) }));
  const excess = overs.filter(({ over }) => over).map(({ over, measure }) => labelled(over, measure));
  const tooMany = boat.loads.length + loads.length - mostLoads;
  if (tooMany > 0) excess.push(count(tooMany, "load"));
  return excess.length > 0 ? `Over by ${listed(excess)}` : "";
}

/** @param {Boat} boat @param {Measure} measure @param {number} added */
function barView(boat, measure, added) {
  const { used, max } = boat.capacity[measure];
  const isOver = overBy(boat, measure, added) > 0;
  const taken = number(used) + (added ? ` + ${number(added)}` : "");
  const limit = max === null ? ", no limit" : ` of ${amount(max, measure)}`;
  const variables = { "--used": `${max ? (100 * used) / max : 0}%`, "--added": `${max ? (100 * added) / max : 0}%` };
  return h("div", { className: classes("room", measure, isOver && "over"), variables },
    h("span", { className: "muted" }, capital(measure)),
    h("span", { className: "figures" }, (isOver ? "Over: " : "") + taken + limit));
}

/** @param {Boat} boat @param {Load[]} loads */
export function barsView(boat, loads) {
  const added = sumOf(loads);
  return measures.map((measure) => barView(boat, measure, added[measure]));
}
