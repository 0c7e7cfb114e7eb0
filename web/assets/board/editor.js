import { hasCode, newKey, Refusal } from "./api.js";
import { fillFields, readFields } from "./forms.js";
import { isolate } from "./words.js";

/** @import { Values } from "./forms.js" */
/** @typedef {{values: Values, etag?: string}} Version */

/** Returns the values of one version that another lacks. @param {Values} from @param {Values} to */
const changesOf = (from, to) => Object.fromEntries(Object.entries(to).filter(([name, value]) => (from[name] ?? "") !== value));

/** Edits one resource with If-Match, so that a colleague's edit is never overwritten unseen. */
export class Editor {
  /** @type {Version} */
  #stored = { values: {} };
  #key = "";

  /** @param {HTMLElement} fields */
  constructor(fields) {
    this.fields = fields;
  }

  /** @param {Version} version */
  show(version = { values: {} }) {
    this.#stored = version;
    this.#key = newKey();
    fillFields(this.fields, version.values);
  }

  /**
   * Sends what is typed under one Idempotency-Key, so that trying again after a lost answer creates once.
   * @template T
   * @param {(values: Values, key: string) => Promise<T>} post
   */
  async create(post) {
    try {
      return await post(readFields(this.fields), this.#key);
    } catch (error) {
      if (!hasCode(error, "idempotency_key_reused")) throw error;
      this.#key = newKey();
      throw new Refusal(422, { Error: "The earlier try was saved after all, as it was typed then. Saving now adds another" });
    }
  }

  /**
   * Reports whether there was anything to save.
   * @param {() => Promise<Version>} read
   * @param {(edit: {changes: Values, values: Values, etag?: string}) => Promise<Version>} write
   */
  async save(read, write) {
    const values = readFields(this.fields);
    const changes = changesOf(this.#stored.values, values);
    if (Object.keys(changes).length === 0) return false;
    // The tag also changes with what the fields do not show, such as a boat's loads. That is no conflict.
    for (let tries = 1; ; tries++) {
      try {
        this.show(await write({ changes, values, etag: this.#stored.etag }));
        return true;
      } catch (error) {
        if (!hasCode(error, "precondition_failed") || tries === 5) throw error;
      }
      this.#merge(await read(), changes);
    }
  }

  /** Takes on a later version, and throws if a colleague has changed a field. @param {Version} current @param {Values} mine */
  #merge(current, mine) {
    const theirs = changesOf(this.#stored.values, current.values);
    this.#stored = current;
    fillFields(this.fields, { ...current.values, ...mine });
    const news = Object.entries(theirs).filter(([name, value]) => mine[name] !== value);
    if (news.length === 0) return;
    /** @param {string} value */
    const said = (value) => (value ? `a colleague has made this ${isolate(value)}` : "a colleague has cleared this");
    throw new Refusal(412, {
      Error: "Not saved, as a colleague has changed this meanwhile. Check it, and save again",
      fields: Object.fromEntries(news.map(([name, value]) => [name, said(value)])),
    });
  }
}
