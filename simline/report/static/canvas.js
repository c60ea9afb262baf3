// What the replay is drawn with: colours, boxes, people and text. Sizes are pixels.

const token = (name) => getComputedStyle(document.documentElement).getPropertyValue(name).trim();

// From tokens.css, which the page must load before this module.
export const INK = token("--ink");
export const MUTED = token("--muted");
export const PALE = token("--pale");
export const RULE = token("--rule");
export const PAPER = token("--paper");
export const RED = token("--red");
export const AMBER = token("--amber");
const FONT = token("--font");

/** Returns a canvas's context, cleared and set up to draw sharply in CSS pixels. */
export function clearedContext(canvas) {
  const { clientWidth, clientHeight } = canvas;
  const [width, height] = [clientWidth, clientHeight].map((n) => Math.round(n * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = canvas.getContext("2d");
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, clientWidth, clientHeight);
  return context;
}

export function textColourOn(colour) {
  const [red, green, blue] = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
  return 0.299 * red + 0.587 * green + 0.114 * blue > 128 ? INK : "white";
}

export class Canvas {
  constructor(canvas) {
    this.canvas = canvas;
  }

  clear() {
    this.context = clearedContext(this.canvas);
  }

  /** Draws a person with its neck at (x, y), and a number on its chest if it has one. */
  person(x, y, colour, number) {
    const { context } = this;
    context.fillStyle = colour;
    context.beginPath();
    context.arc(x, y - 4, 5.5, 0, 2 * Math.PI);
    context.fill();
    context.beginPath();
    context.ellipse(x, y + 21, 8, 18, 0, Math.PI, 0);
    context.fill();
    if (!number) return;
    const look = { align: "center", colour: textColourOn(colour), size: 10, bold: true };
    this.text(String(number), x, y + 18, look);
  }

  box(x, y, width, height, fill) {
    this.context.fillStyle = fill;
    this.context.fillRect(x, y, width, height);
  }

  /** Writes text, cut to the room that it has, and returns its width. */
  text(words, x, y, { align = "left", colour = INK, size = 12, bold = false, room = Infinity }) {
    const { context } = this;
    Object.assign(context, { font: `${bold ? 600 : 400} ${size}px ${FONT}`, textAlign: align });
    let shown = words;
    let width = context.measureText(shown).width;
    for (let keep = Math.min(20, (words.length - 1) >> 1); width > room && keep > 0; keep--) {
      shown = `${words.slice(0, keep)}…${words.slice(-keep)}`;
      width = context.measureText(shown).width;
    }
    context.fillStyle = colour;
    context.fillText(shown, x, y);
    return width;
  }
}
