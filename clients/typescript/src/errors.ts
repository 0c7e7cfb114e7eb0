import type { Schemas } from "./routes.js";

export type ErrorCode = Schemas["Error"]["code"];

/** An answer that is not a success. It is that of the last attempt; an earlier one may have taken effect. */
export class MarinaError extends Error {
  override name = "MarinaError";
  readonly status: number;
  /** It is undefined if the answer is a proxy's. */
  readonly code: ErrorCode | undefined;
  /** What is wrong with each bad attribute or parameter. */
  readonly fields: Record<string, string>;

  constructor(status: number, body: Partial<Schemas["Error"]>) {
    const particulars = Object.entries(body.fields ?? {}).map(([field, problem]) => `; ${field}: ${problem}`);
    super((body.Error ?? `The server answered ${String(status)}`) + particulars.join(""));
    this.status = status;
    this.code = body.code;
    this.fields = body.fields ?? {};
  }
}

/** A manifest of which nothing was stored. Its report has the problems by row. */
export class ManifestError extends MarinaError {
  override name = "ManifestError";
  readonly report: Schemas["ManifestReport"];

  constructor(status: number, report: Schemas["ManifestReport"]) {
    super(status, report);
    this.report = report;
  }
}

export function errorFrom(status: number, text: string): MarinaError {
  let body: Partial<Schemas["Error"]> | Schemas["ManifestReport"];
  try {
    body = (JSON.parse(text) as typeof body | null) ?? {};
  } catch {
    body = {};
  }
  return "problems" in body ? new ManifestError(status, body) : new MarinaError(status, body);
}
