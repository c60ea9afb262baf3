// The replay of a simulated day, for any page: `mountReplay(element, recording)`.

import { AMBER, clearedContext, INK, PALE, RED, RULE } from "./canvas.js";
import { buildControls, element } from "./controls.js";
import { clamp, countWhile, Line, overloadsOf } from "./line.js";
import { Scene } from "./scene.js";
import { Sections } from "./sections.js";

const THUMB = 16; // the width of the scrubber's handle, in pixels
const LONGEST_FRAME = 0.1; // seconds; a tab that was hidden does not leap ahead

const mounted = new WeakMap();

/** Fills an element with the replay of what `recording.py` returns, replacing any earlier one. */
export function mountReplay(host, recording) {
  mounted.get(host)?.destroy();
  mounted.set(host, new Player(host, new Line(recording)));
  return mounted.get(host);
}

class Player {
  constructor(host, line) {
    const parts = buildControls();
    host.replaceChildren(parts.root);
    Object.assign(this, { line, parts, time: line.begins });
    this.views = [new Scene(parts.scene, line)];
    if (line.belts.length > 1) this.views.push(new Sections(parts.sections, line));
    this.frame = null; // the pending animation frame, while playing
    this.sought = null; // the overload that was last jumped to
    this.boxes = line.stations.map((station) => this.offerStation(station));
    Object.assign(parts.scrubber, { min: line.begins, max: line.ends });
    this.hideUnusedParts();
    this.explainColours();
    this.listen();
    this.choose((station) => station.worst);
    this.seek(this.openingTime());
  }

  /** Shows the unit at this position, from 1, at its first overload or else its first station. */
  seekUnit(position) {
    const unit = position - this.line.recording.firstUnit;
    const overload = this.overloads.find((operation) => operation.unit === unit);
    const operation = overload ?? this.shown[0]?.operations[unit];
    if (!operation) return;
    this.pause();
    this.seek(overload?.overloadAt ?? operation.start, overload);
  }

  destroy() {
    this.pause();
    this.resizing.disconnect();
    this.parts.root.remove();
  }

  hideUnusedParts() {
    const { line, parts } = this;
    const { haltsBelt, pool, calendar } = line.recording;
    parts.sections.hidden = line.belts.length === 1;
    parts.stoppage.hidden = line.stoppages.length === 0;
    parts.pool.hidden = !pool;
    parts.shift.parentNode.hidden = !calendar?.shift.some(Boolean);
    parts.lost.parentNode.hidden = haltsBelt;
    parts.stood.parentNode.hidden = !haltsBelt && line.stoppages.length === 0;
  }

  /** Returns a time at which the belt has filled, but before the first overload. */
  openingTime() {
    const { cycle } = this.line.recording;
    const filled = this.shown.at(-1).opens + cycle / 2;
    return Math.min(filled, (this.overloads[0]?.overloadAt ?? Infinity) - cycle / 4);
  }

  listen() {
    const { parts } = this;
    parts.play.onclick = () => (this.frame === null ? this.play() : this.pause());
    parts.next.onclick = () => this.jumpToOverload(1);
    parts.previous.onclick = () => this.jumpToOverload(-1);
    parts.stoppage.onclick = () => this.jumpToStoppage();
    parts.scrubber.oninput = ({ target }) => this.seek(Number(target.value));
    parts.worst.onclick = () => this.choose((station) => station.worst);
    parts.all.onclick = () => this.choose(() => true);
    parts.none.onclick = () => this.choose(() => false);
    // The scrubber has the replay's width, but unlike the replay it keeps its height.
    this.resizing = new ResizeObserver(() => requestAnimationFrame(() => this.arrange()));
    this.resizing.observe(parts.scrubber);
  }

  play() {
    if (this.time >= this.line.ends) this.seek(this.line.begins);
    let before;
    const advance = (now) => {
      const seconds = Math.min((now - (before ?? now)) / 1000, LONGEST_FRAME);
      before = now;
      this.frame = requestAnimationFrame(advance);
      this.seek(this.time + seconds * Number(this.parts.speed.value) * this.line.recording.cycle);
      if (this.time >= this.line.ends) this.pause();
    };
    this.frame = requestAnimationFrame(advance);
    this.parts.play.textContent = "Pause";
  }

  pause() {
    cancelAnimationFrame(this.frame);
    this.frame = null;
    this.parts.play.textContent = "Play";
  }

  /** Stops at the next or the previous overload of the stations shown, wrapping round the day. */
  jumpToOverload(step) {
    const { overloads, time } = this;
    let index = overloads.indexOf(this.sought);
    if (index >= 0) index += step;
    else if (step > 0) index = countWhile(overloads, ({ overloadAt }) => overloadAt <= time);
    else index = countWhile(overloads, ({ overloadAt }) => overloadAt < time) - 1;
    const overload = overloads.at(index % overloads.length);
    this.pause();
    this.seek(overload.overloadAt, overload);
  }

  jumpToStoppage() {
    const { stoppages } = this.line;
    this.pause();
    this.seek((stoppages.find(({ start }) => start > this.time) ?? stoppages[0]).start);
  }

  seek(time, sought = null) {
    this.time = clamp(time, this.line.begins, this.line.ends);
    this.sought = sought;
    this.show();
  }

  show() {
    const { line, parts, time } = this;
    const { count, lost, stood, unanswered } = line.totals(time);
    const moment = line.calendar?.at(time);
    const texts = {
      clock: moment?.clock ?? line.inWords(Math.round(time), 4),
      shift: moment?.shift ?? "",
      lost: line.inWords(lost),
      stood: line.inWords(Math.round(stood)),
      count: count.toLocaleString("en-US"),
      pool: line.recording.pool ? this.poolInWords(unanswered) : "",
      status: this.sought ? this.overloadInWords(this.sought) : this.haltsInWords(),
    };
    for (const [name, text] of Object.entries(texts)) {
      // A screen reader repeats the status whenever it is written.
      if (parts[name].textContent !== text) parts[name].textContent = text;
    }
    parts.scrubber.value = time;
    for (const view of this.views) view.draw(time);
  }

  poolInWords(unanswered) {
    const { size, workers } = this.line.recording.pool;
    const [all, calls] = [size, unanswered].map((count) => count.toLocaleString("en-US"));
    const shown = size > workers.length ? `, the first ${workers.length} shown` : "";
    return `A pool of ${all}${shown}. Unanswered calls so far: ${calls}.`;
  }

  /** Names the first halt that does not come from a buffer. The sections' view shows them all. */
  haltsInWords() {
    const { belts, recording } = this.line;
    const belt = belts.find((each) => each.haltAt(this.time)?.fromBuffer === false);
    if (!belt) return "";
    const { station, cause, start, end } = belt.haltAt(this.time);
    const which = belts.length > 1 ? `The belt of ${belt.name}` : "The belt";
    const length = this.line.inWords(end - start, 4);
    return `${which} stands for ${length}: ${cause} at ${recording.allStations[station]}.`;
  }

  overloadInWords({ station, unit, team, worker, excess, handedOver, unanswered }) {
    const { firstUnit, names, haltsBelt } = this.line.recording;
    const amount = this.line.inWords(excess);
    const place = station.name + (station.teams.length > 1 ? ` (team ${team + 1})` : "");
    const helper = worker ? `utility worker ${worker}` : "a utility worker";
    let outcome = `leaves ${place} unfinished, with ${amount} still to do`;
    if (haltsBelt) outcome = `holds the belt at ${place} for ${amount}`;
    else if (handedOver) outcome = `is handed to ${helper} at ${place}, with ${amount} to do`;
    else if (unanswered) outcome += ": no utility worker was free";
    return `Unit ${firstUnit + unit} (${names[unit]}) ${outcome}.`;
  }

  choose(wanted) {
    this.line.stations.forEach((station, n) => (this.boxes[n].checked = wanted(station)));
    this.arrange();
  }

  arrange() {
    const { line, parts } = this;
    this.shown = line.stations.filter((_, n) => this.boxes[n].checked);
    this.overloads = overloadsOf(this.shown);
    parts.next.disabled = parts.previous.disabled = this.overloads.length === 0;
    const all = line.recording.allStations.length.toLocaleString("en-US");
    parts.summary.textContent = `Choose stations (${this.shown.length} of ${all} shown)`;
    for (const view of this.views) view.arrange(this.shown);
    this.drawMarks();
    this.show();
  }

  /** Marks each stoppage above the scrubber, and each overload, taller for a larger one. */
  drawMarks() {
    const { begins, ends, stoppages } = this.line;
    const { clientWidth, clientHeight } = this.parts.marks;
    const context = clearedContext(this.parts.marks);
    const x = (time) => THUMB / 2 + ((clientWidth - THUMB) * (time - begins)) / (ends - begins);
    for (const { start, end, colour } of stoppages) {
      context.fillStyle = colour;
      context.fillRect(x(start), 0, Math.max(1.5, x(end) - x(start)), 4);
    }
    context.fillStyle = RED;
    const largest = this.overloads.reduce((most, { excess }) => Math.max(most, excess), 0);
    for (const { overloadAt, excess } of this.overloads) {
      const height = (clientHeight - 5) * (0.3 + (0.7 * excess) / largest);
      context.fillRect(x(overloadAt) - 0.75, clientHeight - height, 1.5, height);
    }
  }

  offerStation({ name, overloads }) {
    const box = element("input", { type: "checkbox", onchange: () => this.arrange() });
    const count = element("small", {}, overloads.length ? ` ${overloads.length}×` : "");
    this.parts.stations.append(element("label", { title: name }, box, ` ${name}`, count));
    return box;
  }

  explainColours() {
    const { key, causes, handsOver } = this.line.recording;
    const person = "replay-person";
    const entries = key.labels.map((label, n) => [label, key.colours[n], ""]);
    entries.push(["operator at work", INK, person], ["idle or walking back", PALE, person]);
    if (this.line.stations.some(({ overlaps }) => overlaps.some(Boolean))) {
      entries.push(["blocked", AMBER, person], ["shared with the neighbour", RULE, ""]);
    }
    if (handsOver) entries.push(["utility worker", RED, person]);
    entries.push(...causes.map(({ name, colour }) => [`belt halted: ${name}`, colour, ""]));
    for (const [label, colour, className] of entries) {
      const entry = element("li", { className: `colour-key ${className}` }, label);
      entry.style.setProperty("--colour", colour);
      this.parts.key.append(entry);
    }
  }
}
