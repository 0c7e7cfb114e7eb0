// People and files spell one name in several ways.

import { byName, plain } from "./words.js";

/** @typedef {string | undefined} Name */

/** Keeps the first spelling of each. @param {Name[]} names */
export function distinct(names) {
  const given = names.flatMap((name) => (name ? [name] : []));
  return [...new Map(given.toReversed().map((name) => [plain(name), name])).values()].sort(byName);
}

/** Keeps the commonest spelling of each, and of equals the one with a capital. @param {Name[]} names */
export function usualSpellings(names) {
  const spellings = [...Map.groupBy(names, (name) => name ?? "")];
  spellings.sort(([a, ofA], [b, ofB]) => ofB.length - ofA.length || (a < b ? -1 : 1));
  return distinct(spellings.map(([name]) => name));
}

/** Reports whether one letter has been added, dropped or changed, or two have been swapped. @param {string} a @param {string} b */
function isOneSlipApart(a, b) {
  const at = [...Array(Math.max(a.length, b.length)).keys()].find((i) => a[i] !== b[i]);
  if (at === undefined || /\d/.test(a + b) || Math.max(a.length, b.length) < 5) return false;
  /** @param {number} ofA @param {number} ofB */
  const agreeAfter = (ofA, ofB) => a.slice(at + ofA) === b.slice(at + ofB);
  const isSwap = a[at] === b[at + 1] && a[at + 1] === b[at] && agreeAfter(2, 2);
  return agreeAfter(1, 0) || agreeAfter(0, 1) || agreeAfter(1, 1) || isSwap;
}

/**
 * Finds the names that are rare, and nearly the same as a trusted or a commoner one.
 * @param {Name[]} names @param {Name[]} trusted
 */
export function likelyTypos(names, trusted) {
  const uses = Map.groupBy(names, (name) => plain(name ?? ""));
  const trustedKeys = new Set(distinct(trusted).map(plain));
  /** @param {string} name */
  const timesUsed = (name) => (trustedKeys.has(plain(name)) ? Infinity : (uses.get(plain(name))?.length ?? 0));
  const all = distinct([...trusted, ...usualSpellings(names)]);
  return all.filter((name) => timesUsed(name) <= 2).flatMap((typed) => {
    const meant = all.find((other) => timesUsed(other) > timesUsed(typed) && isOneSlipApart(plain(typed), plain(other)));
    return meant ? [{ typed, meant }] : [];
  });
}
