// Saves the open form with If-Match, so that a colleague's edit is never overwritten unseen.

import { hasCode, newKey, Refusal } from "../../api.js";
import { isolate } from "../text/words.js";
import { currentForm, updateForm } from "./form.js";

/** @import { Values } from "./form.js" */

/**
 * Creates under one Idempotency-Key, so that trying again after a lost answer creates once.
 * @template T
 * @param {(key: string) => Promise<T>} post
 */
export async function createOnce(post) {
  try {
    return await post(currentForm().key);
  } catch (error) {
    if (!hasCode(error, "idempotency_key_reused")) throw error;
    updateForm({ key: newKey() });
    throw new Refusal(422, { Error: "The earlier try was saved after all, as it was typed then. Saving now adds another" });
  }
}

/**
 * Repeats a read and the write that depends on it. The ETag also changes with what is no conflict, such as a boat's loads.
 * @template T
 * @param {() => Promise<T>} readAndWrite
 */
export async function untilUnchanged(readAndWrite) {
  for (let tries = 1; ; tries++) {
    try {
      return await readAndWrite();
    } catch (error) {
      if (!hasCode(error, "precondition_failed") || tries === 5) throw error;
    }
  }
}

/**
 * Saves those of some fields that were typed in, and reports whether there were any.
 * @param {string[]} names
 * @param {() => Promise<{values: Values, etag?: string}>} read
 * @param {(changes: Values, etag?: string) => Promise<unknown>} write
 */
export async function saveFields(names, read, write) {
  const { values, touched } = currentForm();
  const mine = Object.fromEntries(names.filter((name) => touched.includes(name)).map((name) => [name, values[name]]));
  if (Object.keys(mine).length === 0) return false;
  await untilUnchanged(async () => {
    const current = await read();
    takeOn(current.values, mine);
    await write(mine, current.etag);
  });
  markSaved(mine);
  return true;
}

/** @param {Values} saved */
export function markSaved(saved) {
  const { stored, touched } = currentForm();
  updateForm({ stored: { ...stored, ...saved }, touched: touched.filter((name) => !Object.hasOwn(saved, name)) });
}

/** Shows what is stored now, and throws if a colleague has changed a field. @param {Values} current @param {Values} mine */
function takeOn(current, mine) {
  const { values, stored } = currentForm();
  const theirs = Object.entries(current).filter(([name, value]) => value !== (stored[name] ?? "") && value !== mine[name]);
  const untouched = theirs.filter(([name]) => !currentForm().touched.includes(name));
  updateForm({ stored: { ...stored, ...current }, values: { ...values, ...Object.fromEntries(untouched) } });
  if (theirs.length === 0) return;
  /** @param {string} value */
  function said(value) {
    if (value === "true" || value === "false") return `a colleague has ${value === "true" ? "ticked" : "unticked"} this`;
    return value ? `a colleague has made this ${isolate(value)}` : "a colleague has cleared this";
  }
  throw new Refusal(412, {
    Error: "Not saved, as a colleague has changed this meanwhile. Check it, and save again",
    fields: Object.fromEntries(theirs.map(([name, value]) => [name, said(value)])),
  });
}
