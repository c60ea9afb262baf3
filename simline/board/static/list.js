// The launch list. Only the rows in view exist in the page, so its length does not slow it down.
// Positions count from 0 in the code, and from 1 on the screen.

import { byId, el, fill, whole } from "./dom.js";
import { board } from "./server.js";

const ROW = 24; // pixels, as in plan.css
const SPARE_ROWS = 8;
const [SWATCH, MARK, WIDEST] = [15, 72, 220]; // widths in pixels

const box = byId("list");
const ruler = el("canvas").getContext("2d");
const gapLine = el("div", { id: "gap", hidden: true });

/** The chosen units, the one that the keys move from, and the one at which a range begins. */
export const choice = { positions: new Set(), cursor: 0, anchor: 0 };
export const chosen = () => [...choice.positions].sort((a, b) => a - b);

export const nameAt = (position) => board.book.columns[0].texts[board.state.plan.rows[position]];

/** Return how a request names the units at these positions: each is the nth of its name. */
export function named(positions) {
  const { revision, plan } = board.state;
  const orders = positions.map(nameAt);
  if (board.book.areOrders) return { orders, revision };
  const nth = (at) => plan.rows.slice(0, at).filter((row) => row === plan.rows[at]).length;
  return { orders, nth: positions.map(nth), revision };
}

let entries = []; // what the list shows: positions, and the days or shifts that head them
let positions = []; // the positions alone
let entryOf = new Map();
let namesRules = false; // whether the column of marks has room for that
const drawn = new Map();

/** Show these positions of the plan, under their days and shifts. */
export function showList(shown) {
  const { periods } = board.state.plan;
  [entries, positions, entryOf] = [[], shown, new Map()];
  let next = 0;
  for (const position of shown) {
    const before = next;
    while (next < periods.length && periods[next].first <= position) next++;
    if (next > before) entries.push(periods[next - 1]);
    entryOf.set(position, entries.push(position) - 1);
  }
  layOutColumns();
  box.ariaRowCount = entries.length + 1;
  byId("rows").style.height = `${entries.length * ROW}px`;
  drawn.clear();
  const nothing = el("p.empty", {}, "No unit of the plan matches the search and the filters.");
  byId("rows").replaceChildren(gapLine, shown.length ? "" : nothing);
  drawRows();
}

function layOutColumns() {
  const {
    book,
    state: { plan },
  } = board;
  const [name, ...details] = book.columns.map(({ heading, longest }, at) => ({
    heading,
    width: widthOf(longest, at === 0) + (at === book.coloured ? SWATCH : 0),
  }));
  const columns = [
    { heading: "No.", width: widthOf([whole(plan.rows.length)]), look: "number" },
    plan.clock && { heading: "Launch", width: 0 },
    name,
    { heading: "Marks", width: plan.kept || Object.keys(plan.tags).length ? 2 * MARK : MARK },
    plan.lossName && { heading: plan.lossName, width: 0, look: "number" },
    ...details,
  ].filter(Boolean);
  const widths = columns.map(({ heading, width }) => Math.max(width, widthOf([heading], true, 12)));
  const spare = Math.min(WIDEST, box.clientWidth - widths.reduce((sum, width) => sum + width) - 4);
  namesRules = spare === WIDEST;
  if (namesRules) widths[columns.indexOf(name) + 1] += spare;
  box.style.setProperty("--columns", widths.map((width) => `${width}px`).join(" "));
  box.style.setProperty("--width", `${widths.reduce((sum, width) => sum + width) + 4}px`);
  const header = ({ heading, look = "" }) =>
    el(`div.${look}`, { role: "columnheader", title: heading }, heading);
  fill(byId("headings"), columns.map(header));
}

/** Return the pixels that a column needs for these texts. */
function widthOf(texts, bold = false, size = 13) {
  ruler.font = `${bold ? 600 : 400} ${size}px ${getComputedStyle(box).fontFamily}`;
  return Math.min(
    WIDEST,
    Math.ceil(Math.max(...texts.map((text) => ruler.measureText(text).width))) + 11,
  );
}

function drawRows() {
  const first = Math.max(0, Math.floor(box.scrollTop / ROW) - SPARE_ROWS);
  const end = Math.min(entries.length, first + Math.ceil(box.clientHeight / ROW) + 2 * SPARE_ROWS);
  for (const [at, row] of drawn) {
    if (at >= first && at < end) continue;
    row.remove();
    drawn.delete(at);
  }
  for (let at = first; at < end; at++) {
    if (drawn.has(at)) continue;
    const row = typeof entries[at] === "number" ? unitRow(entries[at]) : periodRow(entries[at]);
    Object.assign(row, { role: "row", ariaRowIndex: at + 2 }).style.top = `${at * ROW}px`;
    drawn.set(at, byId("rows").appendChild(row));
  }
  markChoice();
  box.dispatchEvent(new Event("drawn"));
}

const periodRow = ({ label, note }) =>
  el("div.period", {}, el("div", { role: "gridcell" }, label, el("span", {}, note)));

/** Return the words that say what is special about a unit, such as "pinned". */
function tagsOf(position) {
  const { launched, kept, tags } = board.state.plan;
  const start = position < launched ? ["launched"] : position < kept ? ["frozen"] : [];
  return [...start, ...(tags[position] ?? [])];
}

function unitRow(position) {
  const {
    book,
    state: { plan },
  } = board;
  const row = plan.rows[position];
  const cell = (look, ...content) => el(`div.${look}`, { role: "gridcell" }, content);
  const texts = book.columns.map((column, at) => cell(at ? "" : "name", column.texts[row]));
  const colour = book.colours[row];
  if (colour) {
    texts[book.coloured].classList.add("swatch");
    texts[book.coloured].style.setProperty("--colour", colour);
  }
  const broken = (plan.marks[position] ?? []).map((rule) => plan.marked[rule].title);
  const counted = broken.length > 1 ? `${broken.length} rules` : "1 rule";
  const rules = namesRules ? broken.join("; ") : counted;
  const tags = tagsOf(position).map((tag) => el(`span.tag.${tag}`, {}, tag));
  return el(
    `div.unit.${position < plan.kept ? "kept" : ""}`,
    { id: `unit-${position + 1}`, "data-position": position },
    cell("number", whole(position + 1)),
    plan.clock && cell("", plan.clock[position]),
    texts[0],
    cell(
      "marks",
      tags,
      broken.length > 0 && el("span.bad", { title: broken.join("\n") }, `✕ ${rules}`),
    ),
    plan.lossName && cell("number.bad", plan.losses[position]?.text),
    texts.slice(1),
  );
}

export function markChoice() {
  for (const [at, row] of drawn) {
    if (typeof entries[at] !== "number") continue;
    row.ariaSelected = String(choice.positions.has(entries[at]));
    row.classList.toggle("cursor", entries[at] === choice.cursor);
  }
  box.setAttribute("aria-activedescendant", `unit-${choice.cursor + 1}`);
}

/** Return the index, among the shown positions, of the first one at or after this. */
function indexFrom(position) {
  const index = positions.findIndex((shown) => shown >= position);
  return index < 0 ? positions.length : index;
}

/** Return the shown position so many rows further on, or the first or last one. */
export const stepped = (position, rows) =>
  positions[Math.max(0, Math.min(positions.length - 1, indexFrom(position) + rows))];

export const shownBetween = (a, b) =>
  positions.filter((position) => position >= Math.min(a, b) && position <= Math.max(a, b));

export const isShown = (position) => entryOf.has(position);

export const rowsInView = () => Math.floor(box.clientHeight / ROW) - 2;

/** Return the first and the last position in view. */
export function inView() {
  const first = Math.floor(box.scrollTop / ROW);
  const units = entries
    .slice(first, first + rowsInView() + 1)
    .filter((entry) => typeof entry === "number");
  return [units[0] ?? 0, units.at(-1) ?? 0];
}

/** Scroll a position, or the next one that is shown, into view. */
export function reveal(position, centred = false) {
  const top = (entryOf.get(stepped(position, 0)) ?? 0) * ROW;
  if (centred) box.scrollTop = top - box.clientHeight / 2;
  box.scrollTop = Math.min(top - ROW, Math.max(box.scrollTop, top + 3 * ROW - box.clientHeight));
  drawRows();
}

/** Return the gap nearest to a height on the screen. Gap n lies just before position n. */
export function gapAt(y) {
  const { top, bottom } = box.getBoundingClientRect();
  const at = Math.round(
    (Math.max(top + ROW, Math.min(bottom, y)) - top - ROW + box.scrollTop) / ROW,
  );
  return (
    entries.slice(at, at + 2).find((entry) => typeof entry === "number") ?? positions.at(-1) + 1
  );
}

export function showGap(gap) {
  gapLine.hidden = gap === null;
  box.classList.toggle("moving", gap !== null);
  gapLine.style.top = `${(entryOf.get(positions[indexFrom(gap)]) ?? entries.length) * ROW}px`;
}

box.addEventListener("scroll", drawRows, { passive: true });
