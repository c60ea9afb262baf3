// The side panel's tabs on what has happened since the plan was made, and on what has changed.

import { goTo } from "./choosing.js";
import { button, dialog, el, field, place, table, whole } from "./dom.js";
import { chosen } from "./list.js";
import { nameAt } from "./moving.js";
import { board, change, tryChange } from "./server.js";

const MOST_ROWS = 300;

const linkTo = (name, position) =>
  position === null ? name : button(name, () => goTo(position), "link");

/** Return a table of the first rows, and a word on the others. */
const shortTable = (headings, rows, cells) => [
  table(headings, rows.slice(0, MOST_ROWS).map(cells)),
  rows.length > MOST_ROWS &&
    el("p.muted", {}, `These are the first ${MOST_ROWS} of ${whole(rows.length)}.`),
];

export function holdsPanel({ plan }) {
  const { now, holds, pins, backlog } = plan;
  const onsubmit = (event) => {
    event.preventDefault();
    tryChange("now", Object.fromEntries(new FormData(event.target)));
  };
  const input = (name, placeholder, more) =>
    el("input", { name, placeholder, value: now[name] ?? "", ...more });
  const lift = (action, body, label) =>
    button("Lift", () => tryChange(action, body), "link", { ariaLabel: `Lift ${label}` });
  return [
    el("h3", {}, "What is already launched"),
    el(
      "form.stack",
      { onsubmit },
      el(
        "div.fields",
        {},
        now.example && field("The time now", input("now", now.example)),
        field(
          "Units launched",
          input("launched", now.example ? "by the clock" : "0", { inputMode: "numeric" }),
        ),
        field("Also freeze the next", input("freeze", now.example ? "20, or 45 min" : "20")),
      ),
      el("p.row", {}, el("button", { name: "set" }, "Set"), el("span.muted", {}, now.summary)),
    ),
    el("h3", {}, "Holds"),
    holds.length
      ? table(
          ["Orders", "Until", ""],
          holds.map(({ label, until }, index) => [
            label,
            until,
            lift("unhold", { index }, `the hold on ${label}`),
          ]),
        )
      : el(
          "p.muted",
          {},
          "None. Choose units and press Hold, or press it to hold a selection such as seats=7.",
        ),
    el("h3", {}, "Pins"),
    pins.length
      ? shortTable(["Order", ">Position", ""], pins, ({ name, position }) => [
          linkTo(name, position),
          whole(position + 1),
          lift("pin", { positions: [position], pinned: false }, `the pin on ${name}`),
        ])
      : el("p.muted", {}, "None. A pinned order keeps its position in every move and search."),
    backlog.length > 0 && [
      el("h3", {}, "Backlog: not in this plan"),
      shortTable(["Order", "Why"], backlog, (row) => row),
    ],
  ];
}

export function askToHold() {
  const { plan } = board.state;
  const positions = chosen().filter((position) => position >= plan.launched);
  const names =
    positions.length > 3
      ? `${whole(positions.length)} chosen orders`
      : positions.map(nameAt).join(", ");
  const example = plan.now.example ? `15:00, ${plan.now.example}, or a position` : "a position";
  const content = [
    field(
      names ? `Hold ${names}, or else this selection` : "Hold this selection",
      el("input", { name: "selection", placeholder: "such as seats=7", required: !names }),
    ),
    field("Until", el("input", { name: "until", placeholder: example, autofocus: Boolean(names) })),
    el(
      "p.muted",
      {},
      "Held orders move when you replan. Without a time or a position, they go to the backlog at once.",
    ),
  ];
  dialog("Hold orders", content, {
    label: "Hold",
    submit: (given) => change("hold", { ...given, positions }),
  });
}

export function changesPanel({ plan: { changes } }) {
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
    changes.rows.length > 0 && shortTable(["Order", "Change", "Was", "Now"], changes.rows, cells),
  ];
}
