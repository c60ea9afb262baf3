// The parts that the page is made of: controls, tables, messages and dialogs.

import { el, fill } from "./elements.js";

export { el, fill };

export const byId = (id) => document.getElementById(id);

export const button = (label, onclick, look = "", more = {}) =>
  el(`button.${look}`, { type: "button", onclick, ...more }, label);

export const field = (label, control) => el("label.field", {}, label, control);

export const whole = (number) => number.toLocaleString("en");

/** Return a select. `options` are pairs of a value and a label. */
export const select = (options, value, properties) =>
  el(
    "select",
    { ...properties, value },
    options.map(([key, label]) => el("option", { "data-key": key, value: key }, label)),
  );

/** Return a table. A heading that begins with ">" marks a column of numbers. */
export function table(headings, rows) {
  const look = headings.map((heading) => (heading.startsWith(">") ? ".number" : ""));
  const row = (cells) =>
    el(
      "tr",
      {},
      cells.map((cell, at) => el(`td${look[at]}`, {}, cell)),
    );
  const head = headings.map((text, at) => el(`th${look[at]}`, {}, text.replace(/^>/, "")));
  const body = rows.map((cells) => (Array.isArray(cells) ? row(cells) : cells));
  return el(
    "table",
    { "data-key": headings.join() },
    el("thead", {}, el("tr", {}, head)),
    el("tbody", {}, body),
  );
}

export const sentences = (texts) =>
  texts.length > 0 &&
  el(
    "ul.sentences.muted",
    {},
    texts.map((text) => el("li", {}, text)),
  );

export const figures = (list) =>
  list.map(({ label, value, against, remark, tone }) =>
    el(
      "div",
      { title: remark },
      el("dt", {}, label),
      el(`dd.${tone}`, {}, value),
      el("dd.against", {}, against && `against ${against}`),
    ),
  );

/** Return a position with its launch time below it, from the server's "412, Mon 11 Jan 21:03". */
export function place(text) {
  const [position, time] = text.split(", ");
  return el("div.place", {}, position, el("div.muted", {}, time));
}

let fading;

/** Show a message. News fades after a while, but a refusal stays until the next success. */
export function say(text, bad = false) {
  const box = byId("message");
  Object.assign(box, { hidden: !text, className: bad ? "bad" : "" });
  box.firstChild.textContent = text;
  clearTimeout(fading);
  if (!bad) fading = setTimeout(() => (box.hidden = true), 7000);
}

/** Open the dialog. It stays open if `submit` returns false, or throws, and then shows why. */
export function dialog(title, content, options = {}) {
  const { label, submit, look = "primary", wide, onclose } = options;
  const { dismiss = submit ? "Cancel" : "Close" } = options;
  const box = byId("dialog");
  const refusal = el("p.bad", { role: "alert" });
  let isSending = false;
  const onsubmit = async (event) => {
    event.preventDefault();
    if (isSending) return;
    [isSending, refusal.textContent] = [true, ""];
    try {
      const isDone = await submit(Object.fromEntries(new FormData(event.target)));
      if (isDone !== false && box.contains(refusal)) box.close();
    } catch (error) {
      refusal.textContent = error.message;
    }
    isSending = false;
  };
  const buttons = [button(dismiss, () => box.close()), submit && el(`button.${look}`, {}, label)];
  const heading = el("h2", { id: "dialog-title" }, title);
  const lastRow = el("p.row.buttons", {}, buttons);
  box.replaceChildren(el("form", { onsubmit }, heading, content, refusal, lastRow));
  Object.assign(box, { className: wide ? "wide" : "", onclose });
  box.showModal();
}

/** Show an edit's side effects. Return what the planner adds to the request, or null to cancel. */
export function confirmation({ title, effects, alternatives, token }) {
  const box = byId("preview");
  if (box.open) return null;
  return new Promise((resolve) => {
    const answer = (values) => () => {
      box.close();
      resolve(values);
    };
    const look = (kind) => (["doubt", "forgotten"].includes(kind) ? "card.question" : "");
    const buttons = [
      button("Cancel", answer(null), "", { autofocus: true }),
      alternatives.map(({ label, values }) => button(label, answer(values))),
      button("Go ahead", answer({ confirmed: token }), "primary"),
    ];
    box.replaceChildren(
      el(
        "div.stack",
        {},
        el("h2", { id: "preview-title" }, `${title}?`),
        effects.map(({ kind, text }) => el(`p.${look(kind)}`, {}, text)),
        el("p.row.wraps.buttons", {}, buttons),
      ),
    );
    box.onclose = () => box.open || resolve(null);
    box.showModal();
  });
}
