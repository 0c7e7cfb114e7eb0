// The choices that were made for the last file with the same headers.

import { recall, remember } from "../parts/remembered.js";

/** @import { Choices, Report } from "./reading.js" */

const mostKept = 50;

/** These answers are about one file's rows, and not about its layout. */
const aboutRows = /^(stated_weight|sums|hidden|unweighed)=/;

/** @param {Report} report */
export function headersOf({ columns, details = [], ignored }) {
  return JSON.stringify([...new Set([...Object.values(columns), ...details, ...ignored])].sort());
}

/** @returns {[headers: string, choices: Choices][]} */
function all() {
  const stored = recall("import choices");
  return Array.isArray(stored) ? stored : [];
}

/** @param {string} headers */
export const recallChoices = (headers) => all().find(([known]) => known === headers)?.[1];

/** @param {string} headers @param {Choices} choices */
export function rememberChoices(headers, { settings, answers, dropped }) {
  const lasting = { settings, answers: answers.filter((query) => !aboutRows.test(query)), dropped };
  const isEmpty = Object.keys(settings).length + lasting.answers.length + dropped.length === 0;
  const others = all().filter(([known]) => known !== headers);
  if (!isEmpty) remember("import choices", [[headers, lasting], ...others].slice(0, mostKept));
}
