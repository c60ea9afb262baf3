// The side panel's tab Unit: why a unit is marked, its best places, and the operators around it.

import { button, dialog, el, fill, place, sentences, table, whole } from "./dom.js";
import { choice, named } from "./list.js";
import { mountReplay } from "./replay.js";
import { ask, board, tryChange } from "./server.js";

const SETTLE = 40; // milliseconds, so that a key held down does not ask about every unit

/** What the server has said of one unit. The last unit's words stay until the next one's come. */
let shown = { key: null };

export function unitPanel({ revision, job }, redraw) {
  const position = choice.cursor;
  if (job) return el("p.muted", {}, "Units can be looked at once the search has ended.");
  if (!choice.positions.size)
    return el("p.muted", {}, "Choose a unit in the list or on the strips.");
  const key = `${revision} ${position}`;
  if (key !== shown.key) {
    const mine = (shown = { key, words: shown.words, places: () => null });
    setTimeout(async () => {
      if (shown !== mine) return;
      mine.words = await ask("unit", { position, revision }).then(
        (unit) => (places) => describe(unit, position, places),
        (error) => () => refused(error),
      );
      if (shown === mine) redraw();
    }, SETTLE);
  }
  return [
    choice.positions.size > 1 &&
      el("p.muted", {}, `${whole(choice.positions.size)} units are chosen. This is the last.`),
    shown.words?.(el("div.stack", { id: "places" }, shown.places())),
  ];
}

const refused = (error) => el("p.bad", {}, error.message);

function describe({ name, where, details, reasons, operations, lossName }, position, places) {
  const rows = operations.map((each) => [
    each.station,
    stationBar(each),
    each.work,
    el("b.bad", {}, each.loss),
  ]);
  return [
    el("h2", {}, name),
    el("p", {}, where),
    details && el("p.muted", {}, details),
    reasons.length
      ? el(
          "div.card.bad",
          {},
          reasons.map((reason) => el("p", {}, reason)),
        )
      : el("p.card", {}, "It breaks no rule, and has no overload."),
    places,
    rows.length > 0 && [
      el(
        "p.row",
        {},
        button("Operators' positions", () => showPositions(name, position)),
        button("Replay", () => showReplay(name, position)),
      ),
      table(["Station", "Where the work is done", ">Work", `>${lossName}`], rows),
    ],
  ];
}

/** The station's length, with the stretch on which the operator works on this unit. */
function stationBar({ from, to, loss, words }) {
  const work = el("i", { style: `left: ${100 * from}%; width: ${100 * (to - from)}%` });
  return el(
    `div.station.${loss ? "overloaded" : ""}`,
    { role: "img", title: words, ariaLabel: words },
    work,
  );
}

export async function findBestPlaces(redraw) {
  const [position, unit, mine] = [choice.cursor, named([choice.cursor]), shown];
  mine.places = () => el("p.muted", {}, "Trying places…");
  redraw();
  const listed = ({ note, places }) => [
    el("h3", {}, "Best places"),
    places.length > 0 &&
      table(
        ["Position", "What it does", ""],
        places.map(({ to, place: where, tone, verdict, changes }) => [
          place(where),
          [el(`b.${tone}`, {}, verdict), el("div.muted", {}, changes)],
          button("Move", () => tryChange("move", { ...unit, to }), "", {
            ariaLabel: `Move to position ${where}`,
          }),
        ]),
      ),
    sentences([note]),
  ];
  mine.places = await ask("places", { position }).then(
    (answer) => () => listed(answer),
    (error) => () => refused(error),
  );
  redraw();
}

function showPositions(name, position) {
  const src = `positions.svg?position=${position}&revision=${board.state.revision}`;
  dialog(
    `The operators around ${name}, at position ${whole(position + 1)}`,
    el("img.plot", { src, alt: `The operators' positions around ${name}` }),
    { wide: true },
  );
}

async function showReplay(name, position) {
  const stage = el("div", { id: "replay" });
  let player;
  dialog(`The line around ${name}`, stage, { wide: true, onclose: () => player?.destroy() });
  try {
    player = mountReplay(stage, await ask("replay", { position }));
    player.seekUnit(position + 1);
  } catch (error) {
    fill(stage, refused(error));
  }
}
