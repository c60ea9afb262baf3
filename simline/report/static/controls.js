// Builds the replay's markup. Users' names reach the page only as text nodes.

const SPEEDS = [0.1, 0.25, 0.5, 1, 4, 16]; // cycles per second
const FIRST_SPEED = 0.5;

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Returns the replay's elements by name. The one called `name` has the class `replay-name`. */
export function buildControls() {
  const parts = {};
  const part = (tag, name, properties, ...children) =>
    (parts[name] = element(tag, { className: `replay-${name}`, ...properties }, ...children));
  const button = (name, label) => part("button", name, { type: "button" }, label);
  const row = (...children) => element("div", { className: "replay-controls" }, ...children);
  const counter = (name, label) =>
    element("div", {}, element("dt", {}, label), part("dd", name, {}));
  const speeds = SPEEDS.map((value) => {
    const label = `${value} ${value === 1 ? "cycle" : "cycles"}/s`;
    return element("option", { value, selected: value === FIRST_SPEED }, label);
  });

  parts.root = element(
    "div",
    { className: "replay" },
    element(
      "details",
      {},
      part("summary", "summary", {}),
      row(button("worst", "Worst"), button("all", "All"), button("none", "None")),
      part("div", "stations", {}),
    ),
    row(
      button("play", "Play"),
      button("previous", "Previous overload"),
      button("next", "Next overload"),
      button("stoppage", "Next stoppage"),
      element("label", {}, "Speed ", part("select", "speed", {}, ...speeds)),
      part(
        "dl",
        "counters",
        {},
        counter("clock", "Time"),
        counter("shift", "Shift"),
        counter("lost", "Lost so far"),
        counter("stood", "Delay so far"),
        counter("count", "Overloads"),
      ),
    ),
    part("canvas", "marks", { ariaHidden: "true" }),
    part("input", "scrubber", { type: "range", step: "any", ariaLabel: "Time" }),
    part("p", "status", { role: "status" }),
    part("canvas", "sections", { role: "img", ariaLabel: "The sections and their buffers" }),
    part("p", "pool", {}),
    part("canvas", "scene", { role: "img", ariaLabel: "The belt, its units and the operators" }),
    part("ul", "key", {}),
  );
  return parts;
}
