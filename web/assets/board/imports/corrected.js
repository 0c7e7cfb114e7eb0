// Guesses whether a file is the corrected whole of an earlier import. The dialog shows the guess, and what it would do.

import { call, readLoads } from "../../api.js";
import { isUpgraded } from "../setup.js";

/** @import { Schemas } from "marina-client" */
/** @import { Load } from "../state.js" */
/** @import { Report } from "./reading.js" */

/** So many of the newest imports are compared with a file. */
const mostCompared = 12;

/** Returns the newest imports that can still be replaced. */
export async function readImports() {
  if (!isUpgraded) return [];
  const { manifests } = await call("GET /manifests", { query: { limit: 100 } });
  return manifests.filter((known) => !known.replaced_by);
}

/** With no number of its own, only all of a row says that it is not next week's. @param {Partial<Load>} load */
function identityOf({ reference = "", item, weight, customer, origin, destination, creation_date, delivery_date }) {
  if (/\d/.test(reference)) return JSON.stringify([customer, reference]);
  return JSON.stringify([customer, reference, item, weight, origin, destination, creation_date, delivery_date]);
}

/**
 * Returns how many of a file's first rows an import has yet to deliver.
 * @param {Report} report @param {number} manifest
 */
async function sharedWith(report, manifest) {
  const { loads } = await call("GET /loads", { query: { manifest, limit: 100, status: ["waiting", "aboard"] } });
  const known = new Set(loads.map(identityOf));
  return report.sample.filter((row) => known.has(identityOf(row))).length;
}

/** A standing order can use its numbers again, and so differ from loads that are delivered. @param {Report} report */
async function changesDelivered({ differences }) {
  const differing = await readLoads([...new Set(differences.map(({ load }) => load))]);
  return differing.some((load) => load.status === "delivered");
}

/**
 * A file that lacks much of an import is taken for a few corrected lines, so that the guess deletes little.
 * @param {Report} report That of a plain import. @param {Schemas["Manifest"][]} imports
 * @param {(replaced: number) => Promise<Report>} tryReplacing
 * @returns {Promise<"add" | "update" | number>}
 */
export async function findCorrected(report, imports, tryReplacing) {
  const candidates = imports.slice(0, mostCompared);
  const shares = await Promise.all(candidates.map(({ id }) => sharedWith(report, id).catch(() => 0)));
  const most = Math.max(0, ...shares);
  if (most > report.sample.length / 2) {
    const { id, rows } = candidates[shares.indexOf(most)];
    const replacing = await tryReplacing(id);
    if (replacing.removed + replacing.kept.length <= rows / 4 && !(await changesDelivered(replacing))) return id;
  }
  return report.differences.length > 0 && !(await changesDelivered(report)) ? "update" : "add";
}
