// The fields of the open dialog, with each problem beside its own.

import { newKey, Refusal } from "../../api.js";
import { focusOn } from "../../dom.js";
import { h } from "../../draw.js";
import { state, update } from "../state.js";
import { number, readNumber, withoutUnit } from "../text/numbers.js";
import { capital, explain, inOurWords } from "../text/words.js";
import { tickBox, valueOf } from "./controls.js";

/** @import { Child, Properties } from "../../draw.js" */

/** What each field shows, by name. A tick box has "true" or "false". @typedef {Record<string, string>} Values */

/**
 * @typedef {object} Form
 * @property {Values} values
 * @property {Values} stored What the server had when it was last asked.
 * @property {string[]} touched The fields that were typed in, even if they then had what they had before.
 * @property {boolean} isEdited Whether the dialog has edits that are not in its values.
 * @property {Values} problems
 * @property {string} problem
 * @property {boolean} isBusy
 * @property {string} key The Idempotency-Key of what it creates.
 */

/** @param {Values} values @returns {Form} */
export function newForm(values) {
  return { values, stored: values, touched: [], isEdited: false, problems: {}, problem: "", isBusy: false, key: newKey() };
}

export const currentForm = () => state.form ?? newForm({});

/** @param {Partial<Form>} changes */
export function updateForm(changes) {
  if (state.form) update({ form: { ...state.form, ...changes } });
}

/** @param {Values} typed */
export function enter(typed) {
  const { values, touched } = currentForm();
  updateForm({ values: { ...values, ...typed }, touched: [...new Set([...touched, ...Object.keys(typed)])] });
}

export function hasEdits() {
  const { values, stored, touched, isEdited } = currentForm();
  return isEdited || touched.some((name) => values[name] !== (stored[name] ?? ""));
}

/** @param {string} name @param {string} label @param {Properties<"input">} properties */
export function field(name, label, properties = {}) {
  const { values, problems } = currentForm();
  const problem = Object.hasOwn(problems, name) && capital(problems[name]);
  const input = h("input", {
    name,
    dir: properties.type || properties.inputMode ? undefined : "auto",
    value: values[name] ?? "",
    oninput: (event) => enter({ [name]: valueOf(event) }),
    ariaInvalid: problem ? "true" : undefined,
    ...properties,
  });
  return h("label", { key: name }, label, input, problem && h("span", { className: "error" }, problem));
}

/** @param {string} name @param {string} label @param {Properties<"input">} properties */
export function tickField(name, label, properties = {}) {
  const { values, problems } = currentForm();
  const text = h("span", {}, label, problems[name] && h("span", { className: "error" }, capital(problems[name])));
  return tickBox(text, values[name] === "true", (checked) => enter({ [name]: String(checked) }), { name, ...properties });
}

/** Shows how the numbers in some fields are read, and refuses those that cannot be. @param {string[]} names */
export function checkNumbers(names) {
  const values = { ...currentForm().values };
  /** @type {Values} */
  const problems = {};
  for (const name of names.filter((name) => values[name]?.trim())) {
    const read = readNumber(withoutUnit(values[name], name));
    if (read === undefined) problems[name] = "must be a number, written like 12786.5"; // inOurWords puts that in the locale.
    else values[name] = number(read);
  }
  updateForm({ values });
  if (Object.keys(problems).length > 0) throw new Refusal(400, { fields: problems });
}

/** A date that is half typed reads as empty, which would clear it. @param {HTMLElement} form */
function checkDates(form) {
  const inputs = [...form.querySelectorAll("input")];
  const unfinished = inputs.find((input) => input.validity.badInput);
  if (unfinished) throw new Refusal(400, { fields: { [unfinished.name]: `must be a whole ${unfinished.type}, or empty` } });
  const typed = inputs.filter(({ type, name, value }) => type === "date" && value && value !== currentForm().stored[name]);
  const slip = typed.find(({ value }) => !/^(19|20|21)\d\d-/.test(value));
  if (slip) throw new Refusal(400, { fields: { [slip.name]: "must have a year of four digits, such as 2027" } });
}

/** @param {unknown} error */
export function showProblem(error) {
  if (!(error instanceof Refusal)) return updateForm({ problem: explain(error) });
  const shown = [...document.querySelectorAll("dialog input[name]")].map((input) => input.getAttribute("name"));
  const named = Object.entries(error.code === "name_taken" ? { name: error.message } : error.fields);
  const atFault = named.filter(([name]) => shown.includes(name));
  const isConflict = error.status === 412;
  const problems = Object.fromEntries(atFault.map(([name, text]) => [name, isConflict ? text : inOurWords(name, text)]));
  let problem = "See the marked fields.";
  if (atFault.length === 0) problem = explain(error);
  else if (isConflict || error.code === "over_capacity") problem = `${error.message}.`;
  updateForm({ problems, problem });
  focusOn("dialog [aria-invalid]");
}

/** Does one thing at a time for the dialog, and shows why if it fails. @param {() => Promise<unknown>} action */
export async function attempt(action) {
  if (currentForm().isBusy) return;
  updateForm({ isBusy: true, problems: {}, problem: "" });
  try {
    await action();
  } catch (error) {
    showProblem(error);
  }
  updateForm({ isBusy: false });
}

/**
 * @param {{id?: string, submit: () => Promise<unknown>, buttons: Child}} options
 * @param {...Child} children
 */
export function formView({ id, submit, buttons }, ...children) {
  /** @param {SubmitEvent} event */
  function onsubmit(event) {
    event.preventDefault();
    attempt(async () => {
      checkDates(/** @type {HTMLElement} */ (event.target));
      await submit();
    });
  }
  return h("form", { id, onsubmit, noValidate: true, autocomplete: "off" },
    children,
    h("div", { className: "foot" }, problemView(), h("div", { className: "buttons" }, buttons)));
}

export const problemView = () => h("p", { className: "problem error", role: "alert" }, currentForm().problem);

/** @param {string} text @param {Properties<"button">} properties */
export const submitButton = (text, properties = {}) => h("button", { className: "primary", ...properties }, text);
