// Draws the whole line in small: each section with its belt's state, and the buffers between.

import { Canvas, INK, MUTED, PALE, PAPER } from "./canvas.js";

const CELL = { height: 62, narrowest: 250, buffer: 0.42 }; // a section and its buffer's share
const MOST_PLACES_DRAWN = 16; // a larger buffer is drawn as a bar

export class Sections extends Canvas {
  constructor(canvas, line) {
    super(canvas);
    this.line = line;
  }

  arrange() {
    const { length } = this.line.belts;
    const fit = Math.max(1, Math.floor(this.canvas.clientWidth / CELL.narrowest));
    const rows = Math.ceil(length / fit);
    this.columns = Math.ceil(length / rows);
    this.canvas.style.height = `${rows * (CELL.height + 8)}px`;
  }

  draw(time) {
    this.clear();
    const width = this.canvas.clientWidth / this.columns;
    const split = width * (1 - CELL.buffer);
    this.line.belts.forEach((belt, n) => {
      const x = (n % this.columns) * width;
      const y = Math.floor(n / this.columns) * (CELL.height + 8);
      this.section(belt, time, x, y, belt.buffer ? split : width);
      if (belt.buffer) this.buffer(belt.buffer, time, x + split + 8, y, width - split - 16);
    });
  }

  section(belt, time, x, y, width) {
    const halt = belt.haltAt(time);
    const room = width - 16;
    this.box(x, y, width, CELL.height, PAPER);
    this.box(x, y + CELL.height - 5, width, 5, halt?.colour ?? MUTED);
    this.text(belt.name, x + 8, y + 17, { size: 13, bold: true, room });
    const state = halt ? halt.cause : belt.runsAt(time) ? "running" : "empty";
    this.text(state, x + 8, y + 34, { colour: halt ? INK : MUTED, bold: Boolean(halt), room });
    const stood = `stood ${this.line.inWords(Math.round(belt.stoodBy(time)), 4)}`;
    this.text(stood, x + 8, y + 50, { colour: MUTED, room });
  }

  buffer(buffer, time, x, y, width) {
    const { places } = buffer;
    const content = buffer.contentAt(time);
    const look = { align: "center", colour: MUTED, room: width };
    this.text("buffer", x + width / 2, y + 17, look);
    this.text(`${content} of ${places}`, x + width / 2, y + 34, { ...look, colour: INK });
    const [drawn, gap] = places <= MOST_PLACES_DRAWN ? [places, 1.5] : [1, 0];
    const pitch = width / drawn;
    const filled = (width * content) / places; // from the right, where the units leave
    this.box(x, y + 44, width, 18, `${PALE}55`);
    this.box(x + width - filled, y + 44, filled, 18, MUTED);
    for (let n = 1; n < drawn; n++) this.box(x + n * pitch - gap / 2, y + 44, gap, 18, "white");
  }
}
