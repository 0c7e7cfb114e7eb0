// A button that opens a panel below it. One is open at a time.

import { focusOn } from "../../dom.js";
import { h } from "../../draw.js";
import { state, update } from "../state.js";
import { button, classes } from "./controls.js";

/** @import { Child } from "../../draw.js" */

/**
 * @param {{id: string, text: string, isSet?: boolean, onOpen?: () => unknown}} options
 * @param {() => Child} content
 */
export function menu({ id, text, isSet, onOpen }, content) {
  const isOpen = state.menu === id;
  function toggle() {
    update({ menu: isOpen ? undefined : id, menuSearch: "" });
    if (!isOpen) onOpen?.();
  }
  /** @param {KeyboardEvent} event */
  function onkeydown(event) {
    if (event.key !== "Escape" || !isOpen) return;
    event.preventDefault();
    focusOn(`#${id}`);
    toggle();
  }
  return h("div", { key: id, className: "menu", onkeydown },
    button(text, toggle, { id, className: classes("opener", isSet && "set"), ariaExpanded: String(isOpen) }),
    isOpen && h("div", { className: "panel", role: "group", ariaLabel: text }, content()));
}

/** Closes the open menu if something outside it is used. @param {Event} event */
export function leaveMenu({ target }) {
  const isInside = target instanceof Element && target.closest(".menu")?.querySelector(".panel");
  if (state.menu && !isInside) update({ menu: undefined });
}
