// The admin's list of webhooks.

import { find, findElement, onRowClick, setText } from "../dom.js";
import { call, hasCode, newKey } from "./api.js";
import { confirmed, dialogAt } from "./dialogs.js";
import { attempt, onSubmit } from "./forms.js";
import { Rows } from "./rows.js";
import { count, explain, isolate, time } from "./words.js";

/** @import { Schemas } from "marina-client" */
/** @typedef {Schemas["Webhook"]} Webhook */

const dialog = dialogAt("#webhooks");
const form = find("form", HTMLFormElement, dialog);
const url = find("[name=url]", HTMLInputElement, form);
const header = find("[name=headers]", HTMLInputElement, form);
const keepHeaders = find("#keep-headers input", HTMLInputElement);
const typeBoxes = [...findElement("#event-types").querySelectorAll("input")];
const rows = new Rows(findElement("ul", dialog), "#webhook-row", fillRow);

/** The webhook that the form changes. It is zero for a new one. */
let edited = 0;
let key = "";
let timer = 0;

/** @param {HTMLElement} row @param {Webhook} hook */
function fillRow(row, hook) {
  const failure = hook.last_failure;
  const progress = hook.behind > 0 ? `${count(hook.behind, "event")} behind` : "up to date";
  const types = hook.types.length > 0 && hook.types.length < typeBoxes.length ? hook.types.join(", ") : "All events";
  setText(findElement(".url", row), isolate(hook.url));
  setText(findElement(".state", row), `${hook.paused ? "Paused" : "Active"}, ${progress} · ${types}`);
  setText(findElement(".failure", row), failure ? `Last failure, ${time(failure.timestamp)}: ${failure.message}` : "No failure");
  findElement(".failure", row).classList.toggle("error", failure !== null && hook.behind > 0);
  setText(findElement(".pause", row), hook.paused ? "Resume" : "Pause");
}

/** @param {boolean} mayMove */
async function refresh(mayMove) {
  clearTimeout(timer);
  const remark = findElement(".empty", dialog);
  try {
    const { webhooks } = await call("GET /webhooks");
    if (mayMove) rows.show(webhooks);
    else rows.showGently(webhooks);
    setText(remark, webhooks.length > 0 ? "" : "No webhooks yet.");
  } catch (error) {
    const isAbsent = hasCode(error, "route_not_found");
    setText(remark, isAbsent ? "No history is kept here, so there are no webhooks." : explain(error));
    form.hidden = isAbsent;
  }
  clearTimeout(timer);
  if (dialog.open && !form.hidden) timer = setTimeout(() => refresh(false), 2000);
}

/** @param {Webhook} [hook] */
function showForm(hook) {
  edited = hook?.id ?? 0;
  key = newKey();
  url.value = hook?.url ?? "";
  header.value = "";
  keepHeaders.checked = true;
  findElement("#keep-headers").hidden = !hook?.header_names.length;
  setText(findElement("#keep-headers span"), `Keep ${hook?.header_names.join(", ")}, unless one is typed above`);
  for (const box of typeBoxes) box.checked = hook?.types.some((type) => type === box.value) ?? false;
  findElement("h3", form).textContent = hook ? "Change this webhook" : "New webhook";
  findElement("#new-webhook").hidden = !hook;
}

/** @param {Webhook} hook */
function showSecret(hook) {
  const secret = find("#secret input", HTMLInputElement);
  findElement("#secret").hidden = false;
  findElement("#secret span").textContent = isolate(hook.url);
  secret.value = hook.secret ?? "The answer that had it was lost. Ask for a new one.";
  secret.focus();
  secret.select();
}

/** @returns {Record<string, string> | undefined} Nothing keeps those that the webhook has. */
function typedHeaders() {
  if (!header.value.trim()) return keepHeaders.checked ? undefined : {};
  const [name, ...value] = header.value.split(":");
  return { [value.length > 0 ? name.trim() : ""]: value.join(":").trim() };
}

async function save() {
  const types = /** @type {Webhook["types"]} */ (typeBoxes.filter((box) => box.checked).map((box) => box.value));
  const body = { url: url.value, types, headers: typedHeaders() };
  if (edited) await call("PATCH /webhooks/{webhook_id}", { id: edited, body });
  else showSecret(await call("POST /webhooks", { body, key }));
  if (edited) url.focus();
  showForm();
  await refresh(true);
}

/** @param {string} button @param {(hook: Webhook) => Promise<unknown>} action */
function onHook(button, action) {
  onRowClick(rows.list, button, (id) =>
    attempt(form, async () => {
      const hook = rows.shown.get(id);
      if (hook) await action(hook);
      await refresh(true);
    }));
}

onSubmit(form, save);
onHook(".edit", async (hook) => {
  showForm(hook);
  url.focus();
});
onHook(".pause", ({ id, paused }) => call("PATCH /webhooks/{webhook_id}", { id, body: { paused: !paused } }));
onHook(".rotate", async ({ id, url }) => {
  if (!(await confirmed(`Give ${isolate(url)} a new secret? The present one works for a day more.`, "New secret"))) return;
  showSecret(await call("PATCH /webhooks/{webhook_id}", { id, body: { rotate_secret: true } }));
});
onHook(".delete", async ({ id, url }) => {
  if (!(await confirmed(`Delete the webhook for ${isolate(url)}?`, "Delete"))) return;
  await call("DELETE /webhooks/{webhook_id}", { id });
  if (edited === id) showForm();
});
findElement("#new-webhook").addEventListener("click", () => {
  url.focus();
  showForm();
});
findElement("#open-webhooks").addEventListener("click", () => {
  showForm();
  dialog.showModal();
  attempt(form, () => refresh(true));
});
dialog.addEventListener("close", () => {
  findElement("#secret").hidden = true;
  find("#secret input", HTMLInputElement).value = "";
});
