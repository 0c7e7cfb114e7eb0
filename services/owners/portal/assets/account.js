import { currentToken, onRenewal } from "./session.js";

const expiry = document.getElementById("expiry");

function showExpiry(time) {
  expiry.dateTime = time;
  expiry.textContent = new Date(time).toLocaleString([], { weekday: "short", hour: "numeric", minute: "2-digit" });
}

showExpiry(expiry.dateTime);
onRenewal((next) => {
  const [token, curl] = ["token", "curl"].map((id) => document.getElementById(id));
  curl.value = curl.value.replace(token.value, next.token);
  token.value = next.token;
  showExpiry(next.expiry);
});

for (const button of document.querySelectorAll("[data-copy]")) {
  button.addEventListener("click", async () => {
    await currentToken();
    const field = document.getElementById(button.dataset.copy);
    try {
      await navigator.clipboard.writeText(field.value);
    } catch {
      // The clipboard API needs HTTPS or localhost.
      field.select();
      if (!document.execCommand("copy")) return;
      button.focus();
    }
    button.textContent = document.getElementById("status").textContent = "Copied";
    setTimeout(() => (button.textContent = "Copy"), 1500);
  });
}
