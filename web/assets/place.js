// Sign-in always ends on the home page. This tab remembers where the person was, and goes back there.

const key = "marina-place";
export const home = new URL("..", import.meta.url);

export function rememberPlace() {
  if (location.href !== home.href) sessionStorage.setItem(key, location.href);
}

export function returnToPlace() {
  const place = sessionStorage.getItem(key);
  sessionStorage.removeItem(key);
  if (!place || location.href !== home.href) return;
  if (new URL(place).pathname === home.pathname) history.replaceState(null, "", place);
  else location.replace(place);
}
