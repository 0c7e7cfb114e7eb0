// Whatever comes from the API is put into the page as text, never as markup.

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

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Partial<HTMLElementTagNameMap[K]>} properties
 * @param {...(Node | string)} children
 */
export function create(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/**
 * Leaves a text alone that is right already, so that it stays selected and is not announced again.
 * @param {Element} element @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * Unlike `disabled`, this keeps the keyboard's place. The button's handler must check isOff.
 * @param {Element} button @param {boolean} off
 */
export function switchOff(button, off) {
  button.setAttribute("aria-disabled", String(off));
}

/** @param {Element} button */
export const isOff = (button) => button.getAttribute("aria-disabled") === "true";

/**
 * Runs some work, unless the element is busy with earlier work.
 * @param {Element} element @param {() => Promise<void>} work
 */
export async function whileBusy(element, work) {
  if (element.hasAttribute("aria-busy")) return;
  element.setAttribute("aria-busy", "true");
  try {
    await work();
  } finally {
    element.removeAttribute("aria-busy");
  }
}

/**
 * Handles the clicks on a control of every row of a list, and passes on the row's id.
 * @param {HTMLElement} list @param {string} selector @param {(id: number, event: MouseEvent) => unknown} handle
 */
export function onRowClick(list, selector, handle) {
  list.addEventListener("click", (event) => {
    const row = event.target instanceof Element && event.target.closest(selector)?.closest("[data-id]");
    if (row) handle(Number(row.getAttribute("data-id")), event);
  });
}

/** @param {number} milliseconds */
export const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
