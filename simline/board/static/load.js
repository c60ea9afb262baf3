// The screen Load. Files and answers are only tried out here, until the planner takes them.

import { button, byId, el, field, fill, say, select, sentences, table } from "./dom.js";
import { markSent } from "./elements.js";
import { ask, board, request, tryChange } from "./server.js";

let inputs = { files: [], arguments: {} };
let takenFrom = JSON.stringify(inputs); // the server's inputs, as they were last seen
let reading = null; // a promise of the last reading, which says whether the files were understood

export function showLoad(state) {
  const saved = JSON.stringify(state.unread ?? state.inputs);
  const hasOwnChanges = JSON.stringify(inputs) !== takenFrom;
  const isBehind = saved !== takenFrom && !hasOwnChanges;
  takenFrom = saved;
  if (isBehind || !reading) read(JSON.parse(saved));
  else redraw();
}

let redraw = () => {}; // shows the last reading again

function read(changed) {
  fill(byId("placing")); // its answers were for the inputs as they stood
  const tried = (inputs = { ...inputs, ...changed });
  showFiles();
  showSettings();
  const box = byId("understood");
  box.ariaBusy = "true";
  const answer = tried.files.length ? ask("read", { inputs }) : Promise.resolve(null);
  reading = answer
    .catch((refusal) => refusal.details)
    .then((details) => {
      if (tried !== inputs) return false;
      const show = !details ? showWelcome : details.error ? showRefusal : showUnderstood;
      (redraw = () => show(details, tried))();
      box.ariaBusy = "false";
      return show === showUnderstood;
    });
}

/** Try an argument as a field now has it. */
function setArgument(name, value, field) {
  const others = Object.entries(inputs.arguments).filter(([key]) => key !== name);
  read({ arguments: Object.fromEntries(value === null ? others : [...others, [name, value]]) });
  if (field) reading.then(() => field.value === (value ?? "") && markSent(field));
}

async function upload(chosen) {
  const files = [];
  for (const file of [...chosen]) {
    const address = `api/upload?name=${encodeURIComponent(file.name)}`;
    if (file.size > board.state.form.mostBytes)
      throw new Error(`${file.name}: ${board.state.form.tooLarge}`);
    files.push(await (await request(address, { method: "POST", body: file })).json());
  }
  await add({ inputs, files });
}

/** Put files among the others. The server asks where it would have to guess what they replace. */
async function add({ inputs: others, files }) {
  const { inputs: joined, question, answers } = await ask("add", { inputs: others, files });
  say("");
  if (joined) return read(joined);
  const buttons = answers.map((each) => button(each.label, () => add(each).catch(complain)));
  const cancel = button("Leave it out", () => fill(byId("placing")));
  fill(byId("placing"), el("div.card.question", {}, el("b", {}, question), buttons, cancel));
}

const complain = (error) => say(error.message, true);

function showFiles() {
  const roles = Object.entries(board.state.form.fileRoles);
  const rows = inputs.files.map((file, at) => [
    el("div.cut", { title: file.name }, file.name),
    select(roles, file.role, {
      name: `file-${file.name}`,
      ariaLabel: `What ${file.name} holds`,
      onchange: ({ target }) => {
        read({ files: inputs.files.with(at, { ...file, role: target.value }) });
        markSent(target);
      },
    }),
    button("Remove", () => read({ files: inputs.files.toSpliced(at, 1) }), "link", {
      ariaLabel: `Remove ${file.name}`,
    }),
  ]);
  const removeAll = button(
    "Remove all files and settings",
    () => read({ files: [], arguments: {} }),
    "link",
  );
  fill(
    byId("files"),
    rows.length > 0 && [table(["File", "What it holds", ""], rows), el("p.number", {}, removeAll)],
  );
}

function inWords(value) {
  if (typeof value !== "object") return String(value);
  return (Array.isArray(value) ? value : Object.entries(value).map((pair) => pair.join(": "))).join(
    ", ",
  );
}

function showSettings() {
  const { settings } = board.state.form;
  byId("settings").hidden = !inputs.files.length;
  const fields = settings.map(({ name, label, help, options }) => {
    const given = inputs.arguments[name] ?? "";
    const onchange = ({ target }) => setArgument(name, target.value || null, target);
    const value = given === true ? "yes" : inWords(given);
    const properties = { name, title: help, onchange };
    return field(
      label,
      options ? select(options, value, properties) : el("input", { ...properties, value }),
    );
  });
  fill(byId("setting-fields"), fields);
  const others = Object.entries(inputs.arguments).filter(
    ([name, value]) => value !== null && !settings.some((each) => each.name === name),
  );
  const rows = others.map(([name, value]) => [
    name.replaceAll("_", " "),
    inWords(value),
    button("Take back", () => setArgument(name, null), "link"),
  ]);
  fill(byId("answers"), rows.length > 0 && table(["Also given", "", ""], rows));
}

function showWelcome() {
  fill(
    byId("understood"),
    el("h2", {}, "Plan the launch order of a mixed-model line"),
    sentences([
      "Load: drop your files on the left, and see here what was understood.",
      "Plan: search for an order that keeps the plant's rules and loses little work. Then move, pin or hold units, and replan the rest.",
      "Release: simulate the plan, save it as a numbered version, and download the lists.",
    ]),
    el(
      "p",
      {},
      "If you have no files yet, open the example week, or fill in the template. Nothing leaves this computer.",
    ),
  );
}

const choices = (offered = []) =>
  offered.length > 0 &&
  el(
    "p.row.wraps",
    {},
    offered.map((choice) => button(choice.label, () => read({ arguments: choice.arguments }))),
  );

/** The cells around the one at fault, with their row numbers and column letters. */
function excerpt({ letters, rows, at }) {
  const body = rows.map(([number, ...cells]) =>
    el(
      "tr",
      {},
      el("th", {}, number),
      cells.map((text, n) =>
        el(`td.cut.${letters[n] + number === at ? "at-fault" : ""}`, {}, text),
      ),
    ),
  );
  return el(
    "table.cells",
    {},
    el(
      "tr",
      {},
      ["", ...letters].map((letter) => el("th", {}, letter)),
    ),
    body,
  );
}

function showRefusal({ error, choices: offered, cells, columns }) {
  const asks = offered?.length > 0;
  fill(
    byId("understood"),
    el("h2", {}, asks ? "One question first" : "This cannot be read yet"),
    el(
      `div.card.${asks ? "question" : "bad"}`,
      {},
      el("p", {}, error),
      cells && excerpt(cells),
      choices(offered),
    ),
    board.state.plan && el("p.muted", {}, "The plan on the board stays as it was."),
    columnRoles(columns),
  );
}

function columnRoles(columns = []) {
  const rows = columns.map(({ place, heading, role }) => {
    const given = inputs.arguments.role ?? {};
    const others = Object.fromEntries(Object.entries(given).filter(([name]) => name !== heading));
    const options = [
      ["", "as understood"],
      ...board.state.form.columnRoles.map((name) => [name, name]),
    ];
    const onchange = ({ target }) => {
      const roles = target.value ? { ...others, [heading]: target.value } : others;
      setArgument("role", Object.keys(roles).length ? roles : null);
      reading.then(() => markSent(target));
    };
    const properties = { name: `column-${heading}`, ariaLabel: `Role of ${heading}`, onchange };
    return [el("b", {}, heading), place, role, select(options, given[heading] ?? "", properties)];
  });
  return (
    rows.length > 0 && [
      el("h2", {}, "Columns"),
      table(["Heading", "Where", "Understood as", "Read it as"], rows),
    ]
  );
}

/** Put the files on the board. The click may have ended an entry, whose reading comes first. */
async function take(keep) {
  if (byId("placing").hasChildNodes()) return say("First answer the question on the left.", true);
  if ((await reading) && (await tryChange("load", { inputs, keep }))) location.hash = "plan";
}

function showUnderstood({ summary, notes, warnings, columns, rules, shifts, hasChart }, tried) {
  const chart = `loads.svg?inputs=${encodeURIComponent(JSON.stringify(tried))}`;
  const actions = board.state.plan
    ? [
        button("Use these files, and keep the plan", () => take(true), "primary"),
        button("Start a new plan", () => take(false)),
      ]
    : [button("Go on to the plan", () => take(false), "primary")];
  fill(
    byId("understood"),
    el("h2", {}, summary),
    el("p.row", {}, actions),
    warnings.map((warning) =>
      el(
        "div.card.question",
        {},
        el("p", {}, el("b", {}, "Please check: "), warning.text),
        choices(warning.choices),
      ),
    ),
    sentences(notes),
    hasChart &&
      el("img.plot", {
        src: chart,
        alt: "Each station's load against the cycle time and its window",
      }),
    shifts.length > 0 && [
      el("h2", {}, "Days and shifts"),
      el("div.shifts", {}, table(["Day", "Shift", "Launches", ">Units"], shifts)),
    ],
    rules.length > 0 && [el("h2", {}, "Rules"), table(["Rule", "Priority"], rules)],
    columnRoles(columns),
  );
}

byId("chosen-files").onchange = async ({ target }) => {
  await upload(target.files).catch(complain);
  target.value = "";
};
byId("example").onclick = () => ask("example").then(read, complain);
byId("settings").onsubmit = (event) => event.preventDefault();
addEventListener("dragover", (event) => {
  event.preventDefault();
  byId("drop").classList.add("over");
});
addEventListener("dragleave", () => byId("drop").classList.remove("over"));
addEventListener("drop", (event) => {
  event.preventDefault();
  byId("drop").classList.remove("over");
  if (!event.dataTransfer.files.length) return;
  location.hash = "load";
  showLoad(board.state);
  upload(event.dataTransfer.files).catch(complain);
});
