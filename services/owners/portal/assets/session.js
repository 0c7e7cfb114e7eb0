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

// The home page says why the session has ended, or whose it is now. Nothing that waits for a token goes on.
function leave() {
  location.assign(new URL("..", import.meta.url));
  return new Promise(() => {});
}

async function askServer() {
  const response = await fetch(new URL("../session", import.meta.url), { method: "POST" }).catch(() => null);
  if (response?.status === 401) return leave();
  const next = response?.ok && (await response.json().catch(() => null));
  if (!next) return renewIn(5);
  // Someone else has signed in, in another tab.
  if (next.sub !== session.sub) return leave();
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
