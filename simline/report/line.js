// The recorded day: where everything is at a given time. It draws nothing. Times are in ticks.

/** How many items at the front of a list pass a test that only its front passes. */
function countWhile(list, passes) {
  let low = 0;
  let high = list.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(list[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

class Belt {
  constructor({ sinceLast, length, station }) {
    let start = 0;
    let stood = 0;
    this.halts = sinceLast.map((gap, n) => {
      start += gap;
      stood += length[n];
      const end = start + length[n];
      return { start, end, stood, position: end - stood, station: station[n] };
    });
  }

  /** The halt that is in force, if any. */
  haltAt(time) {
    const halt = this.latestHalt(time);
    return halt && time < halt.end ? halt : undefined;
  }

  /** How far the belt has moved. */
  position(time) {
    const halt = this.latestHalt(time);
    return halt ? Math.max(time, halt.end) - halt.stood : time;
  }

  latestHalt(time) {
    return this.halts[countWhile(this.halts, (halt) => halt.start <= time) - 1];
  }
}

class Station {
  constructor(recorded, recording, belt) {
    const { number, window, walk, shown } = recorded;
    Object.assign(this, { number, window, belt, worst: shown });
    this.name = recording.allStations[number];

    let entry = recorded.firstEntry;
    this.operations = recorded.work.map((work, unit) => {
      if (unit > 0) entry += recording.cycle + recorded.delay[unit - 1];
      const start = entry + recorded.wait[unit];
      const end = start + work;
      const excess = recorded.excess[unit];
      const handedOver = excess > 0 && recording.policy === "skip";
      return {
        station: this,
        unit,
        start,
        end,
        excess,
        handedOver,
        enteredAt: belt.position(entry),
        walked: handedOver ? end : end + walk,
        // Work is lost where the operator lets go; a hold ends there.
        overloadAt: recording.policy === "stop" ? end - excess : end,
        group: Number(recorded.group[unit]),
      };
    });
    this.overloads = this.operations.filter((operation) => operation.excess > 0);
    this.opens = recorded.firstEntry;
  }

  /** How far this operation's unit is past the entrance. */
  place(operation, time) {
    return this.belt.position(time) - operation.enteredAt;
  }

  /** The operations whose units are between two places. */
  between(from, to, time) {
    const position = this.belt.position(time);
    const first = countWhile(this.operations, ({ enteredAt }) => position - enteredAt > to);
    const last = countWhile(this.operations, ({ enteredAt }) => position - enteredAt >= from);
    return this.operations.slice(first, last);
  }

  /** Where the operator is, working, walking back or waiting, and the operation in hand. */
  operator(time) {
    const begun = countWhile(this.operations, ({ start }) => start <= time);
    const [latest, next] = [this.operations[begun - 1], this.operations[begun]];
    if (latest && time < latest.end) {
      return { place: this.place(latest, time), operation: latest };
    }
    const meets = next ? this.place(next, next.start) : 0;
    if (latest && time < latest.walked) {
      const from = this.place(latest, latest.end);
      const share = (time - latest.end) / (latest.walked - latest.end);
      return { place: from + (meets - from) * share };
    }
    return { place: meets };
  }

  latestOverload(time) {
    return this.overloads[countWhile(this.overloads, ({ overloadAt }) => overloadAt <= time) - 1];
  }
}

class Line {
  constructor(recording) {
    this.recording = recording;
    this.belt = new Belt(recording.halts);
    this.stations = recording.stations.map((each) => new Station(each, recording, this.belt));
    this.overloads = inOrderOfTime(this.stations);
    let lost = 0;
    this.lostBy = this.overloads.map(({ excess }) => (lost += excess));

    const lastOperations = this.stations.map(({ operations }) => operations.at(-1));
    this.begins = Math.min(...this.stations.map(({ opens }) => opens));
    this.ends = Math.max(...lastOperations.map(({ walked }) => walked)) + recording.cycle;
  }

  /** The overloads until this time, and the work that they lost or the time the belt stood. */
  totals(time) {
    const count = countWhile(this.overloads, ({ overloadAt }) => overloadAt <= time);
    const stops = this.recording.policy === "stop";
    return { count, loss: stops ? time - this.belt.position(time) : (this.lostBy[count - 1] ?? 0) };
  }

  /** Ticks as text in the user's unit, to about `digits` digits or else in full. */
  inWords(ticks, digits) {
    const value = ticks / this.recording.ticksPerUnit;
    const before = Math.floor(Math.log10(value || 1)) + 1;
    const decimals = digits ? digits - before : value < 0.1 ? 6 : 3;
    const text = value.toLocaleString("en-US", { maximumFractionDigits: clamp(decimals, 0, 6) });
    return `${text} ${this.recording.timeUnit}`.trim();
  }
}

/** The overloads of these stations. */
function inOrderOfTime(stations) {
  const all = stations.flatMap(({ overloads }) => overloads);
  return all.sort((one, other) => one.overloadAt - other.overloadAt);
}
