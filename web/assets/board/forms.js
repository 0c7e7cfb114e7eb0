// Reading and filling fields, and putting each problem beside its own.

import { create, findElement, whileBusy } from "../dom.js";
import { Refusal } from "./api.js";
import { capital, explain } from "./words.js";

/** What is typed in each field, by name. A checkbox has "true" or "false". @typedef {Record<string, string>} Values */
/** @typedef {HTMLInputElement | HTMLSelectElement} Field */

/** @param {ParentNode} within */
export const fieldsOf = (within) => /** @type {Field[]} */ ([...within.querySelectorAll("input[name], select[name]")]);

/** @param {Field} field @returns {field is HTMLInputElement & {type: "checkbox"}} */
const isCheckbox = (field) => field.type === "checkbox";

/** @param {ParentNode} within @returns {Values} */
export function readFields(within) {
  // A date that is half typed reads as empty, which would clear it.
  const unfinished = fieldsOf(within).find((field) => field.validity.badInput);
  if (unfinished) throw new Refusal(400, { fields: { [unfinished.name]: "must be a whole date, or empty" } });
  const pairs = fieldsOf(within).map((field) => [field.name, isCheckbox(field) ? String(field.checked) : field.value]);
  return Object.fromEntries(pairs);
}

/** @param {ParentNode} within @param {Values} values */
export function fillFields(within, values) {
  for (const field of fieldsOf(within)) {
    if (isCheckbox(field)) field.checked = values[field.name] === "true";
    else field.value = values[field.name] ?? "";
  }
}

/** @param {Field} field */
export const labelOf = (field) => field.labels?.[0]?.firstChild?.textContent?.trim() || field.name;

/** @param {HTMLElement} form */
export function clearProblems(form) {
  for (const note of form.querySelectorAll("label .error")) note.remove();
  for (const field of fieldsOf(form)) field.removeAttribute("aria-invalid");
  findElement(".problem", form).textContent = "";
}

/** @param {Field} field @param {string} problem */
export function markField(field, problem) {
  field.setAttribute("aria-invalid", "true");
  field.closest("label")?.append(create("span", { className: "error" }, capital(problem)));
}

/** @param {HTMLElement} form @param {unknown} error */
export function showProblem(form, error) {
  const fields = fieldsOf(form);
  /** The API calls attributes by their own names. @param {string} text */
  const inOurWords = (text) =>
    text.replace(/\w+_\w+/g, (name) => fields.filter((field) => field.name === name).map(labelOf)[0]?.toLowerCase() ?? name);
  /** @type {Values} */
  let problems = {};
  if (error instanceof Refusal) problems = error.code === "name_taken" ? { name: error.message } : error.fields;
  const atFault = fields.filter((field) => Object.hasOwn(problems, field.name));
  for (const field of atFault) {
    const problem = problems[field.name];
    markField(field, error instanceof Refusal && error.status === 412 ? problem : inOurWords(problem));
  }
  atFault[0]?.focus();
  const saysMore = error instanceof Refusal && (error.status === 412 || error.code === "over_capacity");
  if (atFault.length === 0) findElement(".problem", form).textContent = explain(error);
  else findElement(".problem", form).textContent = saysMore ? `${error.message}.` : "See the marked fields.";
}

/**
 * Does one thing at a time for a form, and shows why if it fails.
 * @param {HTMLElement} form @param {() => Promise<void>} action
 */
export function attempt(form, action) {
  return whileBusy(form, async () => {
    clearProblems(form);
    await action().catch((error) => showProblem(form, error));
  });
}

/** @param {HTMLElement} form @param {() => Promise<void>} action */
export function onSubmit(form, action) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    attempt(form, action);
  });
}
