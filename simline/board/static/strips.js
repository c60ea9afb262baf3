// The whole plan as strips: its days, its colours, where each rule is broken, and its overloads.

import { byId, el, fill } from "./dom.js";
import { inView } from "./list.js";
import { board } from "./server.js";

const [HEAD, STRIP] = [16, 14]; // pixels, as in plan.css
const MOST_RULES = 5; // strips; further rules share the last

const canvas = byId("strip-canvas");
const token = (name) => getComputedStyle(document.documentElement).getPropertyValue(name);
const units = () => board.state.plan.rows.length;
const share = (position) => `${(100 * position) / units()}%`;

/** Return the strips, each with a name and a function that draws it through `bar`. */
function stripsOf(plan, book) {
  const red = token("--red");
  const brokenIn = (name, has) => ({
    name,
    draw: (bar) =>
      Object.entries(plan.marks).forEach(
        ([at, rules]) => rules.some(has) && bar(Number(at), red, 1, 2),
      ),
  });
  const rules = plan.marked.map(({ title }, rule) =>
    brokenIn(`✕ ${title}`, (each) => each === rule),
  );
  const others = brokenIn(
    `✕ ${rules.length - MOST_RULES + 1} more rules`,
    (each) => each >= MOST_RULES - 1,
  );
  if (rules.length > MOST_RULES) rules.splice(MOST_RULES - 1, Infinity, others);
  const colours = {
    name: book.columns[book.coloured].heading,
    draw: (bar) =>
      plan.rows.forEach((row, at) => book.colours[row] && bar(at, book.colours[row], 1, 0)),
  };
  const losses = {
    name: `Overloads${Object.keys(plan.losses).length ? "" : ": none"}`,
    draw: (bar) =>
      Object.entries(plan.losses).forEach(([at, loss]) =>
        bar(Number(at), red, Math.max(0.25, loss.share), 2),
      ),
  };
  const kept = plan.rules.length > 0 && !rules.length && { name: "Broken rules: none", draw() {} };
  return [book.colours.some(Boolean) && colours, ...rules, kept, plan.lossName && losses].filter(
    Boolean,
  );
}

export function showStrips(plan) {
  const strips = stripsOf(plan, board.book);
  fill(
    byId("strip-names"),
    strips.map(({ name }) => el("li.cut", { title: name }, name)),
  );
  const { clientWidth: width, clientHeight: height } = canvas;
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  const x = (position) => (width * position) / units();
  const box = (colour, ...place) => Object.assign(pen, { fillStyle: colour }).fillRect(...place);

  strips.forEach((strip, at) => {
    const [bottom, full] = [HEAD + (at + 1) * STRIP - 1, STRIP - 2];
    box(token("--border"), 0, bottom - full - 0.5, width, full + 1); // so that white paint shows
    box(token("--paper"), 0, bottom - full, width, full);
    strip.draw((position, colour, part, least) => {
      const [left, right] = [Math.round(x(position)), Math.round(x(position + 1))];
      if (right > left || least)
        box(colour, left, bottom - part * full, Math.max(least, right - left), part * full);
    });
  });
  box("rgb(255 255 255 / 0.6)", 0, HEAD, x(plan.launched), height);

  pen.font = `11px ${token("--font")}`;
  let free = 0;
  for (const { first, label } of plan.ticks) {
    if (x(first) < free) continue;
    box(token("--muted"), Math.round(x(first)), 2, 1, HEAD - 2);
    pen.fillText(label, x(first) + 4, 11);
    free = x(first) + pen.measureText(label).width + 12;
  }
}

/** Return the position under a point of the screen. */
export function positionAt(x) {
  const { left, width } = canvas.getBoundingClientRect();
  return Math.max(0, Math.min(units() - 1, Math.floor(((x - left) / width) * units())));
}

export function showTarget(gap) {
  byId("strip-target").hidden = gap === null;
  byId("strip-target").style.left = share(gap);
}

byId("list").addEventListener("drawn", () => {
  const [first, last] = inView();
  Object.assign(byId("strip-window").style, { left: share(first), width: share(last + 1 - first) });
});
