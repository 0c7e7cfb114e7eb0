// test/clients runs this against an empty server, with the client packed and installed.

import assert from "node:assert/strict";
import { test } from "node:test";
import { ManifestError, Marina, MarinaError } from "marina-client";

const token = process.env.MARINA_TOKEN;
const url = process.env.MARINA_URL ?? "";
const marina = new Marina({ url, token });
// Of four requests in a row, this one loses the answer, gives 503, gives 429, and answers.
const lossyURL = process.env.MARINA_LOSSY_URL ?? "";

async function all<T>(items: AsyncIterable<T>) {
  const gathered = [];
  for await (const item of items) gathered.push(item);
  return gathered;
}

test("it creates once although answers are lost", async () => {
  let tokens = 0;
  const lossy = new Marina({ url: lossyURL, token: () => (tokens++, token ?? "") });
  const load = await lossy.call("POST /loads", { body: { item: "Once", weight: 1, origin: "Oslo" } });
  assert.equal(tokens, 4);
  const found = await all(marina.list("GET /loads", { query: { q: "once" } }));
  assert.deepEqual(found.map(({ id }) => id), [load.id]);
});

test("it gives up after its attempts", async () => {
  const lossy = new Marina({ url: lossyURL, token, attempts: 2 });
  await assert.rejects(lossy.call("GET /loads"), { name: "MarinaError", status: 503, code: undefined });
});

test("a key of the caller's own is kept", async () => {
  const request = { body: { name: "Keyed", type: "Sloop", length: 9, flag: "NO" }, headers: { "Idempotency-Key": "mine" } };
  assert.deepEqual(await marina.call("POST /boats", request), await marina.call("POST /boats", request));
});

test("it uploads, walks pages and exports", async () => {
  const rows = Array.from({ length: 250 }, (_, i) => `R${i};Crème;1.000`);
  const report = await marina.uploadManifest(new Blob([["Ref;Item;Weight", ...rows].join("\n")]), { decimal: "comma" });
  assert.equal(report.created, 250);
  const loads = await all(marina.list("GET /loads", { query: { q: "crème", status: undefined } }));
  assert.deepEqual(
    loads.map((load) => `${load.reference};${load.item};${load.weight}`),
    rows.map((row) => row.replace(".", "")),
  );
  assert.match(new TextDecoder().decode(await marina.exportLoads("csv", { reference: "R7" })), /,R7,Crème,1000,/);
  const found = (await marina.call("GET /loads", { query: { reference: "R7" } })).loads;
  const ids = found.map((load) => load.id);
  assert.deepEqual(await marina.call("POST /loads/get", { body: { loads: ids } }), { loads: found });
  assert.match(new TextDecoder().decode(await marina.exportSelection("csv", ids)), /,R7,Crème,1000,/);
});

test("a doubt has answers that settle it", async () => {
  const file = "Goods,Qty,Weight\nSlate,40,25";
  const { doubts } = await marina.uploadManifest(file, { dry_run: true });
  assert.deepEqual(doubts[0]?.answers[1], { query: "weight_per=piece", weight: 1000 });
  const { totals } = await marina.uploadManifest(file, { dry_run: true, strict: true, weight_per: "piece" });
  assert.equal(totals.weight, 1000);
});

test("a refusal is a typed error", async () => {
  await assert.rejects(marina.call("POST /boats", { body: { name: "Long", type: "Sloop", length: 9000 } }), (error) => {
    assert.ok(error instanceof MarinaError);
    assert.deepEqual([error.status, error.code, error.fields.length], [400, "invalid_attribute", "must be between 1 and 6000"]);
    return true;
  });
  await assert.rejects(marina.uploadManifest("Item,Weight\nTea,tbc"), (error) => {
    assert.ok(error instanceof ManifestError);
    assert.deepEqual([error.code, error.report.problems[0]?.row], ["manifest_refused", 2]);
    return true;
  });
});

test("an edit can clear, and can depend on an ETag", async () => {
  const body = { item: "Tea", weight: 1, origin: "Oslo", reference: "X" };
  const { data, etag } = await marina.callForETag("POST /loads", { body });
  const edit = { path: { load_id: data.id }, headers: { "If-Match": etag }, body: { reference: null } };
  assert.equal((await marina.call("PATCH /loads/{load_id}", edit)).reference, undefined);
  await assert.rejects(marina.call("PATCH /loads/{load_id}", edit), { code: "precondition_failed" });
  assert.equal(await marina.call("DELETE /loads/{load_id}", { path: edit.path }), undefined);
});

test("it follows the feed past its end, goes on from an id, and stops when told", async () => {
  const stop = new AbortController();
  const feed = marina.follow({ type: "boat.deleted" }, stop.signal);
  const ids = [];
  for (const name of ["First", "Second"]) {
    const coming = feed.next();
    const boat = await marina.call("POST /boats", { body: { name, type: "Sloop", length: 9 } });
    await marina.call("DELETE /boats/{boat_id}", { path: { boat_id: boat.id } });
    const { value: event } = await coming;
    assert.equal(event.data.boat, boat.id);
    ids.push(event.id);
  }
  assert.equal((await marina.follow({ type: "boat.deleted", after: ids[0] }).next()).value.id, ids[1]);
  const waiting = feed.next();
  stop.abort();
  await assert.rejects(waiting, { name: "AbortError" });
});

test("a repeat of unloading all takes no load that has boarded since", async () => {
  const newLoad = async () => (await marina.call("POST /loads", { body: { item: "Tea", weight: 1, origin: "Oslo" } })).id;
  const [first, later] = [await newLoad(), await newLoad()];
  const boat = await marina.call("POST /boats", { body: { name: "Emptied", type: "Sloop", length: 9, loads: [first] } });
  const path = { boat_id: boat.id };
  // Before each attempt, a colleague boards a load if the boat is empty.
  async function interfere() {
    if ((await marina.call("GET /boats/{boat_id}", { path })).loads.length === 0) {
      await marina.call("POST /boats/{boat_id}/loads", { path, body: { loads: [later] } });
    }
    return token ?? "";
  }
  const lossy = new Marina({ url: lossyURL, token: interfere });
  await assert.rejects(lossy.call("POST /boats/{boat_id}/unload", { path }), { code: "not_aboard" });
  assert.deepEqual((await marina.call("GET /boats/{boat_id}", { path })).loads.map(({ id }) => id), [later]);
});

test("it corrects, sorts and undoes an import", async () => {
  const header = "Customer,Item,Weight,To,Due date,a.b,Bay\n";
  const rows = "Fjord,Oak,1,Bodø,2027-01-06,x,1\nFjord,Elm,2,Leith,2027-01-05,x,2\nFjord,Ash,3,Riga,,x,3";
  const { id: first = 0 } = await marina.uploadManifest(new File([header + rows], "uke 'å'.csv"), { keep: ["a.b", "Bay"] });
  assert.equal((await marina.call("GET /manifests/{manifest_id}", { path: { manifest_id: first } })).file, "uke 'å'.csv");
  const query = { destination: ["Bodø", "Leith"], detail: { "a.b": "x" }, sort: "delivery_date", limit: 1 };
  const found = await all(marina.list("GET /loads", { query }));
  assert.deepEqual(found.map(({ item, details }) => [item, details?.Bay]), [["Elm", "2"], ["Oak", "1"]]);
  const edited = await marina.call("PATCH /loads", { body: { loads: found.map(({ id }) => id), set: { quantity: 2 } } });
  assert.equal(edited.updated, 2);

  const second = await marina.uploadManifest(`${header}Fjord,Oak,10,Bodø,,,`, { replaces: first });
  assert.deepEqual([second.updated, second.removed], [1, 2]);
  assert.equal((await marina.call("GET /loads", { query: { customer: "fjord", include: "sum" } })).sum?.weight, 10);
  const undone = await marina.call("DELETE /manifests/{manifest_id}", { path: { manifest_id: second.id ?? 0 } });
  assert.deepEqual(undone, { removed: 1, kept: [] });
});

test("it plans, prints, tracks and arrives", async () => {
  const boat = await marina.call("POST /boats", { body: { name: "Voyager", type: "Sloop", length: 9 } });
  const load = await marina.call("POST /loads", { body: { item: "Cod", weight: 5, origin: "Vik", destination: "Å" } });
  const path = { boat_id: boat.id };
  await marina.call("PUT /boats/{boat_id}/voyage", { path, body: { from: "Vik", calls: [{ port: "Å" }] } });
  const plan = await marina.call("POST /plans", { body: { boats: [boat.id], filter: "origin=Vik" } });
  await marina.call("POST /boats/{boat_id}/loads", { path, body: { loads: plan.boats[0]?.loads ?? [] } });
  assert.match(await marina.boatManifest({ path, query: { port: "Å" } }), /Delivery note[^]*Cod/);

  const { url } = await marina.call("POST /loads/{load_id}/tracking", { path: { load_id: load.id } });
  const voyage = await marina.call("POST /boats/{boat_id}/voyage/arrival", { path, body: { port: "Å", deliver: true } });
  assert.ok(voyage.calls[0]?.arrived_at);
  const tracked = await marina.call("GET /track/{token}", { path: { token: url.split("/").at(-1) ?? "" } });
  assert.deepEqual([tracked.status, tracked.boat_name], ["delivered", "Voyager"]);
});

test("an operator adds, suspends and erases a tenant", async () => {
  const operator = new Marina({ url: process.env.MARINA_OPERATOR_URL ?? "", token: process.env.MARINA_OPERATOR_TOKEN });
  const path = { tenant_id: "north" };
  const added = await operator.call("PUT /tenants/{tenant_id}", { path, body: { quotas: { boats: 2 } } });
  assert.deepEqual(added.hosts, ["north.docks.test"]);
  await assert.rejects(operator.call("DELETE /tenants/{tenant_id}", { path }), { status: 409, code: "tenant_not_suspended" });
  await operator.call("PATCH /tenants/{tenant_id}", { path, body: { suspended: true } });
  assert.equal((await operator.call("DELETE /tenants/{tenant_id}", { path })).erasing, true);
  assert.deepEqual((await all(operator.list("GET /tenants", { query: { q: "nor" } }))).map(({ id }) => id), ["north"]);
});
