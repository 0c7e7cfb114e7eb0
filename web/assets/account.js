import { copyFrom, find, findElement } from "./dom.js";
import { currentToken, onRenewal } from "./session.js";

const expiry = find("#expiry", HTMLTimeElement);
const token = find("#token", HTMLInputElement);
const curl = find("#curl", HTMLInputElement);

/** @param {string} time */
function showExpiry(time) {
  expiry.dateTime = time;
  expiry.textContent = new Date(time).toLocaleString([], { weekday: "short", hour: "numeric", minute: "2-digit" });
}

/** @param {HTMLButtonElement} button */
async function copy(button) {
  await currentToken();
  if (!(await copyFrom(find(`#${button.dataset.copy}`, HTMLInputElement)))) return;
  button.focus();
  findElement("#copied").textContent = "Copied";
  const verb = findElement("span", button);
  verb.textContent = "Copied";
  setTimeout(() => (verb.textContent = "Copy"), 1500);
}

showExpiry(expiry.dateTime);
onRenewal((next) => {
  curl.value = curl.value.replace(token.value, next.token);
  token.value = next.token;
  showExpiry(next.expiry);
});
for (const button of findElement(".account").querySelectorAll("button")) {
  button.addEventListener("click", () => copy(button));
}
