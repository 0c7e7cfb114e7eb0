// All that the board shows is in one state. Only update changes it, and each update draws the page again.

/** @import { Schemas } from "marina-client" */
/** @import { BoatDialog } from "./boats/boat-dialog.js" */
/** @import { PlanDialog } from "./boats/plan.js" */
/** @import { VoyageDialog } from "./boats/voyage-dialog.js" */
/** @import { ImportsDialog } from "./imports/list.js" */
/** @import { ImportDialog } from "./imports/reading.js" */
/** @import { ChangeDialog } from "./loads/change-many.js" */
/** @import { LoadDialog } from "./loads/load-dialog.js" */
/** @import { Names } from "./loads/names.js" */
/** @import { Form } from "./parts/form.js" */
/** @import { Question } from "./parts/question.js" */
/** @import { WebhooksDialog } from "./webhooks.js" */

/** @typedef {Schemas["Load"]} Load */
/** @typedef {Schemas["Boat"] & {capacity: Schemas["Capacity"], voyage: Schemas["Voyage"] | null}} Boat */
/** @typedef {{loads: Load[], total: number, capped: boolean, next?: string}} Page */
/** @typedef {{count: number, weight: number, volume: number}} Sum */
/**
 * @typedef {LoadDialog | ChangeDialog | BoatDialog | VoyageDialog | PlanDialog | ImportDialog | ImportsDialog
 *   | WebhooksDialog} Dialog
 */

/**
 * @typedef {object} State
 * @property {string} query That of the URL: the filters, the order, the page, the chosen boat and the open load.
 * @property {"loads" | "boats"} pane What a narrow window shows.
 *
 * @property {Page} [page] The loads as they were last read.
 * @property {string} loadsFailure Why there is no page.
 * @property {boolean} isReading Whether a page that the person asked for is on its way.
 * @property {Load[]} rows The loads on the screen. While the table is in use, they can be others than the page's.
 * @property {number[]} deleted Those of the rows that no longer exist.
 * @property {Sum | "too many"} [sum] Of all that the filters find.
 * @property {string[]} [columns] The person's choice.
 * @property {Names} [names] What the open menu or dialog can suggest.
 * @property {ReadonlyMap<number, Load>} selection It outlasts a search, so that loads can be gathered from several.
 * @property {number[]} unread The ids of a selection in a link, until their loads have been read.
 *
 * @property {ReadonlyMap<number, Boat>} [boats] Every boat that the person may list, in order of name.
 * @property {string} boatsFailure
 * @property {string} boatSearch
 * @property {Boat[]} cards The boats on the screen.
 *
 * @property {{rows?: number, cards?: number, heading?: string}} tabStops What Tab visits in each list.
 * @property {string} [typedSearch] What the search has until the typing pauses.
 * @property {string} [menu] The id of the one that is open.
 * @property {string} menuSearch
 * @property {Dialog} [dialog]
 * @property {Form} [form] That of the dialog.
 * @property {Question} [question]
 * @property {{text: string, failed?: boolean}} [notice]
 * @property {{text: string, failed?: boolean, undo: () => Promise<void>}} [lastChange] It stays while it can be undone.
 * @property {boolean} isWorking Whether something that was pressed outside a dialog is under way.
 * @property {boolean} isExporting
 * @property {boolean} isOutOfDate
 */

/** @type {State} */
const current = {
  query: "",
  pane: "loads",
  loadsFailure: "",
  isReading: false,
  rows: [],
  deleted: [],
  selection: new Map(),
  unread: [],
  boatsFailure: "",
  boatSearch: "",
  cards: [],
  tabStops: {},
  menuSearch: "",
  isWorking: false,
  isExporting: false,
  isOutOfDate: false,
};

/** @type {Readonly<State>} */
export const state = current;

let draw = () => {};
let isDrawing = false;
let isStale = false;

/** @param {() => void} drawPage */
export function drawWith(drawPage) {
  draw = drawPage;
}

/** The page shows the changes by the time that this returns. @param {Partial<State>} changes */
export function update(changes) {
  Object.assign(current, changes);
  isStale = true;
  if (isDrawing) return; // Drawing can move the focus, and so cause an update.
  isDrawing = true;
  try {
    while (isStale) {
      isStale = false;
      draw();
    }
  } finally {
    isDrawing = false;
  }
}

/**
 * Returns the dialog of a kind, if that is open.
 * @template {Dialog["kind"]} K
 * @param {K} kind
 */
export function dialogOf(kind) {
  return /** @type {Extract<Dialog, {kind: K}> | undefined} */ (current.dialog?.kind === kind ? current.dialog : undefined);
}

/**
 * Does nothing if the dialog has been closed meanwhile.
 * @template {Dialog["kind"]} K
 * @param {K} kind @param {Partial<Extract<Dialog, {kind: K}>>} changes
 */
export function updateDialog(kind, changes) {
  const dialog = dialogOf(kind);
  if (dialog) update({ dialog: { ...dialog, ...changes } });
}
