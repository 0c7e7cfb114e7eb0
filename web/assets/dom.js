/**
 * Returns an element that the page is known to have.
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @param {ParentNode} within
 */
export function find(selector, type, within = document) {
  const found = within.querySelector(selector);
  if (!(found instanceof type)) throw new Error(`The page has no ${selector}`);
  return found;
}

/** @param {string} selector @param {ParentNode} [within] */
export const findElement = (selector, within) => find(selector, HTMLElement, within);

/** Does nothing if there is no such element. @param {string} selector @param {FocusOptions} [options] */
export function focusOn(selector, options) {
  const found = document.querySelector(selector);
  if (found instanceof HTMLElement) found.focus(options);
}

/** Reports whether the clipboard now has what a field shows. @param {HTMLInputElement} field */
export async function copyFrom(field) {
  try {
    await navigator.clipboard.writeText(field.value);
    return true;
  } catch {
    // The clipboard API needs HTTPS or localhost.
    field.select();
    return document.execCommand("copy");
  }
}

/** @param {number} milliseconds */
export const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
