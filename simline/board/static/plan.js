// The screen Plan: the search's controls, and the parts that show and change the plan.

import { choose } from "./choosing.js";
import { byId, figures, fill } from "./dom.js";
import { showFiltered } from "./filters.js";
import { choice, chosen, nameAt, reveal } from "./list.js";
import { cancel, pickUp } from "./moving.js";
import { askToHold, changesPanel, holdsPanel } from "./panel-holds.js";
import { rulesPanel } from "./panel-rules.js";
import { findBestPlaces, unitPanel } from "./panel-unit.js";
import { board, tryChange } from "./server.js";
import { showStrips } from "./strips.js";

const PANELS = { rules: rulesPanel, unit: unitPanel, holds: holdsPanel, changes: changesPanel };

let tab = "rules";
let last = null; // the state that was last shown

export function showPlan(state) {
  const { plan, job } = state;
  if (state.revision !== last?.revision || job) cancel();
  if (!last) byId("seconds").value = state.timeLimit;
  const selected = state === last ? chosen() : (state.selected ?? followed(last, state));
  last = state;

  showFigures(plan);
  Object.assign(byId("alarm"), { hidden: !plan.alarm || Boolean(job), textContent: plan.alarm });
  Object.assign(byId("warning"), { hidden: !plan.warning, textContent: plan.warning });
  byId("worst").hidden = !Object.keys(plan.losses).length;
  showSearch(job);
  showStrips(plan);
  showFiltered(plan);
  choose(selected, selected.includes(choice.cursor) ? choice.cursor : selected[0]);
  if (state.selected) reveal(choice.cursor);
  showTab();
}

/** Return where the chosen orders stand now. Units of one product have no identity to follow. */
function followed(before, { plan }) {
  if (before?.plan.book !== plan.book) return [];
  if (!board.book.areOrders) return chosen();
  const rows = new Set(chosen().map((position) => before.plan.rows[position]));
  return plan.rows.flatMap((row, position) => (rows.has(row) ? [position] : []));
}

/** The changes can be long. They go below the figures, so that the list never jumps. */
function showFigures(plan) {
  const changes = plan.figures.find(({ key }) => key === "moved");
  fill(byId("figures"), figures(plan.figures.filter((each) => each !== changes)));
  const text = `Compared with ${plan.against}.${changes ? ` Changes: ${changes.value}.` : ""}`;
  Object.assign(byId("against"), { textContent: text, title: text });
}

function showSearch(job) {
  const hadFocus =
    byId("toolbar").contains(document.activeElement) && byId("idle").hidden !== Boolean(job);
  byId("idle").hidden = Boolean(job);
  byId("searching").hidden = !job;
  if (hadFocus) byId(job ? "stop" : "search").focus();
  if (!job) return;
  byId("doing").textContent = job.doing;
  byId("stop").hidden = !job.canStop;
  if (job.share === null) byId("progress").removeAttribute("value");
  else byId("progress").value = job.share;
}

function showTab(name = tab) {
  tab = name;
  for (const each of byId("tabs").children) {
    each.ariaCurrent = String(each.dataset.tab === tab);
    byId(`tab-${each.dataset.tab}`).hidden = each.dataset.tab !== tab;
  }
  const redraw = () => fill(byId(`tab-${name}`), PANELS[name](board.state, redraw));
  redraw();
}

function showActions() {
  const { plan, job } = board.state;
  const positions = chosen();
  const isOpen = positions.length > 0 && positions[0] >= plan.kept && !job;
  byId("move").disabled = byId("pin").disabled = !isOpen;
  byId("best").disabled = !isOpen || positions.length > 1;
  byId("hold").disabled = Boolean(job);
  byId("pin").textContent =
    isOpen && positions.every((at) => plan.tags[at]?.includes("pinned")) ? "Unpin" : "Pin";
}

function search(replan) {
  showTab("rules");
  tryChange("search", {
    seconds: byId("seconds").value,
    moves: replan ? byId("moves").value : null,
  });
}

for (const each of byId("tabs").children) each.onclick = () => showTab(each.dataset.tab);
byId("list").addEventListener("chosen", () => {
  showActions();
  if (tab === "unit") showTab();
});
byId("list").addEventListener("explain", () => showTab("unit"));
for (const area of ["list", "strip-area"]) {
  byId(area).addEventListener(
    "click",
    () => choice.positions.size && tab !== "unit" && showTab("unit"),
  );
}
byId("list").addEventListener(
  "keydown",
  ({ key, defaultPrevented }) => key === "Enter" && !defaultPrevented && showTab("unit"),
);
byId("search").onclick = () => search(false);
byId("replan").onclick = () => search(true);
byId("stop").onclick = () => tryChange("stop");
byId("move").onclick = () => {
  pickUp();
  byId("list").focus();
};
byId("best").onclick = () => {
  showTab("unit");
  findBestPlaces(() => showTab());
};
byId("pin").onclick = () =>
  tryChange(byId("pin").textContent.toLowerCase(), { orders: chosen().map(nameAt) });
byId("hold").onclick = askToHold;
