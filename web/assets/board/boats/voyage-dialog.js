// A boat's voyage: its calls, and what is to land at each.

import { focusOn } from "../../dom.js";
import { h } from "../../draw.js";
import { gatherNames, knownPorts } from "../loads/names.js";
import { button, select, suggestions, valueOf } from "../parts/controls.js";
import { closeDialog, dialogView, openDialog } from "../parts/dialog.js";
import { attempt, enter, field, formView, hasEdits, submitButton, updateForm } from "../parts/form.js";
import { stillWorking, work } from "../parts/notice.js";
import { ask } from "../parts/question.js";
import { state, updateDialog } from "../state.js";
import { browsersZone, onTheClock, time } from "../text/days.js";
import { summary } from "../text/numbers.js";
import { isolate, sentences } from "../text/words.js";
import { arrive } from "./arrival.js";
import { openPaper } from "./paper.js";
import { allBoats, mayChangeBoat } from "./reading.js";
import { endVoyage, readVoyage, saveVoyage } from "./voyage-saving.js";
import { callsAhead, isSamePort, nextCall, presentPort } from "./voyage.js";

/** @import { Choice } from "../parts/controls.js" */
/** @import { Boat } from "../state.js" */
/** @import { Voyage } from "./voyage.js" */

/**
 * A line of the form. Unless it is new, it has the place of the call that it was.
 * @typedef {{key: number, port: string, day: string, hour: string, place?: number}} Line
 * @typedef {{kind: "voyage", boat: Boat, stored: Voyage | null, lines: Line[], isNew: boolean, takenFrom?: Boat}} VoyageDialog
 */

const mostCalls = 30;
const noETA = { day: "", hour: "" };
let keys = 0;

/** @param {{port: string, eta?: string}} stop @returns {Line} */
const lineOf = ({ port, eta }) => ({ key: ++keys, port, ...(eta ? onTheClock(eta) : noETA) });

const blankLine = () => lineOf({ port: "" });

/** @param {Boat} boat @param {Voyage | null} stored @param {boolean} isNew */
function show(boat, stored, isNew) {
  const calls = isNew ? [] : (stored?.calls ?? []);
  const lines = calls.map((stop, place) => ({ ...lineOf(stop), place }));
  const from = stored && (isNew ? presentPort(stored) : stored.from);
  const values = { number: (!isNew && stored?.number) || "", from: from ?? "" };
  openDialog({ kind: "voyage", boat, stored, isNew, lines: mayChangeBoat(boat.id) ? [...lines, blankLine()] : lines }, values);
}

/** @param {Boat} boat */
export function openVoyage(boat) {
  return work(async () => {
    const { data } = await readVoyage(boat.id);
    if (state.dialog) return; // The person has opened another meanwhile.
    show(boat, data, !data);
    gatherNames(new URLSearchParams({ status: "waiting" }));
  });
}

/** There is always an empty line for the next call. @param {Line[]} lines */
function setLines(lines) {
  const last = lines.at(-1);
  const needsBlank = (!last || last.port || last.day) && lines.length < mostCalls;
  updateDialog("voyage", { lines: needsBlank ? [...lines, blankLine()] : lines });
  updateForm({ isEdited: true });
}

/** @param {{loads: number[], weight: number, volume: number}} cargo */
const cargoOf = (cargo) => summary({ ...cargo, count: cargo.loads.length });

/** What is known of a call that is stored. @param {VoyageDialog} dialog @param {Voyage} stored @param {number} place */
function callView({ boat }, stored, place) {
  const stop = stored.calls[place];
  const next = nextCall(stored);
  async function arriveHere() {
    const passed = stored.calls.slice(next, place).map(({ port }) => isolate(port)).join(", ");
    if (passed && !(await ask(`Pass over ${passed}? What is aboard for there stays aboard.`, ["Arrive"]))) return;
    closeDialog();
    await work(() => arrive({ ...boat, voyage: stored }, place));
  }
  // The API marks the first call ahead at a port.
  const marked = stored.calls.findIndex(({ port }, i) => i >= next && isSamePort(port, stop.port));
  const canArrive = mayChangeBoat(boat.id) && place === marked;
  const printNote = () => attempt(() => openPaper(boat.id, stop.port));
  const whyNot = (hasEdits() && "Save the voyage first.") || (state.isWorking && stillWorking);
  const arrival = stop.arrived_at ? `Arrived ${time(stop.arrived_at)}.` : place < next && "Passed over.";
  return h("div", { className: "tools about" },
    h("span", { className: "muted" }, sentences(arrival, stop.loads.length > 0 && `To land: ${cargoOf(stop)}`)),
    stop.loads.length > 0 && button("Delivery note", printNote, { className: "quiet note" }),
    canArrive && button("Arrive and deliver", arriveHere, { className: "quiet arrive", whyNot }));
}

/** @param {VoyageDialog} dialog @param {Line} line @param {number} i */
function lineView(dialog, line, i) {
  const { boat, stored, lines } = dialog;
  const readOnly = !mayChangeBoat(boat.id);
  /** @param {Partial<Line>} changes */
  const change = (changes) => setLines(lines.with(i, { ...line, ...changes }));
  /** A day alone is given noon, where that can be seen. @param {string} day */
  const changeDay = (day) => change({ day, hour: day && (line.hour || "12:00") });
  const isBlank = i === lines.length - 1 && !line.port && !line.day;
  const moveUp = () => setLines(lines.with(i, lines[i - 1]).with(i - 1, line));
  const remove = () => setLines(lines.toSpliced(i, 1));
  return h("li", { key: line.key },
    field(`port-${line.key}`, `Call ${i + 1}`, {
      value: line.port, readOnly, className: "port", placeholder: "Port", attributes: { list: "ports" },
      oninput: (event) => change({ port: valueOf(event) }),
    }),
    field(`day-${line.key}`, "ETA", { value: line.day, readOnly, type: "date", oninput: (event) => changeDay(valueOf(event)) }),
    field(`hour-${line.key}`, "Time", {
      value: line.hour, readOnly, type: "time", oninput: (event) => change({ hour: valueOf(event) }),
    }),
    h("div", { className: "tools order" },
      !readOnly && !isBlank && [
        i > 0 && button("↑", moveUp, { className: "quiet", ariaLabel: `Move call ${i + 1} up`, title: "Move up" }),
        button("✕", remove, { className: "quiet", ariaLabel: `Remove call ${i + 1}`, title: "Remove" }),
      ]),
    stored && line.place !== undefined && callView(dialog, stored, line.place));
}

/** A boat that stands in for another gets the calls that the other has ahead. @param {VoyageDialog} dialog */
function takeOverView({ boat, takenFrom }) {
  const others = allBoats().filter(({ id, voyage }) => id !== boat.id && mayChangeBoat(id) && callsAhead(voyage).length > 0);
  /** @param {string} chosen */
  function takeOver(chosen) {
    const other = others.find(({ id }) => String(id) === chosen);
    updateDialog("voyage", { takenFrom: other });
    if (!other?.voyage) return;
    setLines(callsAhead(other.voyage).map(lineOf));
    enter({ number: other.voyage.number ?? "", from: presentPort(other.voyage) ?? "" });
  }
  /** @type {Choice[]} */
  const choices = others.map(({ id, name }) => [String(id), name]);
  return others.length > 0 && h("label", {}, "Or take over the voyage of",
    select([["", "no other boat"], ...choices], String(takenFrom?.id ?? ""), takeOver, { id: "take-over" }),
    takenFrom && h("span", { className: "muted" }, `Saving ends that of ${isolate(takenFrom.name)}, so no plan fills it.`));
}

/** @param {VoyageDialog} dialog */
export function voyageView(dialog) {
  const { boat, stored, lines, isNew } = dialog;
  const readOnly = !mayChangeBoat(boat.id);
  function beginNext() {
    show(boat, stored, true);
    focusOn("#voyage .port");
  }
  const buttons = !readOnly && [
    !isNew && button("End voyage", () => attempt(() => endVoyage(dialog)), { id: "end-voyage", className: "quiet danger" }),
    !isNew && button("Next voyage", beginNext, { id: "next-voyage", whyNot: hasEdits() && "Save this voyage first." }),
    submitButton("Save", { id: "save" }),
  ];
  const title = `${isNew ? "New voyage" : "Voyage"} of ${isolate(boat.name)}`;
  return dialogView({ id: "voyage", title, shape: "side" },
    formView({ submit: () => saveVoyage(dialog), buttons },
      h("div", { className: "fields" },
        field("number", "Voyage number", { readOnly, placeholder: "Optional" }),
        field("from", "Sails from", { readOnly, autofocus: true, attributes: { list: "ports" } })),
      h("ol", { id: "calls" }, lines.map((line, i) => lineView(dialog, line, i))),
      isNew && takeOverView(dialog),
      suggestions("ports", knownPorts()),
      !isNew && stored && stored.unrouted.loads.length > 0 &&
        h("p", { className: "warned" }, `Aboard for no port ahead: ${cargoOf(stored.unrouted)}`),
      h("p", { className: "muted" }, `An ETA is optional. Times are those of this computer, in ${browsersZone}.`)));
}
