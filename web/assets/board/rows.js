import { find, findElement } from "../dom.js";

/** How many rows that no longer belong can gather while a list is in use. */
const mostKept = 50;

/**
 * A list whose rows keep their elements, so that a change takes neither the focus nor a click away.
 * Tab visits one row, and the arrow keys go to the others.
 * @template {{id: number}} T
 */
export class Rows {
  /** What is on the screen, in order. @type {Map<number, T>} */
  shown = new Map();
  /** @type {Map<number, HTMLElement>} */
  #elements = new Map();
  /** @type {Element | null} */
  #current = null;

  /**
   * @param {HTMLElement} list
   * @param {string} template
   * @param {(row: HTMLElement, item: T) => void} fill
   */
  constructor(list, template, fill) {
    this.list = list;
    this.template = find(template, HTMLTemplateElement);
    this.fill = fill;
    this.section = /** @type {HTMLElement} */ (list.closest("section, dialog"));
    list.addEventListener("keydown", (event) => this.#step(event));
    list.addEventListener("focusin", () => this.#setCurrent(list.querySelector(":scope > :focus-within")));
  }

  /** Reports whether someone may be about to use a row. A finger gives no warning. */
  isInUse() {
    const pointedAt = this.section.querySelector(".rows:hover, .pager:hover") !== null;
    const focused = this.list.querySelector(":focus-visible") !== null;
    return this.shown.size > 0 && (pointedAt || focused || matchMedia("(pointer: coarse)").matches);
  }

  /** Reports whether showing these items would move, add or remove a row. @param {T[]} items */
  isBehind(items) {
    return [...this.shown.keys()].join() !== items.map((item) => item.id).join();
  }

  /** Shows these items, as far as that moves nothing that is in use. @param {T[]} items */
  showGently(items) {
    if (!this.isInUse()) return this.show(items);
    // A list that scrolls by itself can grow at its end.
    const mayGrow = getComputedStyle(findElement(".rows", this.section)).overflowY === "auto";
    const added = mayGrow && this.shown.size < items.length + mostKept ? items.filter(({ id }) => !this.shown.has(id)) : [];
    this.show([...this.shown.values(), ...added]);
    this.update(items);
  }

  /** Changes what some rows say, and moves none. @param {Iterable<T>} items */
  update(items = []) {
    for (const item of items) {
      if (this.shown.has(item.id)) this.shown.set(item.id, item);
    }
    for (const [id, item] of this.shown) this.fill(this.#elementOf(id), item);
  }

  /** Shows exactly these items. @param {T[]} items */
  show(items) {
    const focused = this.list.querySelector(":focus");
    this.shown = new Map(items.map((item) => [item.id, item]));
    for (const [id, row] of this.#elements) {
      if (this.shown.has(id)) continue;
      row.remove();
      this.#elements.delete(id);
    }
    items.forEach(({ id }, i) => {
      const row = this.#elementOf(id);
      if (this.list.children[i] !== row) this.list.insertBefore(row, this.list.children[i] ?? null);
    });
    this.update();
    this.#setCurrent(this.#current?.isConnected ? this.#current : this.list.firstElementChild);
    if (focused instanceof HTMLElement && focused !== document.activeElement) {
      (focused.isConnected ? focused : findElement("h1, h2", this.section)).focus({ preventScroll: true });
    }
  }

  /** @param {number} id */
  #elementOf(id) {
    let row = this.#elements.get(id);
    if (!row) {
      row = /** @type {HTMLElement} */ (findElement("*", this.template.content).cloneNode(true));
      row.dataset.id = String(id);
      for (const control of controlsOf(row)) control.tabIndex = -1;
      this.#elements.set(id, row);
    }
    return row;
  }

  /** @param {Element | null} row */
  #setCurrent(row) {
    for (const control of controlsOf(this.#current)) control.tabIndex = -1;
    for (const control of controlsOf(row)) control.tabIndex = 0;
    this.#current = row;
  }

  /** @param {KeyboardEvent} event */
  #step(event) {
    const row = {
      ArrowDown: this.#current?.nextElementSibling,
      ArrowUp: this.#current?.previousElementSibling,
      Home: this.list.firstElementChild,
      End: this.list.lastElementChild,
    }[event.key];
    if (!row) return;
    event.preventDefault();
    const column = controlsOf(this.#current).findIndex((control) => control === event.target);
    const controls = controlsOf(row);
    [controls[column], ...controls].find((control) => control?.checkVisibility())?.focus();
  }
}

/** @param {Element | null} row */
function controlsOf(row) {
  return /** @type {HTMLElement[]} */ ([...(row?.querySelectorAll("button, input") ?? [])]);
}
