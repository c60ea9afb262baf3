// Making elements, and bringing those on the page up to date in place.
//
// A part of the page describes itself afresh with `el`, and hands that to `fill`. What is there
// already stays, so no control loses the focus, a click or the planner's typing.
// Users' text enters the page only as text nodes and attributes, never as markup.

const propertiesOf = new WeakMap(); // those that `el` or `fill` last gave an element

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

/** Return an element such as "td.number". Keys with a hyphen are attributes, others properties. */
export function el(spec, properties = {}, ...children) {
  const [tag, ...classes] = spec.split(".");
  const made = document.createElement(tag);
  made.classList.add(...classes.filter(Boolean));
  made.append(...present(children));
  for (const [key, value] of Object.entries(properties)) set(made, key, value);
  propertiesOf.set(made, properties);
  return made;
}

function set(element, key, value) {
  if (!key.includes("-")) element[key] = value ?? document.createElement(element.tagName)[key];
  else if (value === undefined) element.removeAttribute(key);
  else element.setAttribute(key, value);
}

/** Make an element's children like these. Each that it has already is kept, and updated. */
export function fill(parent, ...children) {
  const existing = new Map();
  for (const node of [...parent.childNodes].reverse()) {
    const key = keyOf(node);
    if (existing.has(key)) existing.get(key).push(node);
    else existing.set(key, [node]);
  }
  const wanted = present(children).map((child) => {
    const fresh = child instanceof Node ? child : new Text(child);
    const old = existing.get(keyOf(fresh))?.pop();
    if (old && old !== fresh) update(old, fresh);
    return old ?? fresh;
  });
  for (const unwanted of [...existing.values()].flat()) unwanted.remove();
  let next = parent.firstChild;
  for (const node of wanted) {
    if (node === next) next = node.nextSibling;
    else parent.insertBefore(node, next);
  }
}

/** Return what tells a node from its siblings. A button never turns into another one. */
function keyOf(node) {
  if (node instanceof Text) return "text";
  const given = propertiesOf.get(node);
  if (!given) return node;
  const label = node.tagName === "BUTTON" ? (given.ariaLabel ?? node.textContent) : node.className;
  return `${node.tagName} ${given["data-key"] ?? given.name ?? given.id ?? label}`;
}

function update(old, fresh) {
  if (old instanceof Text) return old.data === fresh.data || (old.data = fresh.data);
  const [was, is] = [propertiesOf.get(old), propertiesOf.get(fresh)];
  if (old.className !== fresh.className) old.className = fresh.className;
  fill(old, [...fresh.childNodes]);
  for (const key of Object.keys({ ...was, ...is })) {
    if (was[key] !== is[key] && key !== savedAs(old)) set(old, key, is[key]);
  }
  propertiesOf.set(old, is);
  showSaved(old);
}

// A field is "unsent" from the moment that it differs from what is saved until the server has it.

const savedAs = (field) => (field.type === "checkbox" ? "checked" : "value");
const savedIn = (field) =>
  field.matches?.("input, select") ? propertiesOf.get(field)?.[savedAs(field)] : undefined;
const differs = (field) => String(field[savedAs(field)]) !== String(savedIn(field));
const takesTyping = (field) => field.matches("input:not([type=checkbox])");

export const isUnsent = (field) => field.hasAttribute("data-unsent");

function showSaved(field, hasFocus = field === document.activeElement) {
  if (savedIn(field) === undefined || isUnsent(field) || (hasFocus && takesTyping(field))) return;
  if (differs(field)) field[savedAs(field)] = savedIn(field);
}

/** Let a field follow what is saved again. */
export function markSent(field, hasFocus) {
  field.removeAttribute("data-unsent");
  showSaved(field, hasFocus);
}

/** Wait for a change that these fields make. If it is not made, what was typed stays. */
export async function sending(fields, change) {
  const sent = fields.map((field) => field[savedAs(field)]);
  const isMade = await change;
  fields.forEach((field, at) => {
    if (field[savedAs(field)] === sent[at] && (isMade || field.type === "checkbox"))
      markSent(field);
  });
}

addEventListener(
  "input",
  ({ target }) =>
    savedIn(target) !== undefined && target.toggleAttribute("data-unsent", differs(target)),
  true,
);
addEventListener("focusout", ({ target }) => showSaved(target, false));
addEventListener("keydown", ({ key, target }) => key === "Escape" && markSent(target, false));

// After the first click of a double click, another button may lie under the pointer.
addEventListener(
  "click",
  (event) => {
    if (event.detail < 2 || !event.target.closest("button:not([data-repeats])")) return;
    event.preventDefault();
    event.stopPropagation();
  },
  true,
);
