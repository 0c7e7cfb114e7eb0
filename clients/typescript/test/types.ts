// This is only compiled: ordinary calls must pass tsc --strict, and mistakes must not.

import createClient from "openapi-fetch";
import type { Marina, paths } from "marina-client";

export async function withAGenericClient(client = createClient<paths>()) {
  const { data: boat, error } = await client.GET("/boats/{boat_id}", { params: { path: { boat_id: 7 } } });
  if (error) return [error.code === "boat_not_found", error.fields?.name?.length];
  const { data: page } = await client.GET("/loads", { params: { query: { carrier: boat.id } } });
  await client.PATCH("/loads/{load_id}", { params: { path: { load_id: 9 } }, body: { weight: null, reference: null } });
  return [boat.name, page?.loads[0]?.carrier?.name];
}

export async function mistakes(marina: Marina) {
  // @ts-expect-error There is no such route.
  await marina.call("PUT /boats");
  // @ts-expect-error The path needs its id.
  await marina.call("GET /boats/{boat_id}");
  // @ts-expect-error A boat needs a length.
  await marina.call("POST /boats", { body: { name: "Tern", type: "Barge" } });
  // @ts-expect-error An item cannot be cleared.
  await marina.call("PATCH /loads/{load_id}", { path: { load_id: 9 }, body: { item: null } });
  // @ts-expect-error There is no such status.
  await marina.call("GET /loads", { query: { status: "lost" } });
  // @ts-expect-error A load has no name.
  for await (const load of marina.list("GET /loads")) console.log(load.name);
}
