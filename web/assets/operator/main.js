// The operator's page: the tenants, and what can be done with each.

import { findElement } from "../dom.js";
import { draw, h } from "../draw.js";
import { role } from "../session.js";
import { add, close, drawWith, erase, find, open, read, setSuspended, showNext, showPrevious, state, update } from "./tenants.js";

/** @import { Child, Properties } from "../draw.js" */
/** @import { Tenant } from "./tenants.js" */

const isAdmin = role === "admin";

/** @param {string} text @param {() => unknown} onclick @param {Properties<"button">} properties */
const button = (text, onclick, properties = {}) => h("button", { ...properties, type: "button", onclick }, text);

/** @param {string} label @param {(text: string) => unknown} set @param {Properties<"input">} properties */
function field(label, set, properties) {
  /** @param {Event} event */
  const oninput = (event) => set(/** @type {HTMLInputElement} */ (event.target).value);
  return h("label", {}, label, h("input", { ...properties, autocomplete: "off", autocapitalize: "none", oninput }));
}

/** @param {string} id @param {() => unknown} submit @param {...Child} children */
function form(id, submit, ...children) {
  /** @param {Event} event */
  function onsubmit(event) {
    event.preventDefault();
    submit();
  }
  return h("form", { id, className: "row", onsubmit }, children);
}

function addingView() {
  const { draft } = state;
  return form("add", add,
    field("New tenant's id", (id) => update({ draft: { ...draft, id } }), { id: "new-id", value: draft.id, required: true }),
    field("Host, unless the template's", (host) => update({ draft: { ...draft, host } }), { id: "new-host", value: draft.host }),
    h("button", { className: "primary" }, "Add"));
}

/** @param {Tenant} tenant */
function stateOf(tenant) {
  if (tenant.erasing) return "Being erased";
  if (tenant.suspended) return "Suspended";
  return tenant.source === "file" ? "In the file" : "Served";
}

/** @param {Tenant} tenant */
function actionsView({ id, source, suspended, erasing }) {
  if (!isAdmin || source === "file" || erasing) return null;
  const verb = suspended ? "Resume" : "Suspend";
  return [
    button(verb, () => setSuspended(id, !suspended), { className: "quiet", ariaLabel: `${verb} ${id}` }),
    suspended && button("Erase", () => open(id, ""), { className: "quiet danger", ariaLabel: `Erase ${id}` }),
  ];
}

/** @param {Tenant} tenant */
function rowView(tenant) {
  return h("tr", { key: tenant.id },
    h("th", { scope: "row" }, button(tenant.id, () => open(tenant.id), { className: "quiet name" })),
    h("td", {}, tenant.hosts?.join(", ")),
    h("td", {}, stateOf(tenant), tenant.problem && h("span", { className: "error" }, tenant.problem)),
    h("td", {}, actionsView(tenant)));
}

function listView() {
  const { page, search, cursors } = state;
  if (!page) return null;
  const headings = ["Id", "Hosts", "State", h("span", { className: "offscreen" }, "Actions")];
  return [
    page.tenants.length === 0 && h("p", { className: "muted" }, search ? "No tenant is found." : "There are no tenants yet."),
    page.tenants.length > 0 && h("table", {},
      h("thead", {}, h("tr", {}, headings.map((heading) => h("th", { scope: "col" }, heading)))),
      h("tbody", {}, page.tenants.map(rowView))),
    (cursors.length > 1 || page.next) && h("div", { className: "row" },
      cursors.length > 1 && button("Previous", showPrevious, { id: "previous" }),
      page.next && button("Next", showNext, { id: "next" })),
  ];
}

/** @param {string} time */
const local = (time) => new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });

/** @param {Tenant["usage"]} usage */
function usageView(usage) {
  if (!usage) return null;
  const lastChange = usage.last_change ? local(usage.last_change) : "None";
  const figures = [["Boats", usage.boats], ["Loads", usage.loads], ["Owners", usage.owners], ["Last change", lastChange]];
  return h("dl", {}, figures.map(([name, value]) => h("div", {}, h("dt", {}, String(name)), h("dd", {}, value.toLocaleString()))));
}

/** @param {Tenant["changes"][number]} change */
function changeView({ timestamp, author, action, keys }) {
  return h("li", {}, `${local(timestamp)}: ${author} ${action} ${keys.join(", ") || "it"}`);
}

const notSettings = ["id", "source", "suspended", "erasing", "problem", "usage", "changes", "self"];

/** @param {Tenant} tenant */
function detailsView(tenant) {
  const settings = Object.entries(tenant).filter(([key]) => !notSettings.includes(key));
  return [
    h("ul", { className: "attributes" }, settings.map(([key, value]) => h("li", {}, `${key}: `, h("code", {}, JSON.stringify(value))))),
    h("ul", { className: "muted" }, tenant.changes.toReversed().map(changeView)),
  ];
}

/** @param {Tenant} tenant @param {string} typedId */
function erasingView(tenant, typedId) {
  const isSure = typedId.trim() === tenant.id;
  return [
    h("p", {}, "This removes all of its data, for good."),
    form("erase", () => isSure && erase(tenant.id),
      field("Type its id to go on", (typedId) => update({ opened: { tenant, typedId } }), { id: "typed-id", value: typedId }),
      h("button", { className: "primary danger", ariaDisabled: isSure ? undefined : "true" }, "Erase")),
  ];
}

function dialogView() {
  if (!state.opened) return null;
  const { tenant, typedId } = state.opened;
  return h("dialog", { className: "card", attributes: { "aria-labelledby": "dialog-title" }, onclose: close },
    h("h2", { id: "dialog-title" }, typedId === undefined ? tenant.id : `Erase ${tenant.id}?`),
    usageView(tenant.usage),
    typedId === undefined ? detailsView(tenant) : erasingView(tenant, typedId),
    button("Close", close, { id: "close" }));
}

function pageView() {
  const { page, notice, search } = state;
  return [
    h("h2", { id: "tenants-title", tabIndex: -1 }, "Tenants", h("span", { className: "tag" }, page?.total?.toLocaleString())),
    isAdmin && addingView(),
    field("Search by id or host", find, { id: "search", type: "search", value: search }),
    h("p", { id: "notice", role: "status", className: notice?.failed ? "error" : "muted" }, notice?.text),
    listView(),
    dialogView(),
  ];
}

const section = findElement("#tenants");
drawWith(() => draw(section, pageView()));
read();
