// What the server has said of the tenant, and what follows from the person's role. None of it changes while the page is open.

import { findElement } from "../dom.js";
import { role } from "../session.js";

/** @import { Schemas } from "marina-client" */
/** @typedef {"weight" | "volume"} Measure */

/**
 * A load's field. With a heading, its column is shown from the start.
 * @typedef {{name: string, label: string, heading: string, kind: "text" | "date" | "amount" | "count", place: number}} Field
 */

/**
 * @type {{units: Record<Measure, string>, timeZone: string, upgradePending: boolean, fields: Field[],
 *   eventTypes: Schemas["Webhook"]["types"]}}
 */
const setup = JSON.parse(findElement("#setup").textContent ?? "");

export const { units, timeZone, fields, eventTypes } = setup;

/** Customers, details, voyages and the list of imports wait for the operator to finish an upgrade. */
export const isUpgraded = !setup.upgradePending;

export const isReadOnly = role === "viewer";

/** @type {Measure[]} */
export const measures = ["weight", "volume"];
