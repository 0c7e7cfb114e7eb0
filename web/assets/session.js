// Keeps the page's token good for as long as the session lasts. The server renews it.

import { home, rememberPlace, returnToPlace } from "./place.js";

/** @typedef {{sub: string, role: string, token: string, expiry: string, renew_in: number}} Renewal */

const session = document.getElementById("session")?.dataset;
/** @type {((renewal: Renewal) => void)[]} */
const listeners = [];
let token = session?.token;
let due = Infinity;
let timer = 0;
/** @type {Promise<void> | undefined} */
let renewing;

export const sub = session?.sub ?? "";
export const role = session?.role ?? "";

/** @param {number} seconds */
function renewIn(seconds) {
  // A timer stops while the computer sleeps, so currentToken looks at the clock too.
  due = Date.now() + seconds * 1000;
  clearTimeout(timer);
  timer = setTimeout(renew, Math.min(seconds, 24 * 60 * 60) * 1000);
}

/**
 * The home page says why the session has ended, or whose it is now. Nothing that waits for a token goes on.
 * @returns {Promise<never>}
 */
function leave() {
  rememberPlace();
  location.assign(home);
  return new Promise(() => {});
}

async function askServer() {
  const response = await fetch(new URL("session", home), { method: "POST" }).catch(() => null);
  if (response?.status === 401) return leave();
  /** @type {Renewal | null} */
  const next = response?.ok ? await response.json().catch(() => null) : null;
  if (!next) return renewIn(5);
  // Someone else has signed in, in another tab, or the page offers what is no longer allowed.
  if (next.sub !== sub || next.role !== role) return leave();
  token = next.token;
  renewIn(next.renew_in);
  for (const listener of listeners) listener(next);
}

export function renew() {
  renewing ??= askServer().finally(() => (renewing = undefined));
  return renewing;
}

/** Returns undefined if nobody is signed in. */
export async function currentToken() {
  if (Date.now() >= due) await renew();
  return token;
}

/** @param {(renewal: Renewal) => void} listener */
export const onRenewal = (listener) => listeners.push(listener);

if (session) {
  returnToPlace();
  renewIn(Number(session.renewIn));
}
