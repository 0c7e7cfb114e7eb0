// A day is YYYY-MM-DD, in the tenant's time zone. A time is shown in the browser's.

import { timeZone } from "../setup.js";

const times = new Intl.DateTimeFormat([], { dateStyle: "medium", timeStyle: "short" });
const shortDays = new Intl.DateTimeFormat([], { month: "short", day: "numeric" });
const tenantsDays = new Intl.DateTimeFormat("en-US", { timeZone, year: "numeric", month: "numeric", day: "numeric" });

export const browsersZone = times.resolvedOptions().timeZone;

/** @param {string} timestamp */
export const time = (timestamp) => times.format(new Date(timestamp));

/** @param {string} [timestamp] */
export const shortDay = (timestamp) => (timestamp ? shortDays.format(new Date(timestamp)) : "");

/** A date comes back as it was sent, which may be M/D/YYYY. @param {string} date */
export function isoDate(date = "") {
  const [month, day, year] = date.split("/");
  return year ? `${year}-${month.padStart(2, "0")}-${day.padStart(2, "0")}` : date;
}

export const today = () => isoDate(tenantsDays.format(new Date()));

/** @param {string} day @param {number} days */
export const later = (day, days) => new Date(Date.parse(day) + days * 86_400_000).toISOString().slice(0, 10);

/** Returns Monday and Sunday. @param {number} weeksOn Zero is this week. */
export function week(weeksOn) {
  const sinceMonday = (new Date(today()).getUTCDay() + 6) % 7;
  const monday = later(today(), 7 * weeksOn - sinceMonday);
  return [monday, later(monday, 6)];
}

/** Returns the day and the hour that the browser's clock shows at a time. @param {string} timestamp */
export function onTheClock(timestamp) {
  const instant = new Date(timestamp);
  const shifted = new Date(instant.getTime() - instant.getTimezoneOffset() * 60_000).toISOString();
  return { day: shifted.slice(0, 10), hour: shifted.slice(11, 16) };
}

/** Returns a time with the browser's offset on that day. @param {string} day @param {string} hour */
export function withOffset(day, hour) {
  const minutes = -new Date(`${day}T${hour}`).getTimezoneOffset();
  const parts = [Math.abs(minutes) / 60, Math.abs(minutes) % 60].map((n) => String(Math.trunc(n)).padStart(2, "0"));
  return `${day}T${hour}:00${minutes < 0 ? "-" : "+"}${parts.join(":")}`;
}
