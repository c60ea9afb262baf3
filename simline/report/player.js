// The replay's controls. Users' names reach the page only as text nodes.

const byId = (id) => document.getElementById(id);

const THUMB = 16; // the width of the scrubber's handle, in pixels
const LONGEST_FRAME = 0.1; // seconds; a tab that was hidden does not leap ahead

function element(name, properties, ...children) {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children);
  return made;
}

class Player {
  constructor(line) {
    this.line = line;
    this.scene = new Scene(byId("scene"), line);
    this.frame = null; // the pending animation frame, while playing
    this.sought = null; // the overload that was last jumped to
    this.boxes = line.stations.map((station) => this.offerStation(station));
    Object.assign(byId("scrubber"), { min: line.begins, max: line.ends });
    if (line.recording.policy === "stop") byId("loss-name").textContent = "Stood so far";
    if (line.recording.pool) byId("scene").before(element("p", { id: "pool", className: "note" }));
    this.explainColours();
    this.listen();
    this.time = line.begins;
    this.choose((station) => station.worst);
    this.seek(this.openingTime());
  }

  /** An empty belt says nothing. Open once it has filled, but before the first overload. */
  openingTime() {
    const { cycle } = this.line.recording;
    const filled = this.shown.at(-1).opens + cycle / 2;
    return Math.min(filled, (this.overloads[0]?.overloadAt ?? Infinity) - cycle / 4);
  }

  listen() {
    byId("play").onclick = () => (this.frame === null ? this.play() : this.pause());
    byId("next").onclick = () => this.jump(1);
    byId("previous").onclick = () => this.jump(-1);
    byId("scrubber").oninput = ({ target }) => this.seek(Number(target.value));
    byId("choose-worst").onclick = () => this.choose((station) => station.worst);
    byId("choose-all").onclick = () => this.choose(() => true);
    byId("choose-none").onclick = () => this.choose(() => false);
    addEventListener("resize", () => this.arrange());
  }

  play() {
    if (this.time >= this.line.ends) this.seek(this.line.begins);
    let before;
    const advance = (now) => {
      const seconds = Math.min((now - (before ?? now)) / 1000, LONGEST_FRAME);
      before = now;
      this.frame = requestAnimationFrame(advance);
      this.seek(this.time + seconds * Number(byId("speed").value) * this.line.recording.cycle);
      if (this.time >= this.line.ends) this.pause();
    };
    this.frame = requestAnimationFrame(advance);
    byId("play").textContent = "Pause";
  }

  pause() {
    cancelAnimationFrame(this.frame);
    this.frame = null;
    byId("play").textContent = "Play";
  }

  /** Stop at the next overload of the stations shown, or the one before, round the day. */
  jump(step) {
    const { overloads, time } = this;
    let index = overloads.indexOf(this.sought);
    if (index >= 0) index += step;
    else if (step > 0) index = countWhile(overloads, ({ overloadAt }) => overloadAt <= time);
    else index = countWhile(overloads, ({ overloadAt }) => overloadAt < time) - 1;
    const overload = overloads.at(index % overloads.length);
    this.pause();
    this.seek(overload.overloadAt, overload);
  }

  seek(time, sought = null) {
    this.time = clamp(time, this.line.begins, this.line.ends);
    this.sought = sought;
    this.show();
  }

  show() {
    const { line, time } = this;
    const { count, loss, unanswered } = line.totals(time);
    const wholeTicks = Math.round(time);
    byId("scrubber").value = time;
    byId("clock").textContent = line.inWords(wholeTicks, 4);
    byId("loss").textContent = line.inWords(Math.round(loss));
    byId("count").textContent = count.toLocaleString("en-US");
    byId("pool")?.replaceChildren(this.poolInWords(unanswered));
    const status = this.status();
    if (byId("status").textContent !== status) byId("status").textContent = status;
    this.scene.draw(time);
  }

  poolInWords(unanswered) {
    const { size, workers } = this.line.recording.pool;
    const [all, calls] = [size, unanswered].map((count) => count.toLocaleString("en-US"));
    const shown = size > workers.length ? `, the first ${workers.length} shown` : "";
    return `A pool of ${all}${shown}. Unanswered calls so far: ${calls}.`;
  }

  status() {
    const { line, sought } = this;
    const { allStations, firstUnit, names, policy } = line.recording;
    if (!sought) {
      const halt = line.belt.haltAt(this.time);
      return halt ? `The belt is halted by ${allStations[halt.station]}.` : "";
    }
    const amount = line.inWords(sought.excess);
    const { station, team, worker, unanswered } = sought;
    const place = station.name + (station.teams.length > 1 ? ` (team ${team + 1})` : "");
    const unfinished = `leaves ${place} unfinished, with ${amount} still to do`;
    const helper = worker ? `utility worker ${worker}` : "a utility worker";
    const outcome = {
      abandon: unfinished,
      skip: unanswered
        ? `${unfinished}: no utility worker was free`
        : `is handed to ${helper} at ${place}, with ${amount} to do`,
      stop: `holds the belt at ${place} for ${amount}`,
    }[policy];
    return `Unit ${firstUnit + sought.unit} (${names[sought.unit]}) ${outcome}.`;
  }

  choose(wanted) {
    this.line.stations.forEach((station, n) => (this.boxes[n].checked = wanted(station)));
    this.arrange();
  }

  arrange() {
    const { stations, recording } = this.line;
    this.shown = stations.filter((_, n) => this.boxes[n].checked);
    this.overloads = inOrderOfTime(this.shown);
    byId("next").disabled = byId("previous").disabled = this.overloads.length === 0;
    const all = recording.allStations.length.toLocaleString("en-US");
    byId("choice-summary").textContent = `Choose stations (${this.shown.length} of ${all} shown)`;
    this.scene.arrange(this.shown);
    this.markOverloads();
    this.show();
  }

  /** A mark above the scrubber for each overload, taller for a larger one. */
  markOverloads() {
    const { begins, ends } = this.line;
    const { clientWidth, clientHeight } = byId("marks");
    const pen = Object.assign(freshPen(byId("marks")), { fillStyle: RED });
    const largest = this.overloads.reduce((most, { excess }) => Math.max(most, excess), 0);
    for (const { overloadAt, excess } of this.overloads) {
      const x = THUMB / 2 + ((clientWidth - THUMB) * (overloadAt - begins)) / (ends - begins);
      const height = clientHeight * (0.3 + (0.7 * excess) / largest);
      pen.fillRect(x - 0.75, clientHeight - height, 1.5, height);
    }
  }

  offerStation({ name, overloads }) {
    const box = element("input", { type: "checkbox", onchange: () => this.arrange() });
    const count = element("small", {}, overloads.length ? ` ${overloads.length}×` : "");
    byId("choice").append(element("label", { title: name }, box, ` ${name}`, count));
    return box;
  }

  explainColours() {
    const { key, policy } = this.line.recording;
    const entries = key.labels.map((label, n) => [label, key.colours[n], ""]);
    entries.push(["operator at work", INK, "person"], ["idle or walking back", PALE, "person"]);
    if (this.line.stations.some(({ overlaps }) => overlaps.some(Boolean))) {
      entries.push(["blocked", AMBER, "person"], ["shared with the neighbour", RULE, ""]);
    }
    if (policy === "skip") entries.push(["utility worker", RED, "person"]);
    for (const [label, colour, className] of entries) {
      const entry = element("li", { className }, label);
      entry.style.setProperty("--colour", colour);
      byId("key").append(entry);
    }
  }
}

function offerPrinting() {
  byId("print").hidden = false;
  byId("print").onclick = () => {
    document.body.classList.add("list-only");
    print();
  };
  addEventListener("afterprint", () => document.body.classList.remove("list-only"));
}

offerPrinting();
if (byId("player")) {
  byId("player").hidden = false;
  new Player(new Line(JSON.parse(byId("recording").textContent)));
}
