// Draws one moment of the line: a panel per station, in rows that fit the page. Sizes are pixels.

const INK = "#1f2933";
const MUTED = "#5f6b7a";
const PALE = "#9aa5b1";
const RULE = "#dde2e8";
const PAPER = "#f3f5f8";
const RED = "#cc3311";
const FONT = 'system-ui, "Segoe UI", Roboto, "Liberation Sans", Arial, sans-serif';

const NARROWEST_PANEL = 230;
const ROW = { height: 142, name: 17, flash: 39, unit: 50, belt: 76, head: 99, floor: 132 };
const APPROACH = 25; // of belt beside a station whose neighbour is not shown
const BREAK = 7; // and of nothing, beyond that
const SLAT = 14;
const FLASH_CYCLES = 0.9;

const OVERLOAD_WORDS = { abandon: "lost", skip: "handed over", stop: "halt" };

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

class Scene {
  constructor(canvas, line) {
    Object.assign(this, { canvas, line, recording: line.recording, panels: [] });
  }

  /** Neighbours on the line share a belt. Other stations stand apart. */
  arrange(stations) {
    const width = this.canvas.clientWidth;
    const rows = Math.ceil(stations.length / Math.max(1, Math.floor(width / NARROWEST_PANEL)));
    const columns = Math.ceil(stations.length / rows);
    this.canvas.style.height = `${rows * ROW.height}px`;
    this.panels = stations.map((station, n) => {
      const column = n % columns;
      const joins = (step) => stations[n + step]?.number === station.number + step;
      const before = column > 0 && joins(-1) ? 0 : APPROACH;
      const after = column < columns - 1 && joins(1) ? 0 : APPROACH;
      const left = (column * width) / columns + before + (before && BREAK);
      const right = ((column + 1) * width) / columns - after - (after && BREAK);
      const top = Math.floor(n / columns) * ROW.height;
      return { station, left, right, top, before, after, scale: (right - left) / station.window };
    });
    const spacing = Math.min(...this.panels.map(({ scale }) => scale * this.recording.cycle));
    this.unitWidth = clamp(0.8 * spacing, 2, 46);
  }

  draw(time) {
    this.pen = freshPen(this.canvas);
    this.time = time;
    this.halt = this.line.belt.haltAt(time);
    // Layer by layer, since a unit on a boundary reaches into two panels.
    for (const layer of [this.floor, this.belt, this.flash, this.units, this.operator]) {
      for (const panel of this.panels) {
        this.pen.save();
        this.pen.translate(0, panel.top);
        layer.call(this, panel);
        this.pen.restore();
      }
    }
  }

  floor({ station, left, right }) {
    this.box(left, 0, right - left, ROW.floor, PAPER);
    for (const x of [left, right]) this.box(x - 0.5, 0, 1, ROW.floor, PALE);
    const window = `window ${this.line.inWords(station.window, 4)}`;
    const taken = this.text(window, right - 8, ROW.name, { align: "right", colour: MUTED });
    const room = right - left - taken - 26;
    this.text(station.name, left + 8, ROW.name, { size: 13, bold: true, room });
  }

  belt({ left, right, before, after, scale }) {
    const [from, to] = [left - before, right + after];
    this.box(from, ROW.belt, to - from, 7, this.halt ? RED : MUTED);
    const moved = (this.line.belt.position(this.time) * scale) % SLAT;
    for (let x = from + moved; x < to - 2; x += SLAT) this.box(x, ROW.belt + 2, 2, 3, "white");
  }

  /** The station's end glows red from the moment of an overload until a little after it. */
  flash({ station, left, right }) {
    const overload = station.latestOverload(this.time);
    if (!overload) return;
    const leaves = overload.handedOver ? overload.enteredAt + station.window : overload.end;
    const age = Math.max(0, this.time - leaves) / (FLASH_CYCLES * this.recording.cycle);
    if (age >= 1) return;
    this.pen.globalAlpha = 1 - age * age;
    const glow = this.pen.createLinearGradient(right - 90, 0, right, 0);
    glow.addColorStop(0, `${RED}00`);
    glow.addColorStop(1, `${RED}55`);
    this.box(right - 90, 0, 90, ROW.floor, glow);
    this.box(right - 2, 0, 4, ROW.floor, RED);
    const amount = this.line.inWords(overload.excess, 3);
    const look = { align: "right", colour: RED, size: 13, bold: true, room: right - left - 16 };
    this.text(`${amount} ${OVERLOAD_WORDS[this.recording.policy]}`, right - 8, ROW.flash, look);
  }

  units({ station, left, right, before, after, scale }) {
    // A unit that rides off this piece of belt must not show up on the next.
    const [inset, outset] = [before, after].map((approach) => approach || this.unitWidth);
    this.pen.beginPath();
    this.pen.rect(left - inset, 0, right + outset - left + inset, ROW.height);
    this.pen.clip();
    const [from, to] = [-before / scale, station.window + after / scale];
    for (const operation of station.between(from, to, this.time)) {
      const x = left + station.place(operation, this.time) * scale;
      this.pen.globalAlpha = clamp(1 - Math.max(left - x, x - right) / APPROACH, 0, 1);
      this.unit(operation, x);
      if (operation.handedOver && this.time >= operation.start) this.person(x, RED);
    }
  }

  unit(operation, x) {
    const { pen, unitWidth: width } = this;
    const colour = this.recording.key.colours[operation.group];
    this.box(x - width / 2, ROW.unit, width, ROW.belt - ROW.unit - 1, colour);
    if (operation.excess > 0 && this.time >= operation.overloadAt) {
      Object.assign(pen, { strokeStyle: RED, lineWidth: 3 });
      pen.strokeRect(x - width / 2, ROW.unit, width, ROW.belt - ROW.unit - 1);
    }
    const number = String(this.recording.firstUnit + operation.unit);
    if (width < 7 * number.length + 3) return;
    this.text(number, x, ROW.unit + 17, { align: "center", colour: inkOn(colour), bold: true });
  }

  operator({ station, left, right, scale }) {
    const { place, operation } = station.operator(this.time);
    const x = left + place * scale;
    const stands = clamp(x, left + 9, right - 9); // on a boundary, neighbours would hide each other
    this.person(stands, operation ? INK : PALE);
    if (!operation) return;

    const onTheRight = stands < (left + right) / 2;
    const beside = stands + (onTheRight ? 14 : -14);
    const room = (onTheRight ? right - beside : beside - left) - 6;
    const look = { align: onTheRight ? "left" : "right", colour: MUTED, room };
    this.text(this.recording.names[operation.unit], beside, ROW.head + 12, look);
    this.progress(operation, x);
  }

  /** How much of the job is done. It falls short where work is lost. */
  progress({ start, end, excess }, x) {
    const job = end - start + (this.recording.policy === "abandon" ? excess : 0);
    const [left, top] = [x - this.unitWidth / 2, ROW.unit - 6];
    this.box(left, top, this.unitWidth, 3, RULE);
    this.box(left, top, (this.unitWidth * (this.time - start)) / job, 3, INK);
  }

  person(x, colour) {
    const { pen } = this;
    pen.fillStyle = colour;
    pen.beginPath();
    pen.arc(x, ROW.head - 4, 5.5, 0, 2 * Math.PI);
    pen.fill();
    pen.beginPath();
    pen.ellipse(x, ROW.head + 21, 8, 18, 0, Math.PI, 0);
    pen.fill();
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
