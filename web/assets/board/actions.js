// The buttons that move the selection, and their undo.

import { find, findElement, isOff, setText, switchOff, whileBusy } from "../dom.js";
import { Refusal } from "./api.js";
import { cards, chooseBoat, chosenBoat, offerBoats } from "./boats.js";
import { refreshAfterChange } from "./live.js";
import { boarding, delivering, LeftAshore, unloading } from "./moves.js";
import { tell } from "./notice.js";
import { boats, forecast, mayChangeBoat, mayChangeLoad, measures, onChange, selection } from "./state.js";
import { viewed } from "./view.js";
import { count, explain, isolate, labelled, nameOf, namesOf, number } from "./words.js";

/** @import { Step } from "./moves.js" */
/** @import { Load } from "./state.js" */

const target = find("#target", HTMLSelectElement);
const buttons = { board: findElement("#put-aboard"), unload: findElement("#take-off"), deliver: findElement("#deliver") };

const movable = () => [...selection.values()].filter(mayChangeLoad);

/** @param {Step[]} steps */
const loadsOf = (steps) => steps.flatMap((step) => step.loads);

/** The API names loads by their ids, which the table does not show. @param {unknown} error @param {Load[]} loads */
function explainFor(error, loads) {
  if (!(error instanceof Refusal)) return explain(error);
  if (!error.fields.loads) return explain(error);
  const names = new Map(loads.map((load) => [String(load.id), nameOf(load)]));
  const problems = error.fields.loads.split("; ").map((text) => text.replace(/load (\d+)/, (all, id) => names.get(id) ?? all));
  const more = problems.length > 3 ? `; and ${number(problems.length - 3)} more` : "";
  return `${problems.slice(0, 3).join("; ")}${more}.`.replace(/^there/, "There");
}

/** @param {unknown} error */
const leavesOpen = (error) => error instanceof Refusal && (error.status === 0 || error.status >= 500);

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

/** @param {Step[]} steps @param {string} done Such as "Delivered". @param {string} where */
async function move(steps, done, where = "") {
  const selected = selection.size;
  const { taken, error } = await take(steps, (step) => step.run());
  const moved = loadsOf(taken);
  for (const load of moved) selection.delete(load.id);
  await refreshAfterChange();

  const sentences = [];
  if (moved.length > 0) sentences.push(`${done}${where}: ${namesOf(moved)}.`);
  const meant = done.toLowerCase() + where;
  if (leavesOpen(error)) sentences.push(`Perhaps ${meant}: ${namesOf(steps[taken.length].loads)}. See the table.`);
  else if (moved.length === 0) sentences.push(`Not ${meant}.`);
  else if (moved.length < selected) sentences.push(`Still selected, and not moved: ${count(selected - moved.length, "load")}.`);
  if (error) sentences.push(explainFor(error, loadsOf(steps)));
  tell(sentences.join(" "), { failed: Boolean(error), undo: moved.length > 0 ? () => undo(taken) : undefined });
}

/** @param {Step[]} steps */
async function undo(steps) {
  /** @type {Load[]} */
  const back = [];
  const { taken, error } = await take(steps, async (step) => back.push(...(await step.undo())));
  await refreshAfterChange();

  const sentences = back.length > 0 ? [`Undone: ${namesOf(back)}.`] : [];
  const passedOver = loadsOf(taken).filter((load) => !back.includes(load));
  if (passedOver.length > 0) sentences.push(`Moved since, and left as found: ${namesOf(passedOver)}.`);
  const left = steps.slice(taken.length);
  if (error instanceof LeftAshore) {
    sentences.push(`Waiting again, but not back aboard: ${namesOf(left[0].loads)}.`, explain(error.cause));
    if (left.length > 1) sentences.push(`Still delivered: ${namesOf(loadsOf(left.slice(1)))}.`);
    left.shift();
  } else if (error) {
    sentences.push(`${leavesOpen(error) ? "Perhaps not" : "Not"} undone: ${namesOf(loadsOf(left))}.`, explain(error));
  }
  const failed = back.length < loadsOf(steps).length;
  tell(sentences.join(" "), { failed, undo: left.length > 0 ? () => undo(left) : undefined });
}

async function putAboard() {
  const boat = chosenBoat();
  if (boat) return move(boarding(boat.id, [...selection.values()]), "Put aboard", ` ${isolate(boat.name)}`);
  tell("Choose the boat first.", { failed: true });
  target.focus();
}

function showFit() {
  const boat = chosenBoat();
  const forecasts = boat ? measures.map((measure) => ({ measure, ...forecast(boat, measure) })) : [];
  const excess = forecasts.filter(({ over }) => over).map(({ over, measure }) => labelled(over, measure));
  const barred = [...selection.values()].filter((load) => load.status !== "waiting" && load.carrier?.id !== boat?.id);
  let problem = excess.length > 0 ? `Over by ${excess.join(" and ")}` : "";
  if (barred.length > 0) problem = `${number(barred.length)} cannot board`;
  const wouldAdd = forecasts.some(({ added }) => added);
  setText(findElement("#fit"), wouldAdd ? problem || "It fits" : "");
  findElement("#fit").classList.toggle("over", problem !== "");
}

onChange(() => {
  offerBoats(target, viewed("boat"), [...boats.values()].filter((boat) => mayChangeBoat(boat.id)));
  switchOff(buttons.board, ![...selection.values()].some((load) => load.status === "waiting"));
  switchOff(buttons.unload, !movable().some((load) => load.status === "aboard"));
  switchOff(buttons.deliver, !movable().some((load) => load.status !== "delivered"));
  showFit();
});

target.addEventListener("change", () => {
  chooseBoat(target.value);
  const card = cards.list.querySelector(".chosen");
  // Beside the table the boats scroll by themselves. Below it they do not, and this moves nothing.
  if (card instanceof HTMLElement) cards.list.scrollTop = card.offsetTop;
});

/** @param {HTMLElement} button @param {() => Promise<void>} action */
function onPress(button, action) {
  button.addEventListener("click", () => isOff(button) || whileBusy(findElement("#actions"), action));
}

onPress(buttons.board, putAboard);
onPress(buttons.unload, () => move(unloading(movable()), "Taken off"));
onPress(buttons.deliver, () => move(delivering(movable()), "Delivered"));
