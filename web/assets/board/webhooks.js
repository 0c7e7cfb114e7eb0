// The admin's list of webhooks.

import { call, hasCode, newKey } from "../api.js";
import { find, focusOn, sleep } from "../dom.js";
import { h } from "../draw.js";
import { button, classes, tickBox, toggled } from "./parts/controls.js";
import { dialogView, openDialog } from "./parts/dialog.js";
import { attempt, currentForm, field, formView, hasEdits, submitButton, tickField, updateForm } from "./parts/form.js";
import { ask } from "./parts/question.js";
import { eventTypes } from "./setup.js";
import { dialogOf, updateDialog } from "./state.js";
import { time } from "./text/days.js";
import { count } from "./text/numbers.js";
import { explain, isolate } from "./text/words.js";

/** @import { Schemas } from "marina-client" */
/** @typedef {Schemas["Webhook"]} Webhook */

/**
 * @typedef {object} WebhooksDialog
 * @property {"webhooks"} kind
 * @property {Webhook[]} hooks
 * @property {string} remark
 * @property {Webhook["types"]} types Those that are ticked.
 * @property {boolean} [areAbsent]
 * @property {Webhook} [edited] The one that the form changes.
 * @property {Webhook} [withSecret]
 */

let openings = 0;

async function refresh() {
  try {
    const { webhooks } = await call("GET /webhooks");
    updateDialog("webhooks", { hooks: webhooks, remark: webhooks.length > 0 ? "" : "No webhooks yet." });
  } catch (error) {
    const areAbsent = hasCode(error, "route_not_found");
    const remark = areAbsent ? "No history is kept here, so there are no webhooks." : explain(error);
    updateDialog("webhooks", { areAbsent, remark });
  }
}

export async function openWebhooks() {
  const opening = ++openings;
  openDialog({ kind: "webhooks", hooks: [], remark: "", types: [] });
  showForm();
  while (opening === openings && dialogOf("webhooks") && !dialogOf("webhooks")?.areAbsent) {
    await refresh();
    await sleep(2000);
  }
}

/** @param {Webhook} [edited] */
function showForm(edited) {
  const values = { url: edited?.url ?? "", headers: "", keep_headers: "true" };
  updateForm({ values, stored: values, touched: [], isEdited: false, key: newKey() });
  updateDialog("webhooks", { edited, types: edited?.types ?? [] });
}

/** @param {Webhook} [hook] */
async function edit(hook) {
  if (hasEdits() && !(await ask("Discard what you have entered?", ["Discard"], "Keep editing"))) return;
  showForm(hook);
  focusOn("[name=url]");
}

/** @param {Webhook} withSecret */
function showSecret(withSecret) {
  updateDialog("webhooks", { withSecret });
  focusOn("#secret input");
  find("#secret input", HTMLInputElement).select();
}

/** @returns {Record<string, string> | undefined} Nothing keeps those that the webhook has. */
function typedHeaders() {
  const { headers, keep_headers } = currentForm().values;
  if (!headers.trim()) return keep_headers === "true" ? undefined : {};
  const [name, ...value] = headers.split(":");
  return { [value.length > 0 ? name.trim() : ""]: value.join(":").trim() };
}

/** @param {WebhooksDialog} dialog */
async function save({ edited, types }) {
  const { values, key } = currentForm();
  const body = { url: values.url, types, headers: typedHeaders() };
  if (edited) await call("PATCH /webhooks/{webhook_id}", { id: edited.id, body });
  else showSecret(await call("POST /webhooks", { body, key }));
  showForm();
  await refresh();
}

/** @param {Webhook} hook */
const togglePause = ({ id, paused }) => call("PATCH /webhooks/{webhook_id}", { id, body: { paused: !paused } });

/** @param {Webhook} hook */
async function rotate({ id, url }) {
  if (!(await ask(`Give ${isolate(url)} a new secret? The present one works for a day more.`, ["New secret"]))) return;
  showSecret(await call("PATCH /webhooks/{webhook_id}", { id, body: { rotate_secret: true } }));
}

/** @param {Webhook} hook */
async function remove({ id, url }) {
  if (!(await ask(`Delete the webhook for ${isolate(url)}?`, ["Delete"]))) return;
  await call("DELETE /webhooks/{webhook_id}", { id });
  if (dialogOf("webhooks")?.edited?.id === id) showForm();
}

/** @param {Webhook} hook */
function hookView(hook) {
  const failure = hook.last_failure;
  const progress = hook.behind > 0 ? `${count(hook.behind, "event")} behind` : "up to date";
  const types = hook.types.length > 0 && hook.types.length < eventTypes.length ? hook.types.join(", ") : "All events";
  /** @param {string} text @param {string} className @param {(hook: Webhook) => Promise<unknown>} action */
  const tool = (text, className, action) => button(text, () => attempt(() => action(hook).then(refresh)), { className });
  return h("li", { key: hook.id },
    h("strong", {}, isolate(hook.url)),
    h("span", {}, `${hook.paused ? "Paused" : "Active"}, ${progress} · ${types}`),
    h("span", { className: classes("failure", failure && hook.behind > 0 ? "error" : "muted") },
      failure ? `Last failure, ${time(failure.timestamp)}: ${failure.message}` : "No failure"),
    h("div", { className: "tools" },
      tool("Edit", "edit quiet", edit),
      tool(hook.paused ? "Resume" : "Pause", "pause quiet", togglePause),
      tool("New secret", "rotate quiet", rotate),
      tool("Delete", "delete quiet danger", remove)));
}

/** @param {WebhooksDialog} dialog */
function hookForm(dialog) {
  const { edited, types } = dialog;
  /** @param {Webhook["types"][number]} type @param {boolean} isWanted */
  function choose(type, isWanted) {
    updateDialog("webhooks", { types: toggled(types, type, isWanted) });
    updateForm({ isEdited: true });
  }
  const kept = edited?.header_names.join(", ");
  const buttons = [edited && button("Cancel", () => edit()), submitButton("Save")];
  return formView({ submit: () => save(dialog), buttons },
    h("h3", {}, edited ? "Change this webhook" : "New webhook"),
    field("url", "URL", { type: "url", placeholder: "https://example.com/marina-events", autofocus: true }),
    field("headers", "Header, if the receiver needs one", { placeholder: "X-Api-Key: …", spellcheck: false }),
    kept && h("div", { id: "keep-headers" }, tickField("keep_headers", `Keep ${kept}, unless one is typed above`)),
    h("fieldset", { className: "fields" },
      h("legend", {}, "Events ", h("span", { className: "muted" }, "all, if none is ticked")),
      eventTypes.map((type) => tickBox(type, types.includes(type), (isWanted) => choose(type, isWanted), { value: type }))));
}

/** @param {WebhooksDialog} dialog */
export function webhooksView(dialog) {
  const { hooks, remark, areAbsent, withSecret } = dialog;
  return dialogView({ id: "webhooks", title: "Webhooks", shape: "side" },
    h("ul", { className: "entries" }, hooks.map(hookView)),
    h("p", { className: "empty muted", role: "status" }, remark),
    withSecret && h("label", { id: "secret" }, `The secret for ${isolate(withSecret.url)}. It is shown only now.`,
      h("input", { readOnly: true, value: withSecret.secret ?? "The answer that had it was lost. Ask for a new one." })),
    !areAbsent && hookForm(dialog));
}
