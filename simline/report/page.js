// The report's own script: it filters and prints the launch list, and starts the replay.

import { mountReplay } from "./static/replay.js";

const byId = (id) => document.getElementById(id);

/** Shows only the rows that hold every word searched for, on the chosen day, marked if asked. */
function offerFilters() {
  const rows = [...document.querySelectorAll("#launch tbody tr")];
  const textOf = (row) => [...row.cells].map((cell) => cell.textContent).join(" ").toLowerCase();
  let texts;
  byId("filters").hidden = false;
  byId("filters").oninput = () => {
    texts ??= rows.map(textOf);
    const words = byId("search").value.toLowerCase().split(/\s+/);
    const day = byId("day")?.value;
    const markedOnly = byId("marked")?.checked;
    rows.forEach((row, n) => {
      const isWanted =
        words.every((word) => texts[n].includes(word)) &&
        (!day || row.cells[1].textContent === day) &&
        (!markedOnly || row.querySelector("b"));
      row.hidden = !isWanted;
    });
    const shown = rows.filter((row) => !row.hidden).length;
    const [some, all] = [shown, rows.length].map((count) => count.toLocaleString("en-US"));
    byId("found").textContent = shown < rows.length ? `${some} of ${all} units shown` : "";
  };
}

function offerPrinting() {
  byId("print").onclick = () => {
    document.body.classList.add("list-only");
    print();
  };
  addEventListener("afterprint", () => document.body.classList.remove("list-only"));
}

offerFilters();
offerPrinting();
if (byId("player")) mountReplay(byId("player"), JSON.parse(byId("recording").textContent));
