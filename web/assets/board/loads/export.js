// The export has the selection if there is one, and otherwise all that the filters find.

import { fail, longTimeout, send } from "../../api.js";
import { viewed } from "../address.js";
import { button } from "../parts/controls.js";
import { tell } from "../parts/notice.js";
import { isReadOnly } from "../setup.js";
import { state, update } from "../state.js";
import { count, number } from "../text/numbers.js";
import { explain } from "../text/words.js";
import { inOrder } from "./columns.js";
import { listQuery } from "./reading.js";

/** A viewer has a selection only from a link, and cannot clear it. */
const exported = () => (isReadOnly && !viewed("only") ? [] : [...state.selection.values()]);

/** @param {"csv" | "xlsx"} format */
async function download(format) {
  const loads = inOrder(exported(), viewed("sort")).map(({ id }) => id);
  const query = listQuery();
  query.set("format", format);
  tell("Exporting…");
  update({ isExporting: true });
  try {
    const response = await (loads.length > 0
      ? send("POST /loads/get", { query: { format }, body: { loads }, timeout: longTimeout })
      : send("GET /loads", { query, timeout: longTimeout }));
    const href = URL.createObjectURL(await response.blob().catch(fail));
    Object.assign(document.createElement("a"), { href, download: `loads.${format}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    const which = loads.length > 0 ? `the selection, ${count(loads.length, "load")}` : "every load that the filters find";
    tell(`Exported to loads.${format}: ${which}.`);
  } catch (error) {
    tell(`Nothing was exported. ${explain(error)}`, { failed: true });
  }
  update({ isExporting: false });
}

export function exportButtons() {
  const size = exported().length;
  const which = size > 0 ? `the ${number(size)} selected` : "all that the filters find";
  return /** @type {const} */ (["csv", "xlsx"]).map((format) => {
    const kind = format.toUpperCase();
    const properties = { id: `export-${format}`, className: "quiet", title: `Export ${which} as ${kind}` };
    return button(`↓ ${kind}`, () => download(format), { ...properties, whyNot: state.isExporting && "An export is under way." });
  });
}
