// Takes the steps of a move, and says what became of each load.

import { leavesOpen, Refusal } from "../../api.js";
import { refreshAfterChange } from "../live.js";
import { report, tell } from "../parts/notice.js";
import { state } from "../state.js";
import { count, number } from "../text/numbers.js";
import { aboutUndo, capital, explain, firstOf, nameOf, namesOf, sentences } from "../text/words.js";
import { LeftAshore } from "./moves.js";
import { setSelected } from "./selection.js";

/** @import { Load } from "../state.js" */
/** @import { Step } from "./moves.js" */

/** @param {Step[]} steps */
const loadsOf = (steps) => steps.flatMap((step) => step.loads);

/** @param {Step[]} steps */
const boatsOf = (steps) => steps.flatMap((step) => step.boats);

/** The API names loads by their ids, which the table does not show. @param {unknown} error @param {Load[]} loads */
function explainFor(error, loads) {
  if (!(error instanceof Refusal) || !error.fields.loads) return explain(error);
  const names = new Map(loads.map((load) => [String(load.id), nameOf(load)]));
  const problems = error.fields.loads.split("; ").map((text) => text.replace(/load (\d+)/, (all, id) => names.get(id) ?? all));
  return capital(firstOf(problems));
}

/**
 * Takes steps until one fails. Returns those that were taken, and the failure.
 * @param {Step[]} steps @param {(step: Step) => Promise<unknown>} action
 * @returns {Promise<{taken: Step[], error?: unknown}>}
 */
async function take(steps, action) {
  for (const [i, step] of steps.entries()) {
    if (i > 0 && i % 20 === 0) tell(`${number(loadsOf(steps.slice(0, i)).length)} of ${count(loadsOf(steps).length, "load")}…`);
    try {
      await action(step);
    } catch (error) {
      return { taken: steps.slice(0, i), error };
    }
  }
  return { taken: steps };
}

/**
 * @param {Step[]} steps
 * @param {{done: string, where?: string, advice?: string | false, isSelection?: boolean}} wording As "Put aboard" and " Tern".
 */
export async function takeSteps(steps, { done, where = "", advice, isSelection }) {
  const { taken, error } = await take(steps, (step) => step.run());
  const moved = loadsOf(taken);
  setSelected(moved, false);
  await refreshAfterChange(boatsOf(steps));

  const meant = done.toLowerCase() + where;
  const unmoved = isSelection ? state.selection.size : loadsOf(steps).length - moved.length;
  let rest = unmoved > 0 && `${isSelection ? "Still selected, and not" : "Not"} moved: ${count(unmoved, "load")}.`;
  if (moved.length === 0) rest = `Not ${meant}.`;
  if (leavesOpen(error)) rest = `Perhaps ${meant}: ${namesOf(steps[taken.length].loads)}. See the table.`;
  const success = moved.length > 0 && `${done}${where}: ${namesOf(moved)}.`;
  const text = sentences(success, rest, error ? explainFor(error, loadsOf(steps)) : advice);
  if (moved.length === 0) tell(text, { failed: true });
  else report(text, { failed: Boolean(error), undo: () => undoSteps(taken) });
}

/** @param {Step[]} steps @param {string} [first] What has been undone already. */
export async function undoSteps(steps, first) {
  /** @type {Load[]} */
  const back = [];
  const { taken, error } = await take(steps, async (step) => back.push(...(await step.undo())));
  await refreshAfterChange(boatsOf(steps));

  const passedOver = loadsOf(taken).filter((load) => !back.includes(load));
  const said = [first, aboutUndo(back, passedOver)];
  const left = steps.slice(taken.length);
  if (error instanceof LeftAshore) {
    left.shift();
    said.push(`Waiting again, but not back aboard: ${namesOf(error.loads)}.`, explain(error.cause));
    if (left.length > 0) said.push(`Still delivered: ${namesOf(loadsOf(left))}.`);
  } else if (error) {
    said.push(`${leavesOpen(error) ? "Perhaps not" : "Not"} undone: ${namesOf(loadsOf(left))}.`, explain(error));
  }
  const failed = back.length < loadsOf(steps).length;
  report(sentences(...said), { failed, undo: left.length > 0 ? () => undoSteps(left) : undefined });
}
