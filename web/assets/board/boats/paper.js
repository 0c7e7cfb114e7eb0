// The captain's paper, in a tab of its own.

import { fail, Refusal, send } from "../../api.js";
import { chosenDetails } from "../loads/columns.js";

/**
 * It prints the details that have a column in the table, or all if none has.
 * @param {number} id @param {string} [port] Gives that port's delivery note.
 */
export async function openPaper(id, port) {
  const tab = open(); // at once, since a browser allows that only after a click
  if (!tab) throw new Refusal(403, { Error: "The browser has blocked the manifest's tab. Allow pop-ups for this page" });
  try {
    const detail = chosenDetails().length > 0 ? chosenDetails() : "*";
    const response = await send("GET /boats/{boat_id}/manifest", { id, query: { port, detail } });
    // The address stays good for as long as the board is open, so that the tab can be reloaded and saved.
    tab.location.href = URL.createObjectURL(await response.blob().catch(fail));
  } catch (error) {
    tab.close();
    throw error;
  }
}
