// The search box and the two filters above the launch list.

import { choose } from "./choosing.js";
import { byId, el, fill, whole } from "./dom.js";
import { choice, chosen, nameAt, showList } from "./list.js";
import { ask, board } from "./server.js";

const tagged =
  (...wanted) =>
  (plan, position) =>
    plan.tags[position]?.some((tag) => wanted.includes(tag));

const FILTERS = {
  "All units": () => true,
  "Not yet launched": (plan, position) => position >= plan.launched,
  "Breaking a rule": (plan, position) => position in plan.marks,
  "With an overload": (plan, position) => position in plan.losses,
  "Pinned or held": tagged("pinned", "held"),
  "Moved or new": tagged("moved", "new"),
};

const NO_SEARCH = { text: "", names: null, note: "" };

let search = NO_SEARCH; // the server's last answer, with the text and the revision that it is for
let searching = null;

/** Return a promise that the list shows what the search box says. One question goes at a time. */
export const searched = () => (searching ??= catchUp().finally(() => (searching = null)));

async function catchUp() {
  for (;;) {
    const [text, { revision }] = [byId("find").value.trim(), board.state];
    if (text === search.text && (!text || revision === search.revision)) return;
    const refused = (error) => ({ names: [], note: error.message, bad: true });
    const found = text && (await ask("find", { text }).catch(refused));
    if (text !== byId("find").value.trim()) continue;
    search = text ? { ...found, names: new Set(found.names), text, revision } : NO_SEARCH;
    applyFilters();
    choose(chosen(), choice.cursor);
  }
}

function applyFilters() {
  const { plan } = board.state;
  const span = plan.spans.find(({ label }) => label === byId("period").value);
  const { first, end } = span ?? { first: 0, end: plan.rows.length };
  const passes = FILTERS[byId("only").value];
  const shown = [];
  for (let position = first; position < end; position++) {
    if (passes(plan, position) && (search.names?.has(nameAt(position)) ?? true))
      shown.push(position);
  }
  byId("shown").textContent =
    shown.length < plan.rows.length ? `${whole(shown.length)} of ${whole(plan.rows.length)}` : "";
  const note = {
    textContent: search.note,
    hidden: !search.note,
    className: search.bad ? "bad" : "",
  };
  Object.assign(byId("found"), note);
  showList(shown);
}

export function showFiltered({ spans }) {
  const option = (value, label = value) => el("option", { "data-key": value, value }, label);
  fill(
    byId("period"),
    option("", "All days"),
    spans.map(({ label }) => option(label)),
  );
  byId("period").hidden = !spans.length;
  applyFilters();
  searched();
}

export function clearFilters() {
  byId("find").value = byId("period").value = "";
  byId("only").selectedIndex = 0;
  search = NO_SEARCH;
  applyFilters();
}

byId("only").append(...Object.keys(FILTERS).map((name) => new Option(name)));
byId("find").oninput = () => {
  byId("list").scrollTop = 0;
  choose([]);
  searched();
};
byId("period").oninput = byId("only").oninput = () => {
  byId("list").scrollTop = 0;
  applyFilters();
  choose(chosen(), choice.cursor);
};
