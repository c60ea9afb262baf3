// Building the page. Users' text enters it only as text nodes and attributes, never as markup.

export const byId = (id) => document.getElementById(id);

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

/** Return an element such as "td.number". Keys with a hyphen are attributes, others properties. */
export function el(spec, properties = {}, ...children) {
  const [tag, ...classes] = spec.split(".");
  const made = document.createElement(tag);
  made.classList.add(...classes.filter(Boolean));
  for (const [key, value] of Object.entries(properties)) {
    if (key.includes("-")) made.setAttribute(key, value);
    else made[key] = value;
  }
  made.append(...present(children));
  return made;
}

/** Replace an element's children. The control that had the focus gets it back, by its `name`. */
export function fill(parent, ...children) {
  const focused = parent.contains(document.activeElement) && document.activeElement.name;
  parent.replaceChildren(...present(children));
  if (focused) parent.querySelector(`[name="${CSS.escape(focused)}"]`)?.focus();
}

export const button = (label, onclick, look = "", more = {}) =>
  el(`button.${look}`, { type: "button", onclick, ...more }, label);

export const field = (label, control) => el("label.field", {}, label, control);

export const whole = (number) => number.toLocaleString("en");

/** Return a select. `options` are pairs of a value and a label. */
export function select(options, value, properties) {
  const made = el(
    "select",
    properties,
    options.map(([key, label]) => new Option(label, key)),
  );
  made.value = value;
  return made;
}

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
  return el("table", {}, el("thead", {}, el("tr", {}, head)), el("tbody", {}, body));
}

export const sentences = (texts) =>
  texts.length > 0 &&
  el(
    "ul.sentences.muted",
    {},
    texts.map((text) => el("li", {}, text)),
  );

export const figures = (list) =>
  list.map(({ label, value, remark, tone }) =>
    el("div", { title: remark }, el("dt", {}, label), el(`dd.${tone}`, {}, value)),
  );

/** Return a position with its launch time below it, from the server's "412, Mon 11 Jan 21:03". */
export function place(text) {
  const [position, time] = text.split(", ");
  return el("div.place", {}, position, el("div.muted", {}, time));
}

let fading;

/** Show a message. News fades after a while, but a refusal stays until it is dismissed. */
export function say(text, bad = false) {
  const box = byId("message");
  Object.assign(box, { hidden: !text, className: bad ? "bad" : "" });
  box.firstChild.textContent = text;
  clearTimeout(fading);
  if (!bad) fading = setTimeout(() => (box.hidden = true), 7000);
}

/** Open the dialog. If `submit` throws, the dialog stays open and shows why. */
export function dialog(title, content, { label, submit, look = "primary", wide, onclose } = {}) {
  const box = byId("dialog");
  const refusal = el("p.bad", { role: "alert" });
  const onsubmit = async (event) => {
    event.preventDefault();
    try {
      await submit(Object.fromEntries(new FormData(event.target)));
      box.close();
    } catch (error) {
      refusal.textContent = error.message;
    }
  };
  const buttons = [
    button(submit ? "Cancel" : "Close", () => box.close()),
    submit && el(`button.${look}`, {}, label),
  ];
  const heading = el("h2", { id: "dialog-title" }, title);
  fill(box, el("form", { onsubmit }, heading, content, refusal, el("p.row.buttons", {}, buttons)));
  Object.assign(box, { className: wide ? "wide" : "", onclose });
  box.showModal();
}
