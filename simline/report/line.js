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

const byTime = (one, other) => one.overloadAt - other.overloadAt;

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
    const { number, window, walk, overlaps, shown } = recorded;
    Object.assign(this, { number, window, overlaps, belt, worst: shown });
    this.name = recording.allStations[number];

    let entry = recorded.firstEntry;
    this.operations = recorded.work.map((work, unit) => {
      if (unit > 0) entry += recording.cycle + recorded.delay[unit - 1];
      const start = entry + recorded.wait[unit];
      const end = start + work;
      const excess = recorded.excess[unit];
      const worker = recorded.worker?.[unit] ?? 0;
      const called = excess > 0 && recording.policy === "skip";
      const handedOver = called && (worker > 0 || !recording.pool);
      return {
        station: this,
        unit,
        team: (recording.firstUnit - 1 + unit) % recorded.teams,
        ready: start - (recorded.blocked?.[unit] ?? 0),
        start,
        end,
        excess,
        worker,
        handedOver,
        unanswered: called && !handedOver,
        enteredAt: belt.position(entry),
        walked: handedOver ? end : end + walk,
        // Work is lost where the operator lets go; a hold ends there.
        overloadAt: recording.policy === "stop" ? end - excess : end,
        group: Number(recorded.group[unit]),
      };
    });
    this.teams = Array.from({ length: recorded.teams }, () => []); // each with its operations
    for (const operation of this.operations) this.teams[operation.team].push(operation);
    this.overloads = this.operations.filter((operation) => operation.excess > 0).sort(byTime);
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

  /** Where a team is, and the operation in hand. It rides along even while it is blocked. */
  operator(team, time) {
    const operations = this.teams[team];
    const begun = countWhile(operations, ({ ready }) => ready <= time);
    const [latest, next] = [operations[begun - 1], operations[begun]];
    if (latest && time < latest.end) {
      return { place: this.place(latest, time), operation: latest, blocked: time < latest.start };
    }
    const meets = next ? this.place(next, next.ready) : 0;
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

class UtilityWorker {
  constructor({ sinceLast, work, station, unit }, travel) {
    let called = 0;
    this.jobs = sinceLast.map((gap, n) => {
      called += gap;
      const done = called + work[n];
      return { called, done, back: done + travel, station: station[n], unit: unit[n] };
    });
  }

  /** The job for which the worker is away, if any. */
  jobAt(time) {
    const job = this.jobs[countWhile(this.jobs, ({ called }) => called <= time) - 1];
    return job && time < job.back ? job : undefined;
  }
}

class Line {
  constructor(recording) {
    this.recording = recording;
    this.belt = new Belt(recording.halts);
    this.stations = recording.stations.map((each) => new Station(each, recording, this.belt));
    this.overloads = inOrderOfTime(this.stations);
    const { pool } = recording;
    this.workers = pool?.workers.map((each) => new UtilityWorker(each, pool.travel)) ?? [];
    const unanswered = this.overloads.filter((operation) => operation.unanswered);
    this.unansweredAt = unanswered.map(({ start }) => start).sort((one, other) => one - other);
    let lost = 0;
    this.lostBy = this.overloads.map(({ excess }) => (lost += excess));

    const teams = this.stations.flatMap((station) => station.teams);
    const lastOperations = teams.flatMap((operations) => operations.slice(-1));
    this.begins = Math.min(...this.stations.map(({ opens }) => opens));
    this.ends = Math.max(...lastOperations.map(({ walked }) => walked)) + recording.cycle;
  }

  /** The overloads until this time, and the work that they lost or the time the belt stood. */
  totals(time) {
    const count = countWhile(this.overloads, ({ overloadAt }) => overloadAt <= time);
    const stops = this.recording.policy === "stop";
    const loss = stops ? time - this.belt.position(time) : (this.lostBy[count - 1] ?? 0);
    return { count, loss, unanswered: countWhile(this.unansweredAt, (at) => at <= time) };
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
  return stations.flatMap(({ overloads }) => overloads).sort(byTime);
}
