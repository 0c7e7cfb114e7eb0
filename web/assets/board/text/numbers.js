// Numbers are shown, and read, as the person's locale writes them.

import { measures, units } from "../setup.js";

/** @import { Measure } from "../setup.js" */

const format = new Intl.NumberFormat([], { maximumFractionDigits: 3 });
const alwaysGrouped = new Intl.NumberFormat([], { useGrouping: "always" });

/** @param {number} n */
export const number = (n) => format.format(n);

/** @param {string} type */
const signFor = (type) => format.formatToParts(12786.5).find((part) => part.type === type)?.value ?? "";

const localDigits = Array.from({ length: 10 }, (_, digit) => number(digit));

/** Gives the digits and signs that a keyboard has in place of those that print has. @param {string} text */
function asTyped(text) {
  const inASCII = [...text.normalize("NFKC")].map((sign) => (localDigits.includes(sign) ? localDigits.indexOf(sign) : sign));
  return inASCII.join("").replaceAll("’", "'").replaceAll("\u066b", ".").replaceAll("\u066c", ",");
}

/**
 * Returns nothing for a text that the page would not show, such as 1,5 where a comma parts thousands.
 * It may have its thousands parted by spaces or not at all.
 * @param {string} text
 */
export function readNumber(text) {
  const group = asTyped(signFor("group"));
  const [whole, decimals = "0", ...more] = asTyped(text).trim().replaceAll(" ", group).split(asTyped(signFor("decimal")));
  const digits = whole.replaceAll(group, "");
  if (!text.trim() || more.length > 0 || !/^\d{0,12}$/.test(digits) || !/^\d{1,3}$/.test(decimals)) return undefined;
  if (digits !== whole && asTyped(alwaysGrouped.format(Number(digits))) !== whole) return undefined;
  return Number(`${digits}.${decimals}`);
}

/** @param {number} n @param {string} noun */
export const count = (n, noun) => `${number(n)} ${noun}${n === 1 ? "" : "s"}`;

/** @param {Measure} measure */
export const unitOf = (measure) => units[measure].replace("3", "³");

/** An amount that is copied from the table has its unit. @param {string} text @param {string} name That of its field. */
export function withoutUnit(text, name) {
  const unit = name === "weight" || name === "volume" ? units[name] : "";
  const typed = text.normalize("NFKC").trim();
  return unit && typed.endsWith(unit) ? typed.slice(0, -unit.length) : text;
}

/** @param {number} n @param {Measure} measure */
export const amount = (n, measure) => (units[measure] ? `${number(n)}\u00a0${unitOf(measure)}` : number(n));

/** An amount that says what it is of, by its unit or else by name. @param {number} n @param {Measure} measure */
export const labelled = (n, measure) => (units[measure] ? amount(n, measure) : `${measure}\u00a0${number(n)}`);

/** Adds in thousandths, as the server does. @param {number[]} amounts */
export const sum = (amounts) => amounts.reduce((total, amount) => total + Math.round(amount * 1000), 0) / 1000;

/** @param {{weight?: number, volume?: number}[]} loads */
export function sumOf(loads) {
  const [weight, volume] = measures.map((measure) => sum(loads.map((load) => load[measure] ?? 0)));
  return { count: loads.length, weight, volume };
}

/** Returns a weight and a volume, leaving out one that is nothing. @param {Record<Measure, number>} size */
export const amountsOf = (size) => measures.filter((measure) => size[measure]).map((measure) => labelled(size[measure], measure));

/** Such as "3 loads · 200 kg". @param {Record<Measure | "count", number>} total */
export const summary = (total) => [count(total.count, "load"), ...amountsOf(total)].join(" · ");
