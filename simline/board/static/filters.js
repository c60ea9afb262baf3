// The search box and the two filters above the launch list.

import { byId, fill, whole } from "./dom.js";
import { showList } from "./list.js";
import { board } from "./server.js";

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

/** Return a test of a row. Each word must occur in it, and `column=value` must hold exactly. */
function matcher(search) {
  const { columns } = board.book;
  const tests = search
    .toLowerCase()
    .split(/\s+/)
    .filter(Boolean)
    .map((word) => {
      const [heading, value] = word.split("=");
      const named =
        value !== undefined && columns.find((column) => column.heading.toLowerCase() === heading);
      if (named) return (row) => named.texts[row].toLowerCase() === value;
      return (row) => columns.some(({ texts }) => texts[row].toLowerCase().includes(word));
    });
  return (row) => tests.every((test) => test(row));
}

function applyFilters() {
  const { plan } = board.state;
  const { first, end } = plan.spans[byId("period").value] ?? { first: 0, end: plan.rows.length };
  const [matches, passes] = [matcher(byId("find").value), FILTERS[byId("only").value]];
  const shown = [];
  for (let position = first; position < end; position++) {
    if (passes(plan, position) && matches(plan.rows[position])) shown.push(position);
  }
  byId("shown").textContent =
    shown.length < plan.rows.length ? `${whole(shown.length)} of ${whole(plan.rows.length)}` : "";
  showList(shown);
}

export function showFiltered({ spans }) {
  const period = byId("period");
  const picked = period.value;
  fill(
    period,
    new Option("All days", ""),
    spans.map(({ label }, at) => new Option(label, at)),
  );
  Object.assign(period, { hidden: !spans.length, value: picked in spans ? picked : "" });
  applyFilters();
}

export function clearFilters() {
  byId("find").value = byId("period").value = "";
  byId("only").selectedIndex = 0;
  applyFilters();
}

fill(
  byId("only"),
  Object.keys(FILTERS).map((name) => new Option(name)),
);
for (const id of ["find", "period", "only"]) {
  byId(id).oninput = () => {
    byId("list").scrollTop = 0;
    applyFilters();
  };
}
