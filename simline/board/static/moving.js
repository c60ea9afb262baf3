// Moving the chosen units. The server says what each place would do, before they are dropped.

import { byId, el, fill, say, table, whole } from "./dom.js";
import { chosen, nameAt, named, reveal, showGap } from "./list.js";
import { ask, board, tryChange } from "./server.js";
import { showTarget } from "./strips.js";

/** While units are picked up: their `positions` and names, and the place `to` for the first. */
let move = null;
let asking = false;

export const isMoving = () => move !== null;

export function pickUp() {
  const { plan, job } = board.state;
  const positions = chosen();
  if (job || !positions.length) return;
  const fixed = positions.find(
    (position) => position < plan.kept || plan.tags[position]?.includes("pinned"),
  );
  if (fixed !== undefined) {
    const why = fixed < plan.kept ? "is launched or frozen" : "is pinned";
    return say(`${nameAt(fixed)} ${why}, so it cannot be moved.`, true);
  }
  say("");
  move = { positions, units: named(positions) };
  byId("moving-title").textContent =
    `Move ${positions.length > 1 ? `${whole(positions.length)} units` : nameAt(positions[0])}`;
  fill(byId("effect"));
  showPanel(true);
  aimAt(positions[0]);
}

export function cancel() {
  if (!move) return;
  move = null;
  showPanel(false);
  showGap(null);
  showTarget(null);
  byId("list").focus();
}

export function drop() {
  const dropped = move;
  cancel();
  if (dropped) tryChange("move", { ...dropped.units, to: dropped.to });
}

function showPanel(moving) {
  byId("moving").hidden = !moving;
  byId("tabs").hidden = byId("panel").hidden = moving;
}

export const aimAtGap = (gap) =>
  aimAt(gap - move.positions.filter((position) => position < gap).length);

/** Aim so many places further on, and scroll there. */
export const aimFurther = (places) => reveal(aimAt(move.to + places));

/** Aim at a position, as far as the plan allows, and return the gap that stands for it. */
function aimAt(wanted, isTyped = false) {
  const { kept, rows } = board.state.plan;
  const to = Math.max(kept, Math.min(rows.length - move.positions.length, wanted));
  const gap = move.positions.reduce((at, position) => at + (position < at), to);
  showGap(gap);
  showTarget(gap);
  if (!isTyped) byId("target").value = to + 1;
  if (to !== move.to) {
    move = { ...move, to };
    showEffect();
  }
  return gap;
}

/** One question is under way at a time. If the aim has changed meanwhile, the next follows. */
async function showEffect() {
  byId("effect").classList.add("stale");
  if (asking) return;
  asking = true;
  const asked = move;
  const content = await ask("effect", { ...asked.units, to: asked.to }).then(effectTable, (error) =>
    el("p.bad", {}, error.message),
  );
  asking = false;
  if (!move) return;
  fill(byId("effect"), content);
  if (move !== asked) return showEffect();
  byId("effect").classList.remove("stale");
}

function effectTable({ place, verdict, tone, rows }) {
  const cells = rows.map((row) => [
    row.title,
    row.priority,
    row.before,
    row.after,
    el(`b.${row.tone}`, {}, row.change),
  ]);
  return [
    el(`div.card.${tone}`, {}, el("p", {}, el("b", {}, verdict), ` at position ${place}`)),
    table(["", "Priority", ">Now", ">Then", ">Change"], cells),
  ];
}

byId("target").oninput = ({ target }) =>
  target.value && reveal(aimAt(Math.round(target.value) - 1, true), true);
byId("cancel").onclick = cancel;
byId("moving").onsubmit = (event) => {
  event.preventDefault();
  drop();
};
addEventListener("keydown", ({ key }) => key === "Escape" && cancel());
