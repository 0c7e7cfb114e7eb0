// A question that must be answered before anything else is done.

import { h } from "../../draw.js";
import { state, update } from "../state.js";
import { button } from "./controls.js";

/** @typedef {{text: string, answers: string[], no: string, settle: (answer?: string) => void}} Question */

/**
 * Returns the answer that is pressed, or nothing for a no. The last one is the one that does the most.
 * @param {string} text @param {string[]} answers
 * @returns {Promise<string | undefined>}
 */
export function ask(text, answers, no = "Cancel") {
  state.question?.settle();
  return new Promise((resolve) => {
    /** @param {string} [answer] */
    function settle(answer) {
      update({ question: undefined });
      resolve(answer);
    }
    update({ question: { text, answers, no, settle } });
  });
}

/** Makes Esc and a phone's Back ask to close a dialog, which the browser would do by itself. @param {() => unknown} close */
export function closingBy(close) {
  /** @param {Event} event */
  function oncancel(event) {
    if (event.target !== event.currentTarget) return; // A file picker was cancelled.
    event.preventDefault();
    close();
  }
  /** @param {KeyboardEvent} event */
  function onkeydown(event) {
    if (event.key !== "Escape" || event.isComposing) return;
    event.preventDefault();
    close();
  }
  return { oncancel, onkeydown };
}

/** @param {Question} question */
export function questionView({ text, answers, no, settle }) {
  const attributes = { "aria-labelledby": "question" };
  const buttons = answers.map((answer, i) =>
    button(answer, () => settle(answer), i === answers.length - 1 ? { value: "yes", className: "primary danger" } : {}));
  return h("dialog", { id: "confirm", className: "card", attributes, ...closingBy(() => settle()) },
    h("p", { id: "question" }, text),
    h("div", { className: "buttons" }, button(no, () => settle(), { value: "no" }), buttons));
}
