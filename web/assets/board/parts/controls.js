// Buttons, lists of choices and tick boxes.

import { h } from "../../draw.js";
import { state, update } from "../state.js";

/** @import { Child, Properties } from "../../draw.js" */
/** @typedef {[value: string, text: string]} Choice */

/** @param {string} reason */
export function sayWhyNot(reason) {
  if (state.form) update({ form: { ...state.form, problem: reason } });
  else update({ notice: { text: reason, failed: true } });
}

/**
 * A button is only ever off for a reason, which it gives when it is pointed at or pressed. It keeps the keyboard's place.
 * @param {Child} text @param {() => unknown} action
 * @param {Properties<"button"> & {whyNot?: string | false}} properties
 */
export function button(text, action, { whyNot, ...properties } = {}) {
  const onclick = () => (whyNot ? sayWhyNot(whyNot) : action());
  const title = whyNot || properties.title;
  return h("button", { ...properties, type: "button", onclick, title, ariaDisabled: whyNot ? "true" : undefined }, text);
}

/** @param {Event} event */
export const valueOf = (event) => /** @type {HTMLInputElement | HTMLSelectElement} */ (event.target).value;

/**
 * @param {Choice[]} choices @param {string} value @param {(value: string) => unknown} choose
 * @param {Properties<"select">} properties
 */
export function select(choices, value, choose, properties = {}) {
  const options = choices.map(([value, text]) => h("option", { key: value, value }, text));
  return h("select", { ...properties, value, oninput: (event) => choose(valueOf(event)) }, options);
}

/**
 * @param {Child} text @param {boolean} checked @param {(checked: boolean, event: MouseEvent) => unknown} set
 * @param {Properties<"input">} properties
 */
export function tickBox(text, checked, set, { key, ...properties } = {}) {
  const box = h("input", { ...properties, type: "checkbox", checked, onclick: (event) => set(!checked, event) });
  return h("label", { key, className: "check" }, box, text);
}

/**
 * Returns a list with or without a member.
 * @template T
 * @param {readonly T[]} list @param {T} member @param {boolean} isIn
 */
export function toggled(list, member, isIn) {
  const others = list.filter((other) => other !== member);
  return isIn ? [...others, member] : others;
}

/** @param {string} id @param {string[]} texts */
export const suggestions = (id, texts) => h("datalist", { id }, texts.map((value) => h("option", { value })));

/** @param {boolean} isBusy */
export const busy = (isBusy) => (isBusy ? "true" : undefined);

/** Joins those that are given. @param {...(string | false | undefined)} names */
export const classes = (...names) => names.filter(Boolean).join(" ");
