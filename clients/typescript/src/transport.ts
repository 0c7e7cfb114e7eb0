import { errorFrom } from "./errors.js";

export interface Options {
  /** The tenant's address, such as https://boats.example.com. */
  url: string;
  /** A token, or a function that is asked for one before each attempt. */
  token?: string | (() => string | Promise<string>);
  /** How often a request is tried. The default of 9 takes about half a minute, which outlasts an election. */
  attempts?: number;
  /** The milliseconds that one attempt may take, or 30,000. A file gets 15 minutes. */
  timeout?: number;
}

export interface Message {
  method: string;
  path: string;
  headers: Headers;
  body?: BodyInit;
  signal?: AbortSignal;
  timeout?: number;
}

export interface Reply {
  status: number;
  headers: Headers;
  body: ArrayBuffer;
}

// A proxy gives 502 and 504 where Marina would give 503.
const worthRepeating = [429, 502, 503, 504];

export const textOf = (reply: Reply): string => new TextDecoder().decode(reply.body);

/** Sends a message until it has a final answer, and throws unless that is a success. */
export async function exchange(options: Options, message: Message): Promise<Reply> {
  const url = new URL(options.url.replace(/\/+$/, "") + message.path);
  for (let attempt = 1; ; attempt++) {
    const isLast = attempt >= (options.attempts ?? 9);
    const token = typeof options.token === "function" ? await options.token() : options.token;
    if (token) message.headers.set("Authorization", `Bearer ${token}`);
    const reply = await sendOnce(url, message, message.timeout ?? options.timeout ?? 30_000).catch((error: unknown) => {
      if (isLast || message.signal?.aborted) throw error;
    });
    if (reply && reply.status < 400) return reply;
    if (reply && (isLast || !worthRepeating.includes(reply.status))) throw errorFrom(reply.status, textOf(reply));
    const asked = reply ? waitAskedFor(reply.headers) : 0;
    const backOff = Math.min(250 * 2 ** (attempt - 1), 10_000) * (0.75 + Math.random() / 2);
    await sleep(Math.max(asked, backOff), message.signal);
  }
}

// Retry-After has seconds, or from a proxy a date, which counts from the answer's own.
function waitAskedFor(headers: Headers): number {
  const asked = headers.get("Retry-After") ?? "";
  if (/^\d*$/.test(asked)) return 1000 * Number(asked);
  return Date.parse(asked) - (Date.parse(headers.get("Date") ?? "") || Date.now()) || 0;
}

// It reads the whole answer, since one that is cut short must be asked for again.
async function sendOnce(url: URL, { method, headers, body, signal }: Message, timeout: number): Promise<Reply> {
  const limit = AbortSignal.timeout(timeout);
  const response = await fetch(url, { method, headers, body, signal: signal ? AbortSignal.any([signal, limit]) : limit });
  return { status: response.status, headers: response.headers, body: await response.arrayBuffer() };
}

export function sleep(milliseconds: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const abort = (): void => {
      clearTimeout(timer);
      reject(signal?.reason as Error);
    };
    const timer = setTimeout(() => {
      signal?.removeEventListener("abort", abort);
      resolve();
    }, milliseconds);
    signal?.addEventListener("abort", abort, { once: true });
  });
}
