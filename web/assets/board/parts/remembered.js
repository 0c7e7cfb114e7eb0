// What this browser remembers of a person's choices. A browser may refuse to, and then they last until the page is left.

import { home } from "../../place.js";
import { sub } from "../../session.js";

/** @param {string} name */
const keyOf = (name) => `marina ${home.pathname} ${sub} ${name}`;

/** @param {string} name @returns {unknown} */
export function recall(name) {
  try {
    return JSON.parse(localStorage.getItem(keyOf(name)) ?? "null");
  } catch {
    return null;
  }
}

/** @param {string} name @param {unknown} value */
export function remember(name, value) {
  try {
    localStorage.setItem(keyOf(name), JSON.stringify(value));
  } catch {
    // The storage is full, or turned off.
  }
}
