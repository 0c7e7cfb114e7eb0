// A plan for the fleet: the server proposes it, the person changes it, and boarding applies it.

import { call, readLoads, Refusal } from "../../api.js";
import { filters } from "../address.js";
import { describeFilters } from "../loads/more-filters.js";
import { boarding, idsOf } from "../loads/moves.js";
import { takeSteps } from "../loads/steps.js";
import { closeDialog, openDialog } from "../parts/dialog.js";
import { attempt, updateForm } from "../parts/form.js";
import { stillWorking, work } from "../parts/notice.js";
import { ask } from "../parts/question.js";
import { dialogOf, state, updateDialog } from "../state.js";
import { count } from "../text/numbers.js";
import { isolate } from "../text/words.js";
import { allBoats, mayChangeBoat, readBoats } from "./reading.js";
import { callsAhead } from "./voyage.js";

/** @import { Schemas } from "marina-client" */
/** @import { Load } from "../state.js" */

/**
 * @typedef {object} PlanDialog
 * @property {"plan"} kind
 * @property {number[]} offered The boats that have a port ahead.
 * @property {number[]} boats Those that are to be filled.
 * @property {boolean} usesFilters
 * @property {number[]} leave The loads that the person keeps ashore.
 * @property {ReadonlyMap<number, number>} moved The boat of each load that the person has put on another.
 * @property {Record<string, number>} shown How many loads are listed in each group that is open.
 * @property {Proposal} [proposal]
 */

/** @typedef {{plan: Schemas["Plan"], loads: ReadonlyMap<number, Load>, proposed: ReadonlyMap<number, number>}} Proposal */

export const ashore = 0;

/** Only waiting loads are planned, so the filters on where a load is are left out. */
function planFilter() {
  const query = filters();
  for (const name of ["status", "carrier"]) query.delete(name);
  return query.toString();
}

/** @param {PlanDialog} dialog @param {number} load */
export function placeOf({ proposal, moved, leave }, load) {
  return leave.includes(load) ? ashore : (moved.get(load) ?? proposal?.proposed.get(load) ?? ashore);
}

/** Returns the loads of each boat, and those that stay ashore. @param {PlanDialog} dialog */
export function loadsByPlace(dialog) {
  /** @type {Map<number, Load[]>} */
  const places = new Map([ashore, ...dialog.boats].map((place) => [place, []]));
  for (const load of dialog.proposal?.loads.values() ?? []) places.get(placeOf(dialog, load.id))?.push(load);
  return places;
}

async function propose() {
  const dialog = dialogOf("plan");
  if (!dialog) return;
  const { boats, leave, usesFilters } = dialog;
  updateDialog("plan", { proposal: undefined, moved: new Map() });
  if (boats.length === 0) return;
  const plan = await call("POST /plans", { body: { boats, leave, filter: usesFilters ? planFilter() : "" }, timeout: 60_000 });
  const proposed = new Map(plan.boats.flatMap(({ boat, loads }) => loads.map((load) => [load, boat])));
  const named = [...proposed.keys(), ...leave, ...plan.left.map(({ load }) => load)];
  const [loads] = await Promise.all([readLoads(named), readBoats(boats)]);
  updateDialog("plan", { proposal: { plan, proposed, loads: new Map(loads.map((load) => [load.id, load])) } });
}

export function openPlan() {
  const offered = allBoats().filter((boat) => mayChangeBoat(boat.id) && callsAhead(boat.voyage).length > 0).map(({ id }) => id);
  const usesFilters = describeFilters() !== "";
  openDialog({ kind: "plan", offered, boats: offered.slice(0, 100), usesFilters, leave: [], moved: new Map(), shown: {} });
  return attempt(propose);
}

/** What was kept ashore stays so. @param {PlanDialog} dialog @param {Partial<PlanDialog>} changes */
export function planAgain({ moved }, changes = {}) {
  return attempt(async () => {
    const question = `Planning again forgets the boat that you chose for ${count(moved.size, "load")}.`;
    if (moved.size > 0 && !(await ask(question, ["Plan again"]))) return;
    updateDialog("plan", changes);
    await propose();
  });
}

/** @param {PlanDialog} dialog @param {number} load @param {number} place */
export function put(dialog, load, place) {
  const moved = new Map(dialog.moved);
  moved.delete(load);
  const leave = dialog.leave.filter((id) => id !== load);
  if (place !== (dialog.proposal?.proposed.get(load) ?? ashore)) {
    if (place === ashore) leave.push(load);
    else moved.set(load, place);
  }
  updateDialog("plan", { moved, leave });
  updateForm({ isEdited: true, problem: "" });
}

/**
 * A plan is not kept up to date, so it first loses the loads that colleagues have moved or deleted.
 * @param {PlanDialog} dialog
 */
async function checkWaiting(dialog) {
  const going = [...loadsByPlace(dialog)].flatMap(([place, loads]) => (place === ashore ? [] : idsOf(loads)));
  const waiting = new Set(idsOf((await readLoads(going)).filter((load) => load.status === "waiting")));
  const gone = going.filter((id) => !waiting.has(id));
  if (gone.length === 0 || !dialog.proposal) return;
  const loads = new Map([...dialog.proposal.loads].filter(([id]) => !gone.includes(id)));
  updateDialog("plan", { proposal: { ...dialog.proposal, loads } });
  const news = `No longer waiting, and now out of the plan: ${count(gone.length, "load")}`;
  throw new Refusal(409, { Error: `Nothing has boarded yet. ${news}` });
}

/** Each boat is boarded all or none. @param {PlanDialog} dialog */
export function boardPlan(dialog) {
  const filled = [...loadsByPlace(dialog)].filter(([place, loads]) => place !== ashore && loads.length > 0);
  const where = filled.length === 1 ? isolate(state.boats?.get(filled[0][0])?.name ?? "") : count(filled.length, "boat");
  // A load with a carrier would be moved from there.
  const steps = filled.flatMap(([boat, loads]) => boarding(boat, loads.map((load) => ({ ...load, carrier: null }))));
  return attempt(async () => {
    await checkWaiting(dialog);
    if (state.isWorking) return updateForm({ problem: stillWorking });
    closeDialog();
    work(() => takeSteps(steps, { done: "Put aboard", where: ` ${where}` }));
  });
}
