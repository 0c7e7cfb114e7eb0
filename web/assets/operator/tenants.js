// What the operator's page knows, and what it asks of the API.

import { call, cursorOf, hasCode, Refusal } from "../api.js";

/** @import { Schemas } from "marina-client" */
/** @typedef {Schemas["Tenant"]} Tenant */

/**
 * @typedef {object} State
 * @property {string} search
 * @property {(string | undefined)[]} cursors Those of the pages that lead to this one, and its own.
 * @property {{tenants: Tenant[], total?: number, next?: string}} [page]
 * @property {{id: string, host: string}} draft The tenant that is about to be added.
 * @property {{tenant: Tenant, typedId?: string}} [opened] With typedId, the dialog asks whether to erase it.
 * @property {{text: string, failed?: boolean}} [notice]
 */

/** @type {State} */
export const state = { search: "", cursors: [undefined], draft: { id: "", host: "" } };

let draw = () => {};
let readings = 0;
let nextReading = 0;

/** @param {() => void} drawPage */
export function drawWith(drawPage) {
  draw = drawPage;
}

/** @param {Partial<State>} changes */
export function update(changes) {
  Object.assign(state, changes);
  draw();
}

/** @param {unknown} error */
function report(error) {
  if (!(error instanceof Refusal)) throw error;
  const particulars = Object.entries(error.fields).map(([key, problem]) => `${key}: ${problem}`);
  update({ notice: { text: [error.message, ...particulars].join("; "), failed: true } });
}

/** Reads the page, and again each second while it shows an erasure. @param {Partial<State>} changes */
export async function read(changes = {}) {
  update(changes);
  clearTimeout(nextReading);
  const reading = ++readings;
  const query = { q: state.search.trim() || undefined, cursor: state.cursors.at(-1) };
  const page = await call("GET /tenants", { query }).catch(report);
  if (reading !== readings) return;
  if (page) update({ page });
  if (state.page?.tenants.some((tenant) => tenant.erasing)) nextReading = setTimeout(read, 1000);
}

/** @param {string} search */
export const find = (search) => read({ search, cursors: [undefined], notice: undefined });
export const showNext = () => read({ cursors: [...state.cursors, cursorOf(state.page?.next)] });
export const showPrevious = () => read({ cursors: state.cursors.slice(0, -1) });

export async function add() {
  const id = state.draft.id.trim();
  const host = state.draft.host.trim();
  try {
    await call("PUT /tenants/{tenant_id}", { id, body: host ? { hosts: [host] } : {}, onlyIfNew: true });
  } catch (error) {
    if (!hasCode(error, "precondition_failed")) return report(error);
    return update({ notice: { text: `There is already a tenant ${id}, and it is left as it was.`, failed: true } });
  }
  await read({ search: id, cursors: [undefined], draft: { id: "", host: "" }, notice: { text: `${id} is added.` } });
}

/** @param {string} id @param {boolean} suspended */
export async function setSuspended(id, suspended) {
  const changed = await call("PATCH /tenants/{tenant_id}", { id, body: { suspended } }).catch(report);
  await read(changed ? { notice: { text: `${id} is ${suspended ? "suspended" : "served again"}.` } } : {});
}

/** Only the answer for one tenant has its usage. @param {string} id @param {string} [typedId] */
export async function open(id, typedId) {
  const tenant = await call("GET /tenants/{tenant_id}", { id }).catch(report);
  if (tenant) update({ opened: { tenant, typedId } });
}

export const close = () => update({ opened: undefined });

/** @param {string} id */
export async function erase(id) {
  close();
  const erasing = await call("DELETE /tenants/{tenant_id}", { id }).catch(report);
  await read(erasing ? { notice: { text: `${id} leaves the list once all of its data is gone.` } } : {});
}
