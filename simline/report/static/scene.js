// Draws one moment of the line: a panel per station, in rows that fit the page. Sizes are pixels.

import { AMBER, Canvas, INK, MUTED, PALE, PAPER, RED, RULE, textColourOn } from "./canvas.js";
import { clamp } from "./line.js";

const NARROWEST_PANEL = 230;
const ROW = { height: 142, name: 17, flash: 39, unit: 50, belt: 76, head: 99, floor: 132 };
const APPROACH = 25; // of belt beside a station whose neighbour is not shown
const BREAK = 7; // and of nothing, beyond that
const SLAT = 14;
const FLASH_CYCLES = 0.9;
const WORKER = { height: 50, narrowest: 165, widest: 260 };
const TEAM_LINE = 17; // each further team stands this much lower, so that none hides another
const MOST_TEAM_LINES = 4;

/** Returns the stations in lists, one for each stretch of belt. */
function stacked(stations) {
  const stacks = [];
  for (const station of stations) {
    if (stacks.at(-1)?.[0].stretch.first === station.stretch.first) stacks.at(-1).push(station);
    else stacks.push([station]);
  }
  return stacks;
}

/** Returns whether one stack's belt runs straight on into the next. Either may be missing. */
function joins([one] = [], [next] = []) {
  if (!one || !next) return false;
  return one.stretch.last + 1 === next.stretch.first && one.belt === next.belt && !one.overlaps[1];
}

export class Scene extends Canvas {
  constructor(canvas, line) {
    super(canvas);
    Object.assign(this, { line, recording: line.recording, panels: [] });
  }

  /**
   * Neighbours that lie end to end share a belt. Those that overlap each show the shared part.
   * Stations side by side stand one under the other, so that a unit is at one place in them all.
   */
  arrange(stations) {
    const width = this.canvas.clientWidth;
    const stacks = stacked(stations);
    const rows = Math.ceil(stacks.length / Math.max(1, Math.floor(width / NARROWEST_PANEL)));
    const columns = Math.ceil(stacks.length / rows);
    const teams = Math.max(1, ...stations.map((station) => station.teams.length));
    this.extra = (Math.min(teams, MOST_TEAM_LINES) - 1) * TEAM_LINE;
    const panelHeight = ROW.floor + this.extra;
    let top = this.arrangePool(width);
    this.panels = [];
    for (let first = 0; first < stacks.length; first += columns) {
      const row = stacks.slice(first, first + columns);
      row.forEach((stack, column) => {
        const before = joins(row[column - 1], stack) ? 0 : APPROACH;
        const after = joins(stack, row[column + 1]) ? 0 : APPROACH;
        const left = (column * width) / columns + before + (before && BREAK);
        const end = ((column + 1) * width) / columns - after - (after && BREAK);
        const scale = (end - left) / stack[0].stretch.length;
        stack.forEach((station, n) => {
          // The belt runs through the top panel. The others show only their own windows.
          const right = left + station.window * scale;
          const belt = n === 0 ? { before, end, after } : { before: 0, end: right, after: 0 };
          const beside = n === 0 ? undefined : stack[0];
          this.panels.push({ station, beside, left, right, top: top + n * panelHeight, scale, ...belt });
        });
      });
      top += Math.max(...row.map(({ length }) => length)) * panelHeight + ROW.height - ROW.floor;
    }
    this.canvas.style.height = `${top}px`;
    const spacing = Math.min(...this.panels.map(({ scale }) => scale * this.recording.cycle));
    this.unitWidth = clamp(0.8 * spacing, 2, 46);
  }

  /** Returns the height that the pool takes. */
  arrangePool(width) {
    const { length } = this.line.workers;
    const [fewest, most] = [WORKER.widest, WORKER.narrowest].map((n) => Math.floor(width / n));
    this.workersInRow = Math.max(1, clamp(length, fewest, most));
    return Math.ceil(length / this.workersInRow) * WORKER.height;
  }

  draw(time) {
    this.clear();
    this.time = time;
    this.pool();
    // Layer by layer, since a unit on a boundary reaches into two panels.
    for (const layer of [this.floor, this.belt, this.flash, this.units, this.teams]) {
      for (const panel of this.panels) {
        this.context.save();
        this.context.translate(0, panel.top);
        layer.call(this, panel);
        this.context.restore();
      }
    }
  }

  floor({ station, beside, left, right, scale }) {
    const height = ROW.floor + this.extra;
    const [behind, ahead] = station.overlaps.map((length) => length * scale);
    this.box(left, 0, right - left, height, PAPER);
    this.box(left, ROW.belt, behind, height - ROW.belt, RULE);
    this.box(right - ahead, ROW.belt, ahead, height - ROW.belt, RULE);
    for (const x of [left, right]) this.box(x - 0.5, 0, 1, height, PALE);
    const window = `window ${this.line.inWords(station.window, 4)}`;
    const taken = this.text(window, right - 8, ROW.name, { align: "right", colour: MUTED });
    const room = right - left - taken - 26;
    const name = this.text(station.name, left + 8, ROW.name, { size: 13, bold: true, room });
    if (!beside) return;
    this.box(left, 0, right - left, 1, RULE);
    const look = { colour: MUTED, room: room - name - 6 };
    if (look.room > 50) this.text(`beside ${beside.name}`, left + name + 14, ROW.name, look);
  }

  belt({ station, beside, left, end, before, after, scale }) {
    const { belt, afterBuffer, beforeBuffer } = station;
    const from = left - (afterBuffer ? 0 : before);
    const to = end + (beforeBuffer ? 0 : after);
    this.box(from, ROW.belt, to - from, 7, belt.haltAt(this.time)?.colour ?? MUTED);
    if (beforeBuffer && !beside) this.buffer(belt.buffer, end + 3);
    const moved = (belt.position(this.time) * scale) % SLAT;
    for (let x = from + moved; x < to - 2; x += SLAT) this.box(x, ROW.belt + 2, 2, 3, "white");
  }

  /** Draws a gauge of the buffer's content at the end of a section. */
  buffer(buffer, x) {
    const content = buffer.contentAt(this.time);
    const height = ROW.belt + 7 - ROW.name;
    const filled = (height * content) / buffer.places;
    this.box(x, ROW.name, APPROACH - 3, height, RULE);
    this.box(x, ROW.name + height - filled, APPROACH - 3, filled, MUTED);
    this.text(String(content), x + APPROACH / 2 - 1.5, ROW.head, { align: "center", bold: true });
  }

  /** The station's end glows red from the moment of an overload until a little after it. */
  flash({ station, left, right }) {
    const overload = station.latestOverload(this.time);
    if (!overload) return;
    const sinceLeaving = overload.handedOver
      ? station.place(overload, this.time) - station.window
      : this.time - overload.end;
    const age = Math.max(0, sinceLeaving) / (FLASH_CYCLES * this.recording.cycle);
    if (age >= 1) return;
    this.context.globalAlpha = 1 - age * age;
    const glow = this.context.createLinearGradient(right - 90, 0, right, 0);
    glow.addColorStop(0, `${RED}00`);
    glow.addColorStop(1, `${RED}55`);
    this.box(right - 90, 0, 90, ROW.floor + this.extra, glow);
    this.box(right - 2, 0, 4, ROW.floor + this.extra, RED);
    const amount = this.line.inWords(overload.excess, 3);
    const look = { align: "right", colour: RED, size: 13, bold: true, room: right - left - 16 };
    const unhelped = this.recording.haltsBelt ? "halt" : "lost";
    this.text(`${amount} ${overload.handedOver ? "handed over" : unhelped}`, right - 8, ROW.flash, look);
  }

  units({ station, beside, left, end, before, after, scale }) {
    // A unit that rides off this piece of belt must not show up on the next.
    const [inset, outset] = [before, after].map((approach) => approach || this.unitWidth);
    this.context.beginPath();
    this.context.rect(left - inset, 0, end + outset - left + inset, ROW.height);
    this.context.clip();
    const length = beside ? station.window : station.stretch.length;
    const [from, to] = [-before / scale, length + after / scale];
    for (const operation of station.between(from, to, this.time)) {
      const x = left + station.place(operation, this.time) * scale;
      this.context.globalAlpha = clamp(1 - Math.max(left - x, x - end) / APPROACH, 0, 1);
      this.unit(operation, x);
      if (operation.handedOver && this.time >= operation.start) {
        this.person(x, ROW.head, RED, operation.worker);
      }
    }
  }

  unit(operation, x) {
    const { context, unitWidth: width } = this;
    const colour = this.recording.key.colours[operation.group];
    this.box(x - width / 2, ROW.unit, width, ROW.belt - ROW.unit - 1, colour);
    if (operation.excess > 0 && this.time >= operation.overloadAt) {
      Object.assign(context, { strokeStyle: RED, lineWidth: 3 });
      context.strokeRect(x - width / 2, ROW.unit, width, ROW.belt - ROW.unit - 1);
    }
    const number = String(operation.position);
    if (width < 7 * number.length + 3) return;
    this.text(number, x, ROW.unit + 17, { align: "center", colour: textColourOn(colour), bold: true });
  }

  teams(panel) {
    panel.station.teams.forEach((_, team) => this.operator(panel, team));
  }

  operator({ station, left, right, scale }, team) {
    const { place, operation, blocked } = station.operator(team, this.time);
    const x = left + place * scale;
    const stands = clamp(x, left + 9, right - 9); // on a boundary, neighbours would hide each other
    const neck = ROW.head + (team % MOST_TEAM_LINES) * TEAM_LINE;
    const colour = blocked ? AMBER : operation ? INK : PALE;
    this.person(stands, neck, colour, station.teams.length > 1 && team + 1);
    if (!operation) return;
    if (!blocked) this.progress(operation, x);
    if (station.teams.length > MOST_TEAM_LINES) return;

    const { allStations, names } = this.recording;
    const onTheRight = stands < (left + right) / 2;
    const beside = stands + (onTheRight ? 14 : -14);
    const room = (onTheRight ? right - beside : beside - left) - 6;
    let [words, ink] = [names[operation.unit], MUTED];
    if (blocked) [words, ink] = [`waits for ${allStations[station.number - 1]}`, AMBER];
    else if (operation.unanswered) [words, ink] = ["no worker free", RED];
    this.text(words, beside, neck + 12, { align: onTheRight ? "left" : "right", colour: ink, room });
  }

  /** Draws how much of the job is done. The bar stays short where work is lost. */
  progress({ start, end, excess }, x) {
    const job = end - start + (this.recording.haltsBelt ? 0 : excess);
    const [left, top] = [x - this.unitWidth / 2, ROW.unit - 6];
    this.box(left, top, this.unitWidth, 3, RULE);
    this.box(left, top, (this.unitWidth * (this.time - start)) / job, 3, INK);
  }

  /** Draws the pool above the stations: who is free, and who is where. */
  pool() {
    const { workers } = this.line;
    const { allStations } = this.recording;
    const width = this.canvas.clientWidth / this.workersInRow;
    workers.forEach((worker, n) => {
      const x = (n % this.workersInRow) * width;
      const y = Math.floor(n / this.workersInRow) * WORKER.height;
      const job = worker.jobAt(this.time);
      const works = job && this.time < job.done;
      this.box(x + BREAK, y, width - 2 * BREAK, WORKER.height - 8, PAPER);
      this.person(x + 24, y + 15, job ? RED : PALE, n + 1);
      const room = width - 52;
      this.text(`Utility worker ${n + 1}`, x + 40, y + 17, { bold: true, room });
      const away = works ? `unit ${job.unit} at ${allStations[job.station]}` : "travelling";
      this.text(job ? away : "free", x + 40, y + 33, { colour: job ? RED : MUTED, room });
      if (!job) return;
      const share = (this.time - job.called) / (job.back - job.called);
      this.box(x + BREAK, y + WORKER.height - 10, (width - 2 * BREAK) * share, 2, RED);
    });
  }
}
