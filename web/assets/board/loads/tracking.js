// Where a load is and when it arrives, and the link that tells its customer.

import { call } from "../../api.js";
import { copyFrom, find } from "../../dom.js";
import { h } from "../../draw.js";
import { mayChangeLoad } from "../boats/reading.js";
import { button, classes } from "../parts/controls.js";
import { attempt } from "../parts/form.js";
import { ask } from "../parts/question.js";
import { isUpgraded } from "../setup.js";
import { updateDialog } from "../state.js";
import { time } from "../text/days.js";
import { isolate, sentences } from "../text/words.js";

/** @import { Load } from "../state.js" */
/** @typedef {{url?: string, remark: string}} Tracking */

/** @param {Load} load */
async function copyLink({ id }) {
  const { url } = await call("POST /loads/{load_id}/tracking", { id });
  updateDialog("load", { tracking: { url, remark: "" } });
  const isCopied = await copyFrom(find("#link", HTMLInputElement));
  const remark = `${isCopied ? "Copied." : "Copy it from here."} Whoever has it can follow this load, with no sign-in.`;
  updateDialog("load", { tracking: { url, remark } });
}

/** @param {Load} load */
async function revokeLink({ id }) {
  if (!(await ask("Revoke the link? It stops working for everyone who has it.", ["Revoke"]))) return;
  await call("DELETE /loads/{load_id}/tracking", { id });
  updateDialog("load", { tracking: { remark: "The link is revoked. Copying makes a new one." } });
}

/** @param {Load} load */
function whereabouts({ status, eta, late, destination, delivery }) {
  if (status === "waiting") return "On no boat yet, so it has no ETA.";
  if (status === "delivered") {
    const parts = [delivery?.at && time(delivery.at), delivery?.boat_name && `from ${isolate(delivery.boat_name)}`];
    return `${sentences("Delivered", ...parts)}.`;
  }
  if (!eta) return "Its boat's voyage gives no ETA for its port.";
  return `ETA ${isolate(destination ?? "")}: ${time(eta)}${late ? ", which is after its due date" : ""}.`;
}

/** @param {Load} load @param {Tracking} [tracking] */
export function trackingView(load, tracking) {
  return isUpgraded && h("div", { id: "tracking" },
    h("div", { className: "line" },
      h("p", { id: "eta", className: classes(load.late && "warned") }, whereabouts(load)),
      mayChangeLoad(load) && button("Copy tracking link", () => attempt(() => copyLink(load)), { id: "copy-link" })),
    tracking?.url && h("div", { className: "tools" },
      h("input", { id: "link", readOnly: true, value: tracking.url, ariaLabel: "Tracking link" }),
      button("Revoke", () => attempt(() => revokeLink(load)), { id: "revoke-link", className: "quiet danger" })),
    h("p", { className: "muted", role: "status" }, tracking?.remark));
}
