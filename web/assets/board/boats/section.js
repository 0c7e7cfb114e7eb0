// The boats' half of the board: each with its voyage, the room that it uses, and what the selection would add.

import { focusOn } from "../../dom.js";
import { h } from "../../draw.js";
import { role } from "../../session.js";
import { filterOnlyBy } from "../loads/filters.js";
import { button, classes, valueOf } from "../parts/controls.js";
import { stepThroughRows, tabIndexIn } from "../parts/list.js";
import { work } from "../parts/notice.js";
import { isReadOnly, isUpgraded } from "../setup.js";
import { state, update } from "../state.js";
import { time } from "../text/days.js";
import { count, number } from "../text/numbers.js";
import { isolate, sentences } from "../text/words.js";
import { arrive } from "./arrival.js";
import { openBoat, openNewBoat } from "./boat-dialog.js";
import { openPaper } from "./paper.js";
import { openPlan } from "./plan.js";
import { allBoats, areCardsBehind, catchUpBoats, chooseBoat, chosenBoat, mayChangeBoat } from "./reading.js";
import { barsView, boarders } from "./room.js";
import { openVoyage } from "./voyage-dialog.js";
import { callsAhead, nextCall, routeOf } from "./voyage.js";

/** @import { Boat } from "../state.js" */

/** @param {Boat} boat @param {number} tabIndex */
function routeView(boat, tabIndex) {
  const { voyage } = boat;
  if (!voyage && !mayChangeBoat(boat.id)) return h("span", { className: "route muted" }, "No voyage");
  const text = voyage ? routeOf(voyage) : "Enter its voyage";
  const ariaLabel = `${text}, ${isolate(boat.name)}`;
  return button(text, () => openVoyage(boat), { className: "route link", title: text, ariaLabel, tabIndex });
}

/** @param {Boat} boat @param {number} tabIndex */
function arrivalView(boat, tabIndex) {
  const { voyage } = boat;
  const [next] = callsAhead(voyage);
  if (!voyage || !next || !mayChangeBoat(boat.id)) return false;
  const port = isolate(next.port);
  const cargo = count(next.loads.length, "load");
  const title = sentences(`Mark the arrival at ${port}, and deliver ${cargo}.`, next.eta && `ETA ${time(next.eta)}.`);
  const text = [h("span", {}, `Arrive at ${port}`), next.loads.length > 0 && h("small", {}, `and deliver ${cargo}`)];
  return button(text, () => work(() => arrive(boat, nextCall(voyage))), { className: "arrive", title, tabIndex });
}

/** @param {Boat} boat @param {number} tabIndex */
function cardView(boat, tabIndex) {
  const { id } = boat;
  const name = isolate(boat.name);
  const exists = Boolean(state.boats?.has(id));
  const isChosen = id === chosenBoat()?.id;
  const cargo = count(boat.loads.length, "load");
  function showCargo() {
    filterOnlyBy({ carrier: String(id) });
    focusOn("#loads h1");
  }
  const naming = { className: "name link", title: "Put loads on this boat", ariaPressed: String(isChosen), tabIndex };
  const className = classes(!exists && "leaving", isChosen && "chosen");
  return h("li", { key: id, className, attributes: { "data-id": String(id) } },
    h("div", { className: "line" },
      isReadOnly ? h("strong", { className: "name" }, name) : button(name, () => chooseBoat(String(id)), naming),
      mayChangeBoat(id) && button("Edit", () => openBoat(id), { className: "edit link", ariaLabel: `Edit ${name}`, tabIndex })),
    h("div", { className: "line" },
      h("span", { className: "kind muted" }, exists ? `${isolate(boat.type)}, ${number(boat.length)} ft` : "Deleted"),
      button(cargo, showCargo, { className: "cargo link", ariaLabel: `Show the ${cargo} of ${name}`, tabIndex })),
    isUpgraded && h("div", { className: "line" }, routeView(boat, tabIndex)),
    barsView(boat, boarders(boat)),
    h("div", { className: "line tools" },
      button("Manifest", () => work(() => openPaper(id)), { className: "paper", ariaLabel: `Manifest of ${name}`, tabIndex }),
      arrivalView(boat, tabIndex)));
}

function whyEmpty() {
  if (!state.boats) return state.boatsFailure;
  return state.boats.size > 0 ? "No boat has this in its name or type." : "No boats yet.";
}

function headingView() {
  const canSail = allBoats().some((boat) => callsAhead(boat.voyage).length > 0 && mayChangeBoat(boat.id));
  const whyNot = !canSail && "A plan needs a boat with a port ahead. Press “Enter its voyage” on one first.";
  return h("div", { className: "heading" },
    h("h2", { id: "boats-title", tabIndex: -1 },
      role ? "All boats " : "Your boats ", h("span", { className: "tag" }, state.boats && number(state.boats.size))),
    h("div", { className: "news" },
      areCardsBehind() && button("Update", catchUpBoats, { id: "catch-up-boats", className: "quiet" })),
    !isReadOnly && isUpgraded && button("Plan", openPlan, {
      id: "open-plan", className: "primary", title: "Propose which waiting loads go on which boat", whyNot,
    }));
}

export function boatsSection() {
  /** @param {Event} event */
  function oninput(event) {
    update({ boatSearch: valueOf(event) });
    catchUpBoats();
  }
  const tabIndexOf = tabIndexIn("cards");
  const className = classes("card", state.pane !== "boats" && "behind");
  return h("section", { id: "boats", className, attributes: { "aria-labelledby": "boats-title" } },
    headingView(),
    h("div", { className: "tools" },
      h("input", {
        type: "search", dir: "auto", placeholder: "Find a boat", ariaLabel: "Find a boat", value: state.boatSearch, oninput,
      }),
      !isReadOnly && button("New boat", openNewBoat, { id: "new-boat" })),
    state.cards.length === 0 && h("p", { className: "empty muted" }, whyEmpty()),
    h("ul", { className: "rows", onkeydown: stepThroughRows }, state.cards.map((boat) => cardView(boat, tabIndexOf(boat.id)))));
}
