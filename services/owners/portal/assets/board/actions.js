// The buttons that move the selection, and their undo.

import { find, findElement, isOff, setText, switchOff, whileBusy } from "../dom.js";
import { Refusal } from "./api.js";
import { cards, chooseBoat, chosenBoat, offerBoats } from "./boats.js";
import { refreshAfterChange } from "./live.js";
import { boarding, delivering, unloading } from "./moves.js";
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
  if (error.status === 0 || error.status >= 500) return `${explain(error)} The table will show whether it was done.`;
  if (!error.fields.loads) return explain(error);
  const names = new Map(loads.map((load) => [String(load.id), nameOf(load)]));
  const problems = error.fields.loads.split("; ").map((text) => text.replace(/load (\d+)/, (all, id) => names.get(id) ?? all));
  const more = problems.length > 3 ? `; and ${number(problems.length - 3)} more` : "";
  return `${problems.slice(0, 3).join("; ")}${more}.`.replace(/^there/, "There");
}

/**
 * Takes steps until one fails. Returns those that were taken, and the failure.
 * @param {Step[]} steps @param {"run" | "undo"} way
 */
async function take(steps, way) {
  for (const [i, step] of steps.entries()) {
    if (i > 0 && i % 20 === 0) tell(`${number(loadsOf(steps.slice(0, i)).length)} of ${count(loadsOf(steps).length, "load")}…`);
    try {
      await step[way]();
    } catch (error) {
      return { taken: steps.slice(0, i), problem: explainFor(error, step.loads) };
    }
  }
  return { taken: steps, problem: "" };
}

/** @param {Step[]} steps @param {string} done Such as "Delivered". @param {string} where */
async function move(steps, done, where = "") {
  const selected = selection.size;
  const { taken, problem } = await take(steps, "run");
  const moved = loadsOf(taken);
  for (const load of moved) selection.delete(load.id);
  await refreshAfterChange();
  if (moved.length === 0) return tell(`Not ${done.toLowerCase()}${where}. ${problem}`, { failed: true });
  const left = selected - moved.length;
  const rest = left > 0 ? ` Still selected, and not moved: ${count(left, "load")}. ${problem}` : "";
  tell(`${done}${where}: ${namesOf(moved)}.${rest}`, { failed: problem !== "", undo: () => undo(taken) });
}

/** @param {Step[]} steps */
async function undo(steps) {
  const { taken, problem } = await take(steps, "undo");
  await refreshAfterChange();
  if (!problem) return tell(`Undone: ${namesOf(loadsOf(steps))}.`);
  const left = steps.slice(taken.length);
  tell(`Not undone for ${namesOf(loadsOf(left))}. ${problem}`, { failed: true, undo: () => undo(left) });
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
  const fits = forecasts.some(({ added }) => added) ? "It fits" : "";
  setText(findElement("#fit"), excess.length > 0 ? `Over by ${excess.join(" and ")}` : fits);
  findElement("#fit").classList.toggle("over", excess.length > 0);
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
