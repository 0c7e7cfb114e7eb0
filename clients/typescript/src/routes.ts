// Types for a route such as "GET /boats/{boat_id}", worked out from the generated ones.

import type { components, paths } from "./schema.js";

export type Schemas = components["schemas"];

type Method = "get" | "post" | "put" | "patch" | "delete";

export type Route = {
  [P in keyof paths]: { [M in Method]: paths[P][M] extends object ? `${Uppercase<M>} ${P}` : never }[Method];
}[keyof paths];

type Operation<R extends Route> = R extends `${infer M} ${infer P extends keyof paths}`
  ? paths[P][Lowercase<M> & Method]
  : never;

type At<T, K> = K extends keyof T ? NonNullable<T[K]> : never;
type Parameters<R extends Route, Place> = At<At<Operation<R>, "parameters">, Place>;
type Json<T> = At<At<T, "content">, "application/json">;
type OrUndefined<T> = [T] extends [never] ? undefined : T;

export type Query<R extends Route> = Parameters<R, "query">;
export type Body<R extends Route> = Json<At<Operation<R>, "requestBody">>;

/** The body of a success. */
export type Answer<R extends Route> = OrUndefined<Json<At<At<Operation<R>, "responses">, 200 | 201 | 202>>>;

/** A route that answers with pages. */
export type ListRoute = { [R in Route]: "next" extends keyof Answer<R> ? R : never }[Route];

type Element<T> = T extends (infer E)[] ? E : never;
export type Item<R extends ListRoute> = Element<Answer<R>[keyof Answer<R>]>;

export type Request<R extends Route> = {
  query?: [Query<R>] extends [never] ? never : Omit<Query<R>, "format">;
  headers?: Parameters<R, "header">;
  signal?: AbortSignal;
} & (R extends `${string}{${string}` ? { path: Parameters<R, "path"> } : unknown) &
  (Operation<R> extends { requestBody: object } ? { body: Body<R> } : { body?: Body<R> });

/** A request can be left out if it needs nothing. */
export type Arguments<R extends Route> = object extends Request<R> ? [request?: Request<R>] : [request: Request<R>];
