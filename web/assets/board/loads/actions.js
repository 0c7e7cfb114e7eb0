// The bar with what can be done to the selection.

import { mostLoads } from "../../api.js";
import { focusOn } from "../../dom.js";
import { h } from "../../draw.js";
import { viewed } from "../address.js";
import { boatChoices, chooseBoat, chosenBoat, mayChangeBoat, mayChangeLoad } from "../boats/reading.js";
import { boarders, excessOn } from "../boats/room.js";
import { callsFor } from "../boats/voyage.js";
import { busy, button, classes, select } from "../parts/controls.js";
import { tell, work } from "../parts/notice.js";
import { ask } from "../parts/question.js";
import { isUpgraded } from "../setup.js";
import { state } from "../state.js";
import { amountsOf, count, number, sumOf } from "../text/numbers.js";
import { usualSpellings } from "../text/spellings.js";
import { firstOf, isolate, nameOf, namesOf } from "../text/words.js";
import { deleteSelected, openChange } from "./change-many.js";
import { boarding, delivering, unloading } from "./moves.js";
import { showList } from "./reading.js";
import { countUnseen, selectAllFound, selected, setSelected } from "./selection.js";
import { takeSteps } from "./steps.js";

/** @import { Boat, Load } from "../state.js" */

const movable = () => selected().filter(mayChangeLoad);

/** Returns why none of the selection can be moved, if none can. @param {(load: Load) => boolean} can @param {string} otherwise */
function whyNone(can, otherwise) {
  if (state.selection.size === 0) return "Tick some loads first.";
  if (movable().some(can)) return false;
  return selected().some(can) ? "These loads are on someone else's boat." : otherwise;
}

function whyNotBoard() {
  const boat = chosenBoat();
  const isThere = boat && selected().some((load) => load.carrier?.id === boat.id);
  if (selected().length > 0 && !isUpgraded && boarders(boat).length === 0) return "Only waiting loads can board.";
  const otherwise = isThere ? `They are aboard ${isolate(boat.name)} already.` : "A delivered load cannot board.";
  return whyNone((load) => load.status === "waiting" || (load.status === "aboard" && load.carrier?.id !== boat?.id), otherwise);
}

/**
 * Asks whether all of some loads are meant, or only the usual ones. Returns those that are.
 * @param {string} question @param {{label: string, loads: Load[]}} usual @param {{label: string, loads: Load[]}} all
 */
async function askWhich(question, usual, all) {
  const choices = usual.loads.length > 0 ? [usual, all] : [all];
  const answer = await ask(question, choices.map(({ label }) => label));
  return choices.find(({ label }) => label === answer)?.loads ?? [];
}

/**
 * Asks before a boat takes loads for ports that it will not call at. Returns those to board.
 * @param {Boat} boat @param {Load[]} loads
 */
async function confirmRoute(boat, loads) {
  const astray = loads.filter((load) => boat.voyage && load.destination && !callsFor(boat, load));
  if (astray.length === 0) return loads;
  const rest = loads.filter((load) => !astray.includes(load));
  const ports = firstOf(usualSpellings(astray.map((load) => load.destination)).map(isolate));
  const all = rest.length > 0 ? `Board all ${number(loads.length)}` : "Board all the same";
  const question = `The voyage of ${isolate(boat.name)} lacks the port of ${namesOf(astray)}: ${ports}`;
  return askWhich(question, { label: `Board only the other ${number(rest.length)}`, loads: rest }, { label: all, loads });
}

async function putAboard() {
  const boat = chosenBoat();
  if (!boat) {
    tell("Choose the boat first.", { failed: true });
    return focusOn("#target");
  }
  const loads = await confirmRoute(boat, boarders(boat));
  if (loads.length === 0) return;
  const [done, where] = isMove() ? ["Moved", ` to ${isolate(boat.name)}`] : ["Put aboard", ` ${isolate(boat.name)}`];
  const advice = isMove() && !boat.voyage && `Under “Enter its voyage”, ${isolate(boat.name)} can take over another boat's.`;
  await takeSteps(boarding(boat.id, loads), { done, where, advice, isSelection: true });
}

const isMove = () => boarders(chosenBoat()).some((load) => load.carrier);

/** Loads that are ashore are seldom meant. Returns those to deliver. @param {Load[]} loads */
export async function confirmDelivery(loads) {
  const aboard = loads.filter((load) => load.status === "aboard");
  const waiting = loads.filter((load) => load.status === "waiting");
  if (waiting.length === 0) return aboard;
  const which = waiting.length === 1 ? `${nameOf(waiting[0])} is` : `${count(waiting.length, "load")} are`;
  const all = aboard.length > 0 ? `Deliver all ${number(aboard.length + waiting.length)}` : "Deliver";
  const question = `${which} still waiting, and on no boat. Deliver from the quay all the same?`;
  const usual = { label: `Deliver only the ${number(aboard.length)} aboard`, loads: aboard };
  return askWhich(question, usual, { label: all, loads: [...aboard, ...waiting] });
}

async function deliver() {
  const loads = await confirmDelivery(movable());
  if (loads.length > 0) await takeSteps(delivering(loads), { done: "Delivered", isSelection: true });
}

function selectionText() {
  const loads = selected();
  if (loads.length === 0) return "No load is selected";
  const unseen = countUnseen();
  const elsewhere = unseen > 0 ? ` (${number(unseen)} not shown)` : "";
  return [`${number(loads.length)} selected${elsewhere}`, ...amountsOf(sumOf(loads))].join(" · ");
}

/** Says what is amiss with boarding some loads that fit, or returns "". @param {Boat} boat @param {Load[]} loads */
function caveatOf(boat, loads) {
  const barred = selected().filter((load) => !loads.includes(load) && load.carrier?.id !== boat.id);
  const why = barred.every((load) => load.status === "delivered") ? "delivered already" : "not free to board";
  if (barred.length > 0) return `${count(barred.length, "load")} ${barred.length === 1 ? "is" : "are"} ${why}`;
  if (!boat.voyage) return loads.some((load) => state.boats?.get(load.carrier?.id ?? 0)?.voyage) ? "it has no voyage yet" : "";
  const astray = loads.filter((load) => !callsFor(boat, load)).length;
  return astray > 0 ? `its voyage lacks the port of ${count(astray, "load")}` : "";
}

/** Says whether the selection would fit on the chosen boat, or why it cannot board. @returns {[string, string]} */
function fitOf() {
  const boat = chosenBoat();
  const obstacle = state.selection.size > 0 && whyNotBoard();
  if (obstacle) return [obstacle, "muted"];
  const loads = boarders(boat);
  if (!boat || loads.length === 0) return ["", ""];
  const [excess, caveat] = [excessOn(boat, loads), caveatOf(boat, loads)];
  if (excess) return [excess, "warned"];
  return caveat ? [`It fits, but ${caveat}`, ""] : ["It fits", "good"];
}

function fitView() {
  const [text, className] = fitOf();
  return h("span", { id: "fit", role: "status", className }, text);
}

function choosingView() {
  const total = (typeof state.sum === "object" ? state.sum.count : state.page?.total) ?? 0;
  const isOnly = viewed("only") !== "";
  const none = state.selection.size === 0 && "No load is selected.";
  let whyNotAll = total === 0 && "No load is found.";
  if (total > mostLoads) whyNotAll = `Narrow the search to ${number(mostLoads)} loads first.`;
  return h("div", { className: "tools choosing" },
    button(whyNotAll ? "Select all" : `Select all ${number(total)}`, () => work(selectAllFound), {
      id: "select-all", className: "quiet", whyNot: whyNotAll,
    }),
    button("Show selected", () => showList({ only: isOnly ? "" : "selected" }), {
      id: "show-selected", className: "quiet", ariaPressed: String(isOnly), whyNot: !isOnly && none,
    }),
    button("Clear", () => setSelected(selected(), false), { id: "select-none", className: "quiet", whyNot: none }),
    isUpgraded && [
      button("Change", openChange, { id: "change-many", className: "quiet", whyNot: none }),
      button("Delete", () => work(deleteSelected), { id: "delete-many", className: "quiet danger", whyNot: none }),
    ]);
}

function movingView() {
  const choices = boatChoices(viewed("boat"), (boat) => mayChangeBoat(boat.id));
  const takeOff = () => takeSteps(unloading(movable()), { done: "Taken off", isSelection: true });
  return h("div", { className: "tools moving" },
    select([["", "Boat…"], ...choices], viewed("boat"), chooseBoat, { id: "target", ariaLabel: "Boat to put them on" }),
    button(isMove() ? "Move there" : "Put aboard", () => work(putAboard), {
      id: "put-aboard", className: "primary", whyNot: whyNotBoard(),
    }),
    button("Take off", () => work(takeOff), {
      id: "take-off", whyNot: whyNone((load) => load.status === "aboard", "None of these loads is aboard."),
    }),
    button("Deliver", () => work(deliver), {
      id: "deliver", whyNot: whyNone((load) => load.status !== "delivered", "These loads are delivered already."),
    }));
}

export function actionsView() {
  const className = classes(state.selection.size === 0 && "idle");
  return h("div", { id: "actions", className, role: "group", ariaLabel: "The selection", ariaBusy: busy(state.isWorking) },
    h("div", { className: "line" }, h("span", { id: "selected", role: "status" }, selectionText()), choosingView()),
    h("div", { className: "line" }, movingView(), fitView()));
}
