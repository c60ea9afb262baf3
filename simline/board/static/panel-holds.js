// The side panel's tabs on what has happened since the plan was made, and on what has changed.

import { goTo } from "./choosing.js";
import { button, dialog, el, field, place, select, table, whole } from "./dom.js";
import { isUnsent, sending } from "./elements.js";
import { chosen, nameAt } from "./list.js";
import { board, change, tryChange } from "./server.js";

const FIRST_ROWS = 300;

const shownInFull = new Set(); // the tables whose other rows were asked for

const linkTo = (name, position) =>
  position === null ? name : button(name, () => goTo(position), "link");

/** Return a table of the first rows, with a button for the others. */
function longTable(headings, rows, cells, redraw) {
  const key = headings.join();
  const shown = shownInFull.has(key) ? rows : rows.slice(0, FIRST_ROWS);
  const showAll = () => {
    shownInFull.add(key);
    redraw();
  };
  return [
    table(headings, shown.map(cells)),
    rows.length > shown.length && el("p", {}, button(`Show all ${whole(rows.length)}`, showAll)),
  ];
}

const liftButton = (action, orders, what) =>
  button("Lift", () => tryChange(action, { orders }), "link", { ariaLabel: `Lift ${what}` });

const liftPin = (name) => liftButton("unpin", [name], `the pin on ${name}`);

export function holdsPanel({ plan }, redraw) {
  const { holds, pins, lapsedPins, backlog, dropped } = plan;
  const holdCells = ({ orders, label, until, isOver }) => [
    label,
    [until, isOver && el("div.muted", {}, "It holds nothing back now.")],
    liftButton("lift", orders, `the hold on ${label}`),
  ];
  const pinCells = ({ name, position }) => [
    linkTo(name, position),
    whole(position + 1),
    liftPin(name),
  ];
  const lapsedCells = ([name, why]) => [name, why, liftPin(name)];
  const none = (text) => el("p.muted", {}, `None. ${text}`);
  return [
    el("h3", {}, "What is already launched"),
    nowForm(plan),
    el("h3", {}, "Holds"),
    holds.length
      ? table(["Orders", "Until", ""], holds.map(holdCells))
      : none("Choose units and press Hold, or press it to hold a selection such as seats=7."),
    el("h3", {}, "Pins"),
    pins.length
      ? longTable(["Order", ">Position", ""], pins, pinCells, redraw)
      : none("A pinned order keeps its position, whatever happens around it."),
    lapsedPins.length > 0 &&
      longTable(["Order", "Why its pin does not apply", ""], lapsedPins, lapsedCells, redraw),
    backlog.length > 0 && [
      el("h3", {}, "Backlog: not in this plan"),
      longTable(["Order", "Why"], backlog, (row) => row, redraw),
    ],
    dropped.length > 0 && [
      el("h3", {}, "Dropped: not launched, and no longer in the order book"),
      longTable(["Order"], dropped, (name) => [name], redraw),
    ],
  ];
}

function nowForm({ now, days }) {
  const onsubmit = (event) => {
    event.preventDefault();
    const fields = [...event.target.querySelectorAll("input, select")];
    sending(fields, tryChange("now", Object.fromEntries(new FormData(event.target))));
  };
  // A saved number of launched units was for the earlier time.
  const oninput = ({ target }) => {
    const { launched } = target.form.elements;
    if (isUnsent(launched)) return;
    launched.value = "";
    launched.dispatchEvent(new Event("input"));
  };
  const input = (name, placeholder, more) =>
    el("input", { name, placeholder, value: now[name] ?? "", autocomplete: "off", ...more });
  const isTimed = days.length > 0;
  const fields = [
    isTimed &&
      field("Today", select([["", "not set"], ...days], now.day, { name: "day", oninput })),
    isTimed && field("The time now", input("time", "such as 10:40", { oninput })),
    field("Units launched", input("launched", isTimed ? "by the clock" : "0")),
    field("Also freeze the next", input("freeze", isTimed ? "20, or 45 min" : "20")),
  ];
  return el(
    "form.stack",
    { onsubmit },
    el("div.fields", {}, fields),
    el("p.row", {}, el("button", { name: "set" }, "Set"), el("span.muted", {}, now.summary)),
  );
}

export function askToHold() {
  const { launched, days, today } = board.state.plan;
  const orders = chosen()
    .filter((position) => position >= launched)
    .map(nameAt);
  const names = orders.length > 3 ? `${whole(orders.length)} chosen orders` : orders.join(", ");
  const hasNames = orders.length > 0;
  const ends = {
    time: el(
      "fieldset.fields",
      {},
      field("Day", select(days, today, { name: "day" })),
      field("Time", el("input", { name: "time", placeholder: "such as 15:00", required: true })),
    ),
    position: el(
      "fieldset.fields",
      {},
      field("Position", el("input", { name: "position", type: "number", min: 1, required: true })),
    ),
  };
  const showEnd = (kind) => {
    for (const [name, fields] of Object.entries(ends))
      fields.hidden = fields.disabled = name !== kind;
  };
  const kinds = [
    days.length > 0 && ["time", "a time"],
    ["position", "a position"],
    ["none", "no end: to the backlog"],
  ].filter(Boolean);
  const [[usual]] = kinds;
  showEnd(usual);
  ends[usual].querySelector("input").autofocus = hasNames;
  const content = [
    field(
      hasNames ? `Hold ${names}, or else this selection` : "Hold this selection",
      el("input", { name: "selection", placeholder: "such as seats=7", required: !hasNames }),
    ),
    field(
      "Until",
      select(kinds, usual, { name: "end", onchange: ({ target }) => showEnd(target.value) }),
    ),
    Object.values(ends),
    el("p.muted", {}, "Held orders move when you replan, or without an end at once."),
  ];
  dialog("Hold orders", content, {
    label: "Hold",
    submit: (given) => change("hold", { ...given, orders }),
  });
}

export function changesPanel({ plan: { changes } }, redraw) {
  if (!changes)
    return el("p.muted", {}, "Once a version is released, this lists what has changed against it.");
  const cells = ({ order, change, was, now, position }) => [
    linkTo(order, position),
    change,
    place(was),
    place(now),
  ];
  return [
    el("p.card", {}, changes.summary),
    changes.rows.length > 0 &&
      longTable(["Order", "Change", "Was", "Now"], changes.rows, cells, redraw),
  ];
}
