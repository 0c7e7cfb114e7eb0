// The whole board, as the state says that it should be.

import { h } from "../draw.js";
import { boatView } from "./boats/boat-dialog.js";
import { planView } from "./boats/plan-view.js";
import { boatsSection } from "./boats/section.js";
import { voyageView } from "./boats/voyage-dialog.js";
import { importView } from "./imports/dialog.js";
import { importsView } from "./imports/list.js";
import { changeView } from "./loads/change-many.js";
import { loadView } from "./loads/load-dialog.js";
import { loadsSection } from "./loads/section.js";
import { button } from "./parts/controls.js";
import { noticeView } from "./parts/notice.js";
import { questionView } from "./parts/question.js";
import { state, update } from "./state.js";
import { webhooksView } from "./webhooks.js";

/** @import { Dialog } from "./state.js" */

/** @param {Dialog} dialog */
function viewOf(dialog) {
  switch (dialog.kind) {
    case "load": return loadView(dialog);
    case "change": return changeView(dialog);
    case "boat": return boatView(dialog);
    case "voyage": return voyageView(dialog);
    case "plan": return planView(dialog);
    case "import": return importView(dialog);
    case "imports": return importsView(dialog);
    case "webhooks": return webhooksView(dialog);
  }
}

/** @param {typeof state.pane} pane @param {string} text */
function paneButton(pane, text) {
  function show() {
    update({ pane });
    scrollTo({ top: 0 });
  }
  return button(text, show, { id: `show-${pane}`, ariaPressed: String(state.pane === pane) });
}

export function page() {
  return [
    h("nav", { id: "panes", ariaLabel: "Loads or boats" }, paneButton("loads", "Loads"), paneButton("boats", "Boats")),
    loadsSection(),
    noticeView(),
    boatsSection(),
    state.dialog && viewOf(state.dialog),
    state.question && questionView(state.question),
  ];
}
