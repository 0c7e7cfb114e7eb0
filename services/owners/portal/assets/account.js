const expiry = document.getElementById("expiry");
expiry.textContent = new Date(expiry.dateTime).toLocaleString([], { weekday: "short", hour: "numeric", minute: "2-digit" });

for (const button of document.querySelectorAll("[data-copy]")) {
  button.addEventListener("click", async () => {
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
