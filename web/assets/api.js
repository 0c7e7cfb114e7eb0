// The pages are clients of the public API, like any other.

import { home } from "./place.js";
import { currentToken, renew } from "./session.js";

/** @import { Answer, Body, Query, Route, Schemas } from "marina-client" */

export class Refusal extends Error {
  /** @param {number} status @param {Partial<Schemas["Error"]>} body */
  constructor(status, body) {
    super(body.Error ?? `The server is not available just now: it answered ${status}`);
    this.status = status;
    this.code = body.code;
    this.fields = body.fields ?? {};
  }
}

/** @param {unknown} error @param {Refusal["code"]} code */
export const hasCode = (error, code) => error instanceof Refusal && error.code === code;

/** Reports whether a request may have taken effect although it failed. @param {unknown} error */
export const leavesOpen = (error) => error instanceof Refusal && (error.status === 0 || error.status >= 500);

/** The time that a file or a thousand loads may take. */
export const longTimeout = 15 * 60_000;

/** The most loads that one request can name. */
export const mostLoads = 1000;

/**
 * A body may also have each attribute as text. The API reads "" as none.
 * @template {Route} R
 * @typedef {object} Request
 * @property {number | string} [id] The id in the path.
 * @property {Query<R> | URLSearchParams} [query]
 * @property {Body<R> | {[K in keyof Body<R>]?: string}} [body]
 * @property {string} [etag] For If-Match.
 * @property {boolean} [onlyIfNew] For a PUT that must replace nothing.
 * @property {string} [key] The Idempotency-Key.
 * @property {number} [timeout] In milliseconds.
 */

/** @param {string} path @param {object} query */
export function address(path, query = {}) {
  const url = new URL(path.slice(1), home);
  for (const [name, values] of query instanceof URLSearchParams ? query : Object.entries(query)) {
    for (const value of [values ?? []].flat()) url.searchParams.append(name, String(value));
  }
  return url;
}

/**
 * Returns an answer that is a success.
 * @template {Route} R
 * @param {R} route @param {Request<R>} request
 */
export async function send(route, { id, query, body, etag, onlyIfNew, key, timeout = 20_000 } = {}) {
  const [method, path] = route.replace(/\{\w+\}/, encodeURIComponent(String(id))).split(" ");
  const headers = new Headers({ Accept: "application/json" });
  if (body) headers.set("Content-Type", "application/json");
  if (etag) headers.set("If-Match", etag);
  if (onlyIfNew) headers.set("If-None-Match", "*");
  if (key) headers.set("Idempotency-Key", key);

  async function attempt() {
    headers.set("Authorization", `Bearer ${await currentToken()}`);
    const signal = AbortSignal.timeout(timeout);
    return fetch(address(path, query), { method, headers, signal, body: JSON.stringify(body), cache: "no-store" }).catch(fail);
  }
  let response = await attempt();
  if (response.status === 401) {
    await renew();
    response = await attempt();
  }
  if (!response.ok) throw new Refusal(response.status, await response.json().catch(() => ({})));
  return response;
}

/** @returns {never} */
export function fail() {
  throw new Refusal(0, { Error: "The server cannot be reached" });
}

/**
 * @template {Route} R
 * @param {R} route @param {Request<R>} [request]
 * @returns {Promise<{data: Answer<R>, etag?: string}>}
 */
export async function callForETag(route, request) {
  const response = await send(route, request);
  const data = response.status === 204 ? undefined : await response.json().catch(fail);
  return { data, etag: response.headers.get("ETag") ?? undefined };
}

/**
 * @template {Route} R
 * @param {R} route @param {Request<R>} [request]
 */
export async function call(route, request) {
  return (await callForETag(route, request)).data;
}

/** @param {string | undefined} next A link to the next page. @param {string} parameter */
export function cursorOf(next, parameter = "cursor") {
  return (next && new URL(next).searchParams.get(parameter)) ?? undefined;
}

/**
 * @template {{next?: string}} Page
 * @param {(cursor?: string) => Promise<Page>} read
 */
export async function allPages(read) {
  const pages = [await read()];
  for (let cursor; (cursor = cursorOf(pages.at(-1)?.next)); ) pages.push(await read(cursor));
  return pages;
}

/** Returns those of some loads that still exist, in the order given. @param {number[]} ids */
export async function readLoads(ids) {
  /** @type {Schemas["Load"][]} */
  const found = [];
  for (let first = 0; first < ids.length; first += mostLoads) {
    const { loads } = await call("POST /loads/get", { body: { loads: ids.slice(first, first + mostLoads) } });
    found.push(...loads);
  }
  return found;
}

export const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");
