// What the mouse and the keys do in the launch list and on the strips.

import { byId } from "./dom.js";
import { clearFilters, searched } from "./filters.js";
import {
  choice,
  gapAt,
  isShown,
  markChoice,
  reveal,
  rowsInView,
  shownBetween,
  stepped,
} from "./list.js";
import { aimAtGap, aimFurther, cancel, drop, isMoving, pickUp } from "./moving.js";
import { board } from "./server.js";
import { positionAt } from "./strips.js";

const DRAG_FROM = 5; // pixels
const EDGE = 30; // pixels from the list's edge, within which a drag scrolls it
const SHORTCUTS = { m: "move", b: "best", p: "pin", h: "hold", w: "worst" };

const list = byId("list");
const strips = byId("strip-area");

let lastWorst; // the overload that was last gone to

/** Choose these units, as far as the list shows them. No key or button acts on a hidden one. */
export function choose(positions, cursor) {
  const shown = positions.filter(isShown);
  Object.assign(choice, {
    positions: new Set(shown),
    cursor: isShown(cursor) ? cursor : (shown[0] ?? stepped(0, 0) ?? 0),
  });
  markChoice();
  list.dispatchEvent(new Event("chosen"));
}

/** Choose one unit and show it, even if the filters hide it. */
export function goTo(position) {
  if (!isShown(position)) clearFilters();
  choose([(choice.anchor = position)]);
  reveal(position, true);
  list.focus();
}

function chooseAs({ shiftKey, ctrlKey, metaKey }, position) {
  if (shiftKey) return choose(shownBetween(choice.anchor, position), position);
  choice.anchor = position;
  const others = ctrlKey || metaKey ? [...choice.positions] : [];
  choose(
    others.includes(position) ? others.filter((each) => each !== position) : [...others, position],
    position,
  );
}

list.onkeydown = (event) => {
  const { key, ctrlKey, metaKey, altKey } = event;
  const [page, all] = [rowsInView(), board.state.plan.rows.length];
  const rows = { ArrowUp: -1, ArrowDown: 1, PageUp: -page, PageDown: page, Home: -all, End: all }[
    key
  ];
  if (isMoving()) {
    if (rows) aimFurther(rows);
    else if (key === "Enter") drop();
    else if (/^\d$/.test(key)) return (byId("target").select(), byId("target").focus());
    else return;
  } else if (rows) {
    const position = stepped(choice.cursor, choice.positions.size ? rows : 0);
    if (position === undefined) return;
    if (ctrlKey || metaKey) choose([...choice.positions], position);
    else chooseAs(event, position);
    reveal(position);
  } else if (key === " ") chooseAs({ ctrlKey: true }, choice.cursor);
  else if (key === "/") byId("find").focus();
  else if (key.toLowerCase() in SHORTCUTS && !(ctrlKey || metaKey || altKey))
    byId(SHORTCUTS[key.toLowerCase()]).click();
  else return;
  event.preventDefault();
};

list.onpointerdown = (event) => {
  const row = event.target.closest(".unit");
  if (!row || event.button) return;
  if (isMoving()) return aimAtGap(gapAt(event.clientY));
  const position = Number(row.dataset.position);
  const isPlain = !(event.shiftKey || event.ctrlKey || event.metaKey);
  if (!isPlain || !choice.positions.has(position)) chooseAs(event, position);
  if (isPlain) followDrag(event, () => chooseAs(event, position));
};

/** Follow the pointer until it is released: a drag moves the chosen units, and a click calls `click`. */
function followDrag(start, click) {
  const ended = new AbortController();
  const listen = (type, listener) => addEventListener(type, listener, { signal: ended.signal });
  const isOver = (element) =>
    element.contains(document.elementFromPoint(pointer.clientX, pointer.clientY));
  let [pointer, dragged] = [start, false];

  const aim = () => {
    if (isOver(strips)) {
      aimAtGap(positionAt(pointer.clientX));
      reveal(positionAt(pointer.clientX), true);
    } else aimAtGap(gapAt(pointer.clientY));
  };
  const scrollAtEdges = () => {
    if (ended.signal.aborted || !isMoving()) return;
    const { top, bottom } = list.getBoundingClientRect();
    const beyond =
      Math.min(0, pointer.clientY - top - EDGE) + Math.max(0, pointer.clientY - bottom + EDGE);
    if (beyond && !isOver(strips)) {
      list.scrollTop += beyond / 2;
      aim();
    }
    requestAnimationFrame(scrollAtEdges);
  };

  listen("pointermove", (event) => {
    pointer = event;
    if (!dragged && Math.abs(event.clientY - start.clientY) > DRAG_FROM) {
      dragged = true;
      pickUp();
      scrollAtEdges();
    }
    if (isMoving()) aim();
  });
  listen("pointerup", () => {
    ended.abort();
    if (!dragged) click();
    else if (isOver(list) || isOver(strips)) drop();
    else cancel();
  });
  listen("pointercancel", () => {
    ended.abort();
    cancel();
  });
}

strips.onpointerdown = strips.onpointermove = (event) => {
  if (event.type === "pointerdown") strips.setPointerCapture(event.pointerId);
  if (!strips.hasPointerCapture(event.pointerId)) return;
  event.preventDefault();
  const position = positionAt(event.clientX);
  if (!isMoving()) return goTo(nearestMarked(position, positionAt(event.clientX + 4) - position));
  aimAtGap(position);
  reveal(position, true);
};

/** Return the nearest unit with a mark or an overload, as a pixel may stand for many units. */
function nearestMarked(position, reach) {
  const { marks, losses } = board.state.plan;
  for (let away = 0; away <= reach; away++) {
    const found = [position - away, position + away].find(
      (each) => each in marks || each in losses,
    );
    if (found !== undefined) return found;
  }
  return position;
}

byId("find").onkeydown = async (event) => {
  if (event.key !== "Enter" && event.key !== "ArrowDown") return;
  event.preventDefault();
  list.focus();
  await searched();
  const first = stepped(0, 0);
  if (first !== undefined && !choice.positions.size) choose([(choice.anchor = first)]);
};

byId("worst").onclick = () => {
  const { losses } = board.state.plan;
  const worstFirst = Object.keys(losses)
    .map(Number)
    .sort((a, b) => losses[b].share - losses[a].share);
  const goesOn = choice.positions.has(lastWorst);
  lastWorst = worstFirst[goesOn ? worstFirst.indexOf(lastWorst) + 1 : 0] ?? worstFirst[0];
  if (lastWorst !== undefined) goTo(lastWorst);
  list.dispatchEvent(new Event("explain"));
};
