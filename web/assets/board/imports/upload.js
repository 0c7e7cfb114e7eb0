// Sends a manifest. Unlike fetch, XMLHttpRequest tells how much has been sent.

import { address, call, fail, longTimeout, Refusal } from "../../api.js";
import { sleep } from "../../dom.js";
import { currentToken } from "../../session.js";

/** @import { Query, Schemas } from "marina-client" */

/** It is read once, so that what is imported is what was shown. @typedef {{name: string, content: ArrayBuffer}} Sheet */

/** @param {string} name */
const encodeName = (name) => encodeURIComponent(name).replace(/['()*]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`);

/**
 * Returns the report, also that of a file which was refused for its rows.
 * @param {Sheet} file @param {Query<"POST /manifests">} query @param {(share: number) => void} [onSent]
 * @returns {Promise<Schemas["ManifestReport"]>}
 */
export async function upload(file, query, onSent) {
  const request = new XMLHttpRequest();
  request.open("POST", address("/manifests", query));
  request.setRequestHeader("Authorization", `Bearer ${await currentToken()}`);
  request.setRequestHeader("Content-Disposition", `attachment; filename*=UTF-8''${encodeName(file.name)}`);
  request.responseType = "json";
  request.timeout = longTimeout;
  request.upload.addEventListener("progress", (event) => onSent?.(event.loaded / event.total));
  await new Promise((resolve) => {
    request.addEventListener("loadend", resolve);
    request.send(file.content);
  });
  if (request.status === 0) fail();
  if (!request.response?.problems) throw new Refusal(request.status, request.response ?? {});
  return request.response;
}

/**
 * Reports how many loads the tenant has gained, until the function that it returns is called.
 * @param {(gained: number) => void} show
 */
export async function watchTotal(show) {
  const total = async () => (await call("GET /loads", { query: { limit: 1 } })).total;
  const before = await total();
  let isWatching = true;
  (async () => {
    while (isWatching) {
      await sleep(400);
      const now = await total().catch(() => before);
      if (isWatching && now > before) show(now - before);
    }
  })();
  return () => (isWatching = false);
}
