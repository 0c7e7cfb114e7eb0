// The one way to draw. A view says what should be there, and draw changes the page until it is. An element that is
// still wanted stays, so a change takes neither the focus nor a click away. Text is only ever put in as text.

/**
 * @typedef {object} Extras
 * @property {string | number} [key] Tells an element from its siblings in a list that changes.
 * @property {Record<string, string | undefined>} [attributes] For what has no property.
 * @property {Record<`--${string}`, string>} [variables] Those of CSS.
 */

/** @typedef {{tag: string, properties: Extras, children: Child[]}} View */
/** @typedef {View | string | false | null | undefined | Children} Child */
/** @typedef {Child[]} Children */

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @typedef {Partial<Omit<HTMLElementTagNameMap[K], "attributes">> & Extras} Properties
 */

/**
 * Returns the view of an element.
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag @param {Properties<K>} properties @param {...Child} children
 * @returns {View}
 */
export const h = (tag, properties = {}, ...children) => ({ tag, properties, children });

/** What each node was last drawn from. @type {WeakMap<Node, {key: string, properties: Extras}>} */
const drawn = new WeakMap();

/** A dialog that is drawn is open. @param {HTMLElement} root @param {Child[]} children */
export function draw(root, children) {
  const focused = document.activeElement;
  const section = focused?.closest("section, dialog");
  drawChildren(root, children);
  for (const dialog of root.querySelectorAll("dialog")) {
    if (!dialog.open) dialog.showModal();
  }
  if (section && !hasFocusInSight()) findPlaceNear(focused, section)?.focus({ preventScroll: true });
}

const hasFocusInSight = () => document.activeElement !== document.body && document.activeElement?.checkVisibility();

/** The focus is lost when its element is moved or removed. @param {Element | null} focused @param {Element} section */
function findPlaceNear(focused, section) {
  const places = [focused, section.querySelector("h1, h2"), ...document.querySelectorAll("section :is(h1, h2)")];
  return places.filter((place) => place instanceof HTMLElement).find((place) => place.checkVisibility());
}

/**
 * A child with no key is known by its place, which counts those that are left out.
 * @param {Child[]} children @param {string} path
 * @returns {[string, View | string][]}
 */
function keyed(children, path = "") {
  return children.flatMap((child, i) => {
    if (!child) return [];
    if (Array.isArray(child)) return keyed(child, `${path}${i}.`);
    if (typeof child === "string") return [[path + i, child]];
    return [[`${path}${child.tag} ${child.properties.key ?? `#${i}`}`, child]];
  });
}

/** @param {Element} parent @param {Child[]} children */
function drawChildren(parent, children) {
  const wanted = new Map(keyed(children));
  /** @type {Map<string, ChildNode>} */
  const kept = new Map();
  for (const node of [...parent.childNodes]) {
    const key = drawn.get(node)?.key ?? "";
    if (wanted.has(key)) kept.set(key, node);
    else remove(node);
  }
  let next = parent.firstChild;
  for (const [key, child] of wanted) {
    const node = kept.get(key) ?? (typeof child === "string" ? new Text() : document.createElement(child.tag));
    drawNode(node, key, child);
    if (node === next) next = node.nextSibling;
    else parent.insertBefore(node, next);
  }
}

/** @param {ChildNode} node */
function remove(node) {
  if (node instanceof HTMLDialogElement) node.close(); // That gives the focus back to what opened it.
  node.remove();
}

/** @param {Node} node @param {string} key @param {View | string} child */
function drawNode(node, key, child) {
  const before = drawn.get(node)?.properties ?? {};
  drawn.set(node, { key, properties: typeof child === "string" ? {} : child.properties });
  if (typeof child === "string") {
    if (node.nodeValue !== child) node.nodeValue = child;
  } else if (node instanceof HTMLElement) {
    drawChildren(node, child.children); // first, since a select needs its options
    setProperties(node, before, child.properties);
  }
}

/** @param {HTMLElement} element @param {Extras} before @param {Extras} now */
function setProperties(element, before, now) {
  for (const name of Object.keys({ ...before.attributes, ...now.attributes })) {
    const value = now.attributes?.[name];
    if (value === undefined) element.removeAttribute(name);
    else if (value !== before.attributes?.[name]) element.setAttribute(name, value);
  }
  for (const [name, value] of Object.entries(now.variables ?? {})) element.style.setProperty(name, value);
  for (const name of Object.keys({ ...before, ...now })) {
    if (name === "key" || name === "attributes" || name === "variables") continue;
    const value = Reflect.get(now, name);
    if (!needsSetting(element, name, Reflect.get(before, name), value)) continue;
    Reflect.set(element, name, value ?? Reflect.get(document.createElement(element.localName), name));
  }
}

/** @param {HTMLElement} element @param {string} name @param {unknown} before @param {unknown} value */
function needsSetting(element, name, before, value) {
  const isPersons = value !== undefined && (name === "checked" || name === "value");
  if (!isPersons || !element.matches("input, select")) return value !== before;
  // Setting what a field has already would move the caret, or end a date that is half typed.
  if (Reflect.get(element, name) === value) return false;
  return name === "checked" || value !== before || element !== document.activeElement;
}
