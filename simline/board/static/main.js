// The frame of the page: its three screens, undo and redo, and the keys that work everywhere.

import { byId, dialog, el, fill, say, table } from "./dom.js";
import { showLoad } from "./load.js";
import { showPlan } from "./plan.js";
import { showRelease } from "./release.js";
import { board, follow, onState, tryChange } from "./server.js";

const SCREENS = { load: showLoad, plan: showPlan, release: showRelease };
const KEYS = [
  ["↑ ↓ PgUp PgDn Home End", "Choose a unit, or the place to move to"],
  ["Shift", "With those keys or a click: choose a range"],
  ["Ctrl", "With those keys: leave the choice as it is. With a click or Space: add a unit"],
  ["M", "Move the chosen units. Enter drops them, and Esc cancels"],
  ["B", "Find the unit's best places"],
  ["P", "Pin or unpin"],
  ["H", "Hold"],
  ["W", "Go to the worst overload, and then to the next worst"],
  ["/", "Search the list"],
  ["Ctrl+Z Ctrl+Y", "Undo and redo"],
];

function draw() {
  const { state } = board;
  if (!state) return;
  const wanted = location.hash.slice(1) || (state.unread ? "load" : "plan");
  const screen = state.plan && Object.hasOwn(SCREENS, wanted) ? wanted : "load";
  for (const tab of document.querySelectorAll("[data-screen]")) {
    const name = tab.dataset.screen;
    tab.ariaCurrent = String(name === screen);
    tab.disabled = name !== "load" && !state.plan;
    byId(name).hidden = name !== screen;
  }
  for (const step of ["undo", "redo"]) {
    const title = state[step] ? `${byId(step).textContent}: ${state[step]}` : "";
    Object.assign(byId(step), { disabled: !state[step] || Boolean(state.job), title });
  }
  const { title, summary } = state.plan ?? {};
  document.title = title ? `${title} – simline board` : "simline board";
  fill(byId("title"), title && [el("b", {}, title), el("span.muted", {}, ` · ${summary}`)]);
  const compiling = state.compiling ? "Preparing the search. " : "";
  byId("saved").textContent = compiling + (state.plan ? "All changes are saved." : "");
  byId("saved").title = state.folder;
  SCREENS[screen](state);
}

function showKeys() {
  const keys = (names) => names.split(" ").map((name) => [el("kbd", {}, name), " "]);
  dialog(
    "Keys",
    table(
      ["In the launch list", ""],
      KEYS.map(([names, does]) => [keys(names), does]),
    ),
  );
}

for (const tab of document.querySelectorAll("[data-screen]")) {
  tab.onclick = () => (location.hash = tab.dataset.screen);
}
byId("undo").onclick = () => tryChange("undo");
byId("redo").onclick = () => tryChange("redo");
byId("help").onclick = showKeys;
byId("message").lastChild.onclick = () => say("");
addEventListener("hashchange", draw);
addEventListener("resize", () => byId("plan").hidden || draw());
addEventListener("keydown", (event) => {
  const typing =
    event.target.matches("input:not([type=checkbox])") || document.querySelector("dialog[open]");
  const key = event.key.toLowerCase();
  if (typing || !(event.ctrlKey || event.metaKey) || !["y", "z"].includes(key)) return;
  event.preventDefault();
  byId(key === "y" || event.shiftKey ? "redo" : "undo").click();
});

onState(draw);
follow();
