// The boats, with the room that they use and that the selection would add.

import { find, findElement, onRowClick, setText } from "../dom.js";
import { allPages, call } from "./api.js";
import { showLoadsOf } from "./filters.js";
import { Rows } from "./rows.js";
import { boats, changed, forecast, mayChangeBoat, measures, onChange } from "./state.js";
import { setView, viewed } from "./view.js";
import { amount, count, explain, isolate, number } from "./words.js";

/** @import { Boat, Measure } from "./state.js" */

const section = findElement("#boats");
const search = find("input", HTMLInputElement, section);
export const cards = new Rows(findElement("ul", section), "#boat-card", fillCard);

let wasRead = false;
let failure = "";
let latestRead = 0;

/** The boat that loads are put on. */
export const chosenBoat = () => boats.get(Number(viewed("boat")));

/** @param {string} id */
export function chooseBoat(id) {
  setView({ boat: id });
  changed();
}

/** @param {boolean} mayMove Whether cards may move although they are in use. */
export async function refreshBoats(mayMove) {
  const turn = ++latestRead;
  try {
    const pages = await allPages((cursor) => call("GET /boats", { query: { include: "capacity", limit: 100, cursor } }));
    if (turn !== latestRead) return;
    const all = /** @type {Boat[]} */ (pages.flatMap((page) => page.boats));
    boats.clear();
    for (const boat of all.sort((a, b) => a.name.localeCompare(b.name, [], { numeric: true }))) boats.set(boat.id, boat);
    wasRead = true;
    failure = "";
    if (mayMove) cards.show(found());
    else cards.showGently(found());
  } catch (error) {
    failure = explain(error);
    throw error;
  } finally {
    changed();
  }
}

export function catchUpBoats() {
  if (!cards.isBehind(found())) return;
  cards.show(found());
  changed();
}

function found() {
  /** @param {string} text */
  const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  return [...boats.values()].filter((boat) => plain(`${boat.name} ${boat.type}`).includes(plain(search.value.trim())));
}

/** @param {HTMLElement} card @param {Boat} boat */
function fillCard(card, boat) {
  const name = isolate(boat.name);
  card.classList.toggle("leaving", !boats.has(boat.id));
  card.classList.toggle("chosen", boat.id === chosenBoat()?.id);
  setText(findElement(".name", card), name);
  card.querySelector("button.name")?.setAttribute("aria-pressed", String(boat.id === chosenBoat()?.id));
  setText(findElement(".kind", card), boats.has(boat.id) ? `${isolate(boat.type)}, ${boat.length} ft` : "Deleted");
  const cargo = findElement(".cargo", card);
  setText(cargo, count(boat.loads.length, "load"));
  cargo.setAttribute("aria-label", `Show the ${cargo.textContent} of ${name}`);
  const edit = findElement(".edit", card);
  edit.hidden = !mayChangeBoat(boat.id);
  edit.setAttribute("aria-label", `Edit ${name}`);
  for (const measure of measures) fillBar(findElement(`.room.${measure}`, card), boat, measure);
}

/** @param {HTMLElement} room @param {Boat} boat @param {Measure} measure */
function fillBar(room, boat, measure) {
  const { used, max, added, over } = forecast(boat, measure);
  const taken = number(used) + (added ? ` + ${number(added)}` : "");
  const limit = max === null ? ", no limit" : ` of ${amount(max, measure)}`;
  setText(findElement(".figures", room), (over ? "Over: " : "") + taken + limit);
  room.classList.toggle("over", over > 0);
  room.style.setProperty("--used", `${max ? (100 * used) / max : 0}%`);
  room.style.setProperty("--added", `${max ? (100 * added) / max : 0}%`);
}

/**
 * Gives a list of choices every boat. One that is chosen and not known stays, so that no other takes its place.
 * @param {HTMLSelectElement} select @param {string} chosen @param {Boat[]} offered
 */
export function offerBoats(select, chosen, offered) {
  const wanted = offered.map((boat) => new Option(boat.name, String(boat.id)));
  if (/^\d+$/.test(chosen) && !wanted.some(({ value }) => value === chosen)) {
    wanted.push(new Option(wasRead ? "A boat that is not listed" : "…", chosen));
  }
  const group = findElement("optgroup", select);
  /** @param {Iterable<HTMLOptionElement>} options */
  const digest = (options) => JSON.stringify([...options].map((option) => [option.value, option.textContent]));
  const isOpen = CSS.supports("selector(:open)") && select.matches(":open");
  if (isOpen) return;
  if (digest(group.querySelectorAll("option")) !== digest(wanted)) group.replaceChildren(...wanted);
  if (select.value !== chosen) select.value = chosen;
}

function whyEmpty() {
  if (!wasRead) return failure;
  return boats.size > 0 ? "No boat has this in its name or type." : "No boats yet.";
}

onChange(() => {
  cards.update(boats.values());
  setText(findElement("h2 .tag", section), wasRead ? number(boats.size) : "");
  const empty = findElement(".empty", section);
  empty.hidden = cards.shown.size > 0;
  setText(empty, whyEmpty());
  findElement("#catch-up-boats").hidden = !cards.isBehind(found());
  offerBoats(find("#filters [name=carrier]", HTMLSelectElement), viewed("carrier"), [...boats.values()]);
});

search.addEventListener("input", catchUpBoats);
findElement("#catch-up-boats").addEventListener("click", () => {
  findElement("h2", section).focus({ preventScroll: true });
  catchUpBoats();
});
onRowClick(cards.list, "button.name", (id) => chooseBoat(String(id)));
onRowClick(cards.list, ".cargo", (id) => {
  showLoadsOf(id);
  findElement("#loads h1").focus();
});
