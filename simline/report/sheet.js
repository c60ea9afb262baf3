// What the replay is drawn with: colours, boxes, people and text. Sizes are pixels.

const INK = "#1f2933";
const MUTED = "#5f6b7a";
const PALE = "#9aa5b1";
const RULE = "#dde2e8";
const PAPER = "#f3f5f8";
const RED = "#cc3311";
const AMBER = "#b36b00";
const FONT = 'system-ui, "Segoe UI", Roboto, "Liberation Sans", Arial, sans-serif';

/** A canvas's pen, set up to draw sharply in CSS pixels on a clean sheet. */
function freshPen(canvas) {
  const { clientWidth, clientHeight } = canvas;
  const [width, height] = [clientWidth, clientHeight].map((n) => Math.round(n * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const pen = canvas.getContext("2d");
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, clientWidth, clientHeight);
  return pen;
}

function inkOn(colour) {
  const [red, green, blue] = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
  return 0.299 * red + 0.587 * green + 0.114 * blue > 128 ? INK : "white";
}

class Sheet {
  constructor(canvas) {
    this.canvas = canvas;
  }

  clear() {
    this.pen = freshPen(this.canvas);
  }

  /** A figure with its neck at (x, y), and a number on its chest if it has one. */
  person(x, y, colour, number) {
    const { pen } = this;
    pen.fillStyle = colour;
    pen.beginPath();
    pen.arc(x, y - 4, 5.5, 0, 2 * Math.PI);
    pen.fill();
    pen.beginPath();
    pen.ellipse(x, y + 21, 8, 18, 0, Math.PI, 0);
    pen.fill();
    if (!number) return;
    const look = { align: "center", colour: inkOn(colour), size: 10, bold: true };
    this.text(String(number), x, y + 18, look);
  }

  box(x, y, width, height, fill) {
    this.pen.fillStyle = fill;
    this.pen.fillRect(x, y, width, height);
  }

  /** Writes text, cut to the room that it has, and returns its width. */
  text(words, x, y, { align = "left", colour = INK, size = 12, bold = false, room = Infinity }) {
    const { pen } = this;
    Object.assign(pen, { font: `${bold ? 600 : 400} ${size}px ${FONT}`, textAlign: align });
    let shown = words;
    let width = pen.measureText(shown).width;
    for (let keep = Math.min(20, (words.length - 1) >> 1); width > room && keep > 0; keep--) {
      shown = `${words.slice(0, keep)}…${words.slice(-keep)}`;
      width = pen.measureText(shown).width;
    }
    pen.fillStyle = colour;
    pen.fillText(shown, x, y);
    return width;
  }
}
