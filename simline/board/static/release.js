// The screen Release: the plan is simulated, saved as a numbered version, and handed out.

import {
  button,
  byId,
  dialog,
  el,
  field,
  figures,
  fill,
  say,
  select,
  sentences,
  table,
  whole,
} from "./dom.js";
import { ask, change, post, tryChange } from "./server.js";

const DOWNLOADS = {
  "sequence.csv": "Launch list",
  "results.xlsx": "Workbook",
  "report.html": "Report",
};

export function showRelease({ plan, job, releases, nextVersion, folder, revision }) {
  const label = `Release as version ${nextVersion}`;
  const confirm = () =>
    dialog("Release a plan that breaks a hard rule?", el("p.card.bad", {}, plan.alarm), {
      label: "Release it all the same",
      look: "danger",
      submit: () => change("release", { force: true, revision }),
    });
  fill(
    byId("to-release"),
    el("h2", {}, "The plan on the board"),
    el("dl.figures", {}, figures(plan.figures)),
    el("p.muted", {}, `Compared with ${plan.against}.`),
    plan.warning && el("p.card.question", {}, plan.warning),
    plan.alarm && el("p.card.bad", {}, el("b", {}, plan.alarm)),
    plan.changes && el("p.card", {}, plan.changes.summary),
    sentences(plan.remarks),
    el(
      "p",
      {},
      `Releasing replays the plan in the simulation, checks every operation against the evaluator, and writes the files to ${folder}. No version is ever overwritten.`,
    ),
    job
      ? el("p.row", { role: "status" }, el("progress"), job.doing)
      : el(
          "p",
          {},
          button(
            label,
            plan.alarm ? confirm : () => tryChange("release", { revision }),
            "primary",
            {
              name: "release",
            },
          ),
        ),
  );
  fill(
    byId("versions"),
    el("h2", {}, "Released versions"),
    releases.length
      ? table(["Version", "Released", "Result", "Download"], releases.toReversed().map(versionRow))
      : el("p.muted", {}, "None yet."),
  );
}

function versionRow({ number, at, summary, alarm, notes }) {
  const links = Object.entries(DOWNLOADS).map(([file, label]) =>
    el("a.button", { href: `versions/${number}/${file}`, download: "" }, label),
  );
  const cells = [
    el("b", {}, number),
    at,
    [
      alarm && el("p.bad", {}, el("b", {}, alarm)),
      notes.map((note) => el("p", {}, el("b", {}, note))),
      summary,
    ],
    el(
      "div.row.wraps",
      {},
      links,
      button("Export…", () =>
        askToExport(number, alarm).catch((error) => say(error.message, true)),
      ),
    ),
  ];
  return el(
    "tr",
    { "data-key": number },
    cells.map((cell) => el("td", {}, cell)),
  );
}

async function askToExport(version, alarm) {
  const { days, places, columns } = await ask("export-choices", { version });
  const options = (none, values) => [["", none], ...values.map((value) => [value, value])];
  const outcome = el("div", { role: "status" });
  const content = [
    el("p.muted", {}, "A list for the MES or for a supplier."),
    el(
      "div.fields",
      {},
      days.length > 0 && field("Day", select(options("All days", days), "", { name: "day" })),
      field("Only these orders", el("input", { name: "select", placeholder: "such as seats=7" })),
      places.length > 0 &&
        field("With the time at", select(options("the launch", places), "", { name: "at" })),
      places.length > 0 &&
        field("Less a lead time of", el("input", { name: "lead", placeholder: "such as 90 min" })),
      field(
        "Format",
        select(
          [
            ["csv", "CSV"],
            ["xlsx", "Workbook"],
          ],
          "csv",
          { name: "format" },
        ),
      ),
    ),
    field(
      "Columns, with commas between them",
      el("input", { name: "columns", placeholder: columns.join(", ") }),
    ),
    el(
      "label.row",
      { title: "Otherwise text such as +PK gets an apostrophe, so that no spreadsheet runs it" },
      el("input", { type: "checkbox", name: "verbatim" }),
      "Keep all values as they are",
    ),
    alarm &&
      el(
        "div.card.bad",
        {},
        el("b", {}, alarm),
        el(
          "label.row",
          {},
          el("input", { type: "checkbox", name: "force" }),
          "Export it all the same",
        ),
      ),
    outcome,
  ];
  const submit = async (given) => {
    fill(outcome);
    const response = await post("export", { ...given, version });
    const { name, rows, notices } = JSON.parse(response.headers.get("X-Export"));
    const href = URL.createObjectURL(await response.blob());
    el("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    const said = [`${name} is downloaded, with ${whole(rows)} of the plan's units.`, ...notices];
    const lines = said.map((text) => el("p", {}, text));
    fill(outcome, el("div.card.question", {}, lines));
    return notices.length === 0; // they must be read
  };
  dialog(`Export from version ${version}`, content, {
    label: "Download",
    dismiss: "Close",
    submit,
  });
}
