import type { Answer, Arguments, Item, ListRoute, Query, Request, Route, Schemas } from "./routes.js";
import { exchange, sleep, textOf, type Message, type Options, type Reply } from "./transport.js";

export { ManifestError, MarinaError, type ErrorCode } from "./errors.js";
export type { Answer, Body, Item, ListRoute, Query, Request, Route, Schemas } from "./routes.js";
export type { components, operations, paths } from "./schema.js";
export type { Options } from "./transport.js";

type Unload = "POST /boats/{boat_id}/unload";
type Value = string | number | boolean | string[] | Record<string, string> | undefined;
type Values = Record<string, Value>;

/** What the requests of all routes have in common. */
interface AnyRequest {
  path?: Record<string, string | number>;
  query?: Values;
  headers?: Values;
  body?: unknown;
  signal?: AbortSignal;
}

const fileTimeout = 15 * 60_000;
const slowRoutes: Route[] = ["POST /manifests", "DELETE /manifests/{manifest_id}", "PATCH /loads", "POST /loads/delete"];

export class Marina {
  readonly #options: Options;

  constructor(options: Options) {
    this.#options = options;
  }

  /** Calls a route, and returns the body of its answer. */
  async call<R extends Route>(route: R, ...request: Arguments<R>): Promise<Answer<R>> {
    return (await this.callForETag(route, ...request)).data;
  }

  /** Like call, with the ETag that a later If-Match needs. */
  async callForETag<R extends Route>(route: R, ...[request]: Arguments<R>): Promise<{ data: Answer<R>; etag?: string }> {
    let given = request as AnyRequest | undefined;
    if (route === "POST /boats/{boat_id}/unload") given = await this.#withLoadsNamed(given as Request<Unload>);
    const reply = await exchange(this.#options, messageFor(route, given));
    return { data: parse(reply) as Answer<R>, etag: reply.headers.get("ETag") ?? undefined };
  }

  // A repeat of "unload all" would also take what has boarded since.
  async #withLoadsNamed(request: Request<Unload>): Promise<AnyRequest> {
    if (request.body?.loads !== undefined) return request;
    const boat = await this.call("GET /boats/{boat_id}", { path: request.path, signal: request.signal });
    return { ...request, body: { ...request.body, loads: boat.loads.map((load) => load.id) } };
  }

  /** Gives every item of a list, reading a page at a time. */
  async *list<R extends Exclude<ListRoute, "GET /events">>(route: R, ...[request]: Arguments<R>): AsyncGenerator<Item<R>> {
    const given = request as AnyRequest | undefined;
    let query: Values | undefined = { limit: 100, ...given?.query };
    while (query) {
      const page = parse(await exchange(this.#options, messageFor(route, { ...given, query }))) as { next?: string };
      yield* Object.values<unknown>(page).find(Array.isArray) as Item<R>[];
      query = page.next === undefined ? undefined : queryOf(page.next);
    }
  }

  /** Gives each event as it happens, until the signal aborts. To go on later, pass the last one's id as `after`. */
  async *follow(from: Query<"GET /events"> = {}, signal?: AbortSignal): AsyncGenerator<Schemas["Event"]> {
    let query = from;
    for (;;) {
      const page = await this.call("GET /events", { query, signal });
      yield* page.events;
      query = queryOf(page.next);
      if (page.events.length === 0) await sleep(1000, signal);
    }
  }

  /** Creates loads from a CSV, TSV or XLSX file. It throws a ManifestError if the file is refused for its rows. */
  async uploadManifest(
    file: Blob | Uint8Array | string,
    query: Query<"POST /manifests"> = {},
    signal?: AbortSignal,
  ): Promise<Schemas["ManifestReport"]> {
    const message = { ...messageFor("POST /manifests", { query, signal }), body: file as BodyInit };
    if (file instanceof File) message.headers.set("Content-Disposition", `attachment; filename*=UTF-8''${encodeName(file.name)}`);
    return parse(await exchange(this.#options, message)) as Schemas["ManifestReport"];
  }

  /** Returns the loads that the filters find, as a file. */
  async exportLoads(format: "csv" | "xlsx", filters: Query<"GET /loads"> = {}, signal?: AbortSignal): Promise<Uint8Array> {
    const message = { ...messageFor("GET /loads", { query: { ...filters, format }, signal }), timeout: fileTimeout };
    return new Uint8Array((await exchange(this.#options, message)).body);
  }

  /** Returns up to 1,000 loads as a file. */
  async exportSelection(format: "csv" | "xlsx", loads: number[], signal?: AbortSignal): Promise<Uint8Array> {
    const message = { ...messageFor("POST /loads/get", { query: { format }, body: { loads }, signal }), timeout: fileTimeout };
    return new Uint8Array((await exchange(this.#options, message)).body);
  }

  /** Returns a boat's manifest, or one port's delivery note, as a page to print. */
  async boatManifest(request: Request<"GET /boats/{boat_id}/manifest">): Promise<string> {
    return textOf(await exchange(this.#options, messageFor("GET /boats/{boat_id}/manifest", request)));
  }
}

function messageFor(route: Route, { path, query, headers, body, signal }: AnyRequest = {}): Message {
  const [method = "", template = ""] = route.split(" ");
  const filled = template.replace(/\{(\w+)\}/g, (_, name: string) => encodeURIComponent(String(path?.[name])));
  const message: Message = {
    method,
    path: `${filled}?${new URLSearchParams(pairs(query)).toString()}`,
    headers: new Headers(pairs(headers)),
    signal,
    timeout: slowRoutes.includes(route) ? fileTimeout : undefined,
  };
  // Every attempt has the same key, so only one of them creates.
  if (method === "POST" && !message.headers.has("Idempotency-Key")) {
    message.headers.set("Idempotency-Key", crypto.getRandomValues(new Uint32Array(4)).join("-"));
  }
  if (body !== undefined) {
    message.headers.set("Content-Type", "application/json");
    message.body = JSON.stringify(body);
  }
  return message;
}

/** Repeats a parameter for each item of a list, and gives one for each member of an object. */
function pairs(values: Values = {}): [string, string][] {
  return Object.entries(values).flatMap(([name, value]): [string, string][] => {
    if (Array.isArray(value)) return value.map((item) => [name, item]);
    if (typeof value === "object") return Object.entries(value).map(([key, text]) => [`${name}.${key}`, text]);
    return value === undefined ? [] : [[name, String(value)]];
  });
}

// A header's value allows fewer signs than a URL does (RFC 8187).
function encodeName(name: string): string {
  return encodeURIComponent(name).replace(/['()*]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`);
}

function parse(reply: Reply): unknown {
  return reply.body.byteLength > 0 ? JSON.parse(textOf(reply)) : undefined;
}

// Only the query of a link is used, so the token goes to no other address than the one given.
function queryOf(link: string): Values {
  const { searchParams } = new URL(link);
  return Object.fromEntries([...searchParams.keys()].map((name) => [name, searchParams.getAll(name)]));
}
