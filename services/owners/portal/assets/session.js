// Keeps the page's token good for as long as the session lasts. The server renews it.

const session = document.getElementById("session")?.dataset;
const listeners = [];
let token = session?.token;
let due = Infinity;
let timer;
let renewing;

function renewIn(seconds) {
  // A timer stops while the computer sleeps, so currentToken looks at the clock too.
  due = Date.now() + seconds * 1000;
  clearTimeout(timer);
  timer = setTimeout(renew, Math.min(seconds, 24 * 60 * 60) * 1000);
}

async function askServer() {
  const response = await fetch(new URL("../session", import.meta.url), { method: "POST" }).catch(() => null);
  // The home page says why the session has ended.
  if (response?.status === 401) return location.assign(new URL("..", import.meta.url));
  const next = response?.ok && (await response.json().catch(() => null));
  if (!next) return renewIn(5);
  token = next.token;
  renewIn(next.renew_in);
  for (const listener of listeners) listener(next);
}

function renew() {
  renewing ??= askServer().finally(() => (renewing = null));
  return renewing;
}

// currentToken returns undefined if nobody is signed in.
export async function currentToken() {
  if (Date.now() >= due) await renew();
  return token;
}

// onRenewal calls a function with each new token and its expiry.
export const onRenewal = (listener) => listeners.push(listener);

if (session) renewIn(Number(session.renewIn));
