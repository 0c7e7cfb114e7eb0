// The fleet page is a client of the public API, like any other. Whatever comes
// from the API is put into the page as text, never as markup.

import { currentToken } from "./session.js";

const pageSize = 5;
const $ = (selector, within = document) => within.querySelector(selector);

async function api(method, path, body) {
  const headers = { Authorization: `Bearer ${await currentToken()}`, Accept: "application/json" };
  if (body) headers["Content-Type"] = "application/json";
  const response = await fetch(new URL(`..${path}`, import.meta.url), { method, headers, body: JSON.stringify(body) }).catch(() => {
    throw { Error: "The server cannot be reached." };
  });
  if (response.status === 401) throw { Error: "Your session could not be renewed. Try again, or reload the page." };
  if (!response.ok) throw await response.json().catch(() => ({ Error: `The server answered ${response.status}.` }));
  return response.status === 204 ? null : response.json();
}

// Errors

let errorCount = 0;

function clearErrors() {
  for (const note of document.querySelectorAll("main .error")) note.remove();
  for (const input of document.querySelectorAll("[aria-invalid]")) {
    input.removeAttribute("aria-invalid");
    input.removeAttribute("aria-describedby");
  }
}

function note(text) {
  return Object.assign(document.createElement("span"), { className: "error", role: "alert", id: `error-${++errorCount}`, textContent: text });
}

// showError puts each problem beside its field, or else at the end of place.
function showError(place, problem) {
  const fields = problem.code === "name_taken" ? { name: problem.Error } : (problem.fields ?? {});
  const inputs = [...place.querySelectorAll("input")].filter((input) => input.name in fields);
  for (const input of inputs) {
    const message = note(fields[input.name]);
    input.after(message);
    input.setAttribute("aria-invalid", "true");
    input.setAttribute("aria-describedby", message.id);
  }
  if (inputs.length) inputs[0].focus();
  else place.append(note(problem.Error ?? String(problem)));
}

// Actions

let queue = Promise.resolve();

// act runs one action after another, shows the fleet again, and keeps the
// keyboard's place. The action returns what to announce, or null if it did nothing.
function act(place, action) {
  if (place.ariaBusy) return;
  place.ariaBusy = "true";
  const section = place.closest("section");
  queue = queue.then(async () => {
    clearErrors();
    try {
      const done = await action();
      if (done === null) return;
      const key = document.activeElement.dataset.key;
      await refresh();
      $("#status").textContent = done;
      if (key) ($(`[data-key="${key}"]:enabled`) ?? $("h2", section)).focus();
    } catch (problem) {
      showError(place.isConnected ? place : section, problem);
    } finally {
      place.ariaBusy = null;
    }
  });
}

function confirmed(question) {
  const dialog = $("#confirm");
  $("#question").textContent = question;
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue === "yes"), { once: true }));
}

const deletion = (path, name, warning = "") => async () => {
  if (!(await confirmed(`Delete ${name}? ${warning}`))) return null;
  await api("DELETE", path);
  return `${name} was deleted.`;
};

// Rows

function row(template, id, title, details, actions) {
  const item = $(template).content.firstElementChild.cloneNode(true);
  $("strong", item).textContent = title;
  $(".muted", item).textContent = details.filter(Boolean).map((detail) => detail.replace(" ", "\u00a0")).join("\u00a0· ");
  for (const [name, action] of Object.entries(actions)) {
    const button = $(`[data-do="${name}"]`, item);
    button.dataset.key = `${name}-${id}`;
    button.ariaLabel = `${button.textContent}: ${title}`;
    button.addEventListener("click", () => act(item, () => action(item)));
  }
  return item;
}

const loadDetails = (load) => [load.volume && `volume ${load.volume}`, load.weight && `weight ${load.weight}`, load.origin && `from ${load.origin}`];

// shownLoads has the number of loads to show on each boat that has been opened further.
const shownLoads = new Map();

async function boatRow(boat) {
  const count = boat.loads.length;
  const wanted = shownLoads.get(boat.id) ?? pageSize;
  const details = [boat.type, `${boat.length} ft`, boat.public && "public", count === 1 ? "1 load" : `${count || "no"} loads`];
  const item = row("#boat", boat.id, boat.name, details, {
    delete: deletion(`/boats/${boat.id}`, boat.name, count ? "Its loads go ashore." : ""),
    more: () => (shownLoads.set(boat.id, wanted + 20), ""),
  });
  $('[data-do="more"]', item).hidden = count <= wanted;
  for (let offset = 0; offset < Math.min(count, wanted); offset += 100) {
    const page = await api("GET", `/boats/${boat.id}/loads?offset=${offset}&limit=${Math.min(100, wanted - offset)}`);
    $(".cargo", item).append(...page.loads.map((load) => aboardRow(boat, load)));
  }
  return item;
}

function aboardRow(boat, load) {
  return row("#aboard", load.id, load.item, loadDetails(load), {
    delete: deletion(`/loads/${load.id}`, load.item),
    async unassign() {
      await api("DELETE", `/boats/${boat.id}/loads/${load.id}`);
      return `${load.item} is ashore.`;
    },
  });
}

// A load can be put on any boat of the page that is shown.
function ashoreRow(load) {
  const item = row("#ashore", load.id, load.item, loadDetails(load), {
    delete: deletion(`/loads/${load.id}`, load.item),
    async assign() {
      const boat = $("select", item).selectedOptions[0];
      await api("PUT", `/boats/${boat.value}/loads/${load.id}`);
      return `${load.item} is aboard ${boat.text}.`;
    },
  });
  $("select", item).ariaLabel = `Boat for ${load.item}`;
  $("select", item).append(...boats.items.map((boat) => new Option(boat.name, boat.id)));
  $(".boarding", item).hidden = !boats.items.length;
  return item;
}

// Lists

const boats = { key: "boats", query: "", row: boatRow, offset: 0, items: [] };
const loads = { key: "loads", query: "&status=waiting", row: ashoreRow, offset: 0, items: [] };

async function show(list) {
  const section = $(`#${list.key}`);
  const page = await api("GET", `/${list.key}?limit=${pageSize}&offset=${list.offset}${list.query}`);
  list.items = page[list.key];
  list.total = page.total;
  if (!list.items.length && list.offset > 0) {
    list.offset -= pageSize;
    return show(list);
  }
  $(".items", section).replaceChildren(...(await Promise.all(list.items.map(list.row))));
  $("h2 .tag", section).textContent = page.total;
  $(".empty", section).hidden = page.total > 0;
  $(".pager", section).hidden = page.total <= pageSize;
  $(".pager span", section).textContent = `${list.offset + 1}–${list.offset + list.items.length} of ${page.total}`;
  $('[data-step="-1"]', section).disabled = list.offset === 0;
  $('[data-step="1"]', section).disabled = !page.next;
}

async function refresh() {
  await show(boats);
  await show(loads);
}

for (const list of [boats, loads]) {
  const form = $(`#${list.key} form`);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const inputs = [...form.querySelectorAll("input")];
    const body = Object.fromEntries(inputs.map((input) => [input.name, input.type === "checkbox" ? input.checked : input.value]));
    act(form, async () => {
      await api("POST", `/${list.key}`, body);
      form.reset();
      inputs[0].focus();
      list.offset = Math.floor((list.total ?? 0) / pageSize) * pageSize; // the newest is last
      return `${body.name ?? body.item} was added.`;
    });
  });
  for (const button of document.querySelectorAll(`#${list.key} [data-step]`)) {
    button.addEventListener("click", () => act(button.parentElement, () => ((list.offset += pageSize * button.dataset.step), "")));
  }
}

act($("#boats"), () => "");
