// The recorded day: where everything is at a given time. It draws nothing. Times are in ticks.

/** Returns how many items at the front of a sorted list pass a test, by bisection. */
export function countWhile(list, passes) {
  let low = 0;
  let high = list.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(list[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

const byTime = (one, other) => one.overloadAt - other.overloadAt;

/** Returns the times that a list of differences stands for. `step` is added to each. */
function accumulated(differences, step = 0) {
  let time = 0;
  return differences.map((difference) => (time += difference + step));
}

/** Turns working time into the clock. Each stretch of work runs without a pause. */
class Calendar {
  constructor(stretches) {
    Object.assign(this, stretches);
  }

  at(time) {
    const n = Math.max(0, countWhile(this.start, (start) => start <= time) - 1);
    const seconds = this.clock[n] + (time - this.start[n]) * this.secondsPerTick[n];
    // The plant's times have no zone, so they are sent and read as if in UTC.
    const [weekday, day, month, , clock] = new Date(1000 * seconds + 0.5).toUTCString().split(/,? /);
    return { clock: `${weekday} ${Number(day)} ${month} ${clock}`, shift: this.shift[n] };
  }
}

class Buffer {
  constructor({ places, firstUnit, arrivals, departures }, cycle) {
    Object.assign(this, { places, firstUnit });
    this.arrivals = accumulated(arrivals, cycle);
    this.departures = accumulated(departures, cycle);
  }

  contentAt(time) {
    const until = (times) => countWhile(times, (at) => at <= time);
    return until(this.arrivals) - until(this.departures);
  }

  hasReceived(position, time) {
    return position < this.firstUnit || this.arrivals[position - this.firstUnit] <= time;
  }
}

/** The belt of one section, with the buffer that follows it. */
class Belt {
  constructor({ name, stations, runs, halts, buffer }, { causes, cycle }) {
    Object.assign(this, { name, stations, runs, buffer: buffer && new Buffer(buffer, cycle) });
    let stood = 0;
    this.halts = accumulated(halts.sinceLast).map((start, n) => {
      const { name: cause, ...kind } = causes[halts.cause[n]];
      stood += halts.length[n];
      return { start, end: start + halts.length[n], stood, station: halts.station[n], cause, ...kind };
    });
  }

  /** Returns the halt that is in force, if any. */
  haltAt(time) {
    const halt = this.latestHalt(time);
    return halt && time < halt.end ? halt : undefined;
  }

  /** Returns how far the belt has moved. */
  position(time) {
    const halt = this.latestHalt(time);
    return halt ? Math.max(time, halt.end) - halt.stood : time;
  }

  stoodBy(time) {
    return time - this.position(time);
  }

  /** Returns whether the belt has had its first unit, and still has its last. */
  runsAt(time) {
    return this.runs[0] <= time && time < this.runs[1];
  }

  latestHalt(time) {
    return this.halts[countWhile(this.halts, (halt) => halt.start <= time) - 1];
  }
}

class Station {
  constructor(recorded, recording, belt) {
    const { number, window, stretch, walk, overlaps, shown } = recorded;
    // Stations side by side share a stretch of belt, which is as long as the longest of them.
    Object.assign(this, { number, window, stretch, overlaps, belt, worst: shown });
    this.afterBuffer = stretch.first === belt.stations[0] && stretch.first > 0;
    this.beforeBuffer = stretch.last === belt.stations[1] && Boolean(belt.buffer);
    this.name = recording.allStations[number];

    let entry = recorded.firstEntry;
    this.operations = recorded.work.map((work, unit) => {
      if (unit > 0) entry += recording.cycle + recorded.delay[unit - 1];
      const start = entry + recorded.wait[unit];
      const end = start + work;
      const excess = recorded.excess[unit];
      const worker = recorded.worker?.[unit] ?? 0;
      const called = excess > 0 && recording.handsOver;
      const handedOver = called && (worker > 0 || !recording.pool);
      return {
        station: this,
        unit,
        position: recording.firstUnit + unit,
        team: (recording.firstUnit - 1 + unit) % recorded.teams,
        entry,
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
        overloadAt: recording.haltsBelt ? end - excess : end,
        group: Number(recorded.group[unit]),
      };
    });
    this.teams = Array.from({ length: recorded.teams }, () => []); // each with its operations
    for (const operation of this.operations) this.teams[operation.team].push(operation);
    this.overloads = this.operations.filter((operation) => operation.excess > 0).sort(byTime);
    this.opens = recorded.firstEntry;
  }

  /** Returns how far this operation's unit is past the entrance. */
  place(operation, time) {
    return this.belt.position(time) - operation.enteredAt;
  }

  /** Returns the operations whose units are between two places. */
  between(from, to, time) {
    const position = this.belt.position(time);
    const first = countWhile(this.operations, ({ enteredAt }) => position - enteredAt > to);
    const last = countWhile(this.operations, ({ enteredAt }) => position - enteredAt >= from);
    // Beyond the ends of its section, a unit is in a buffer and not on this belt.
    return this.operations
      .slice(first, last)
      .filter(({ entry }) => !this.afterBuffer || entry <= time)
      .filter(({ position }) => !this.beforeBuffer || !this.belt.buffer.hasReceived(position, time));
  }

  /** Returns where a team is, and its operation. A blocked team rides along too. */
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
    this.jobs = accumulated(sinceLast).map((called, n) => {
      const done = called + work[n];
      return { called, done, back: done + travel, station: station[n], unit: unit[n] };
    });
  }

  /** Returns the job for which the worker is away, if any. */
  jobAt(time) {
    const job = this.jobs[countWhile(this.jobs, ({ called }) => called <= time) - 1];
    return job && time < job.back ? job : undefined;
  }
}

export class Line {
  constructor(recording) {
    this.recording = recording;
    this.calendar = recording.calendar && new Calendar(recording.calendar);
    this.belts = recording.sections.map((each) => new Belt(each, recording));
    this.stoppages = this.belts
      .flatMap(({ halts }) => halts.filter(({ isStoppage }) => isStoppage))
      .sort((one, other) => one.start - other.start);
    this.stations = recording.stations.map(
      (each) => new Station(each, recording, this.belts[each.section]),
    );
    this.overloads = overloadsOf(this.stations);
    const { pool } = recording;
    this.workers = pool?.workers.map((each) => new UtilityWorker(each, pool.travel)) ?? [];
    this.unansweredAt = accumulated(pool?.unanswered ?? []);
    let lost = 0;
    this.lostBy = this.overloads.map(({ excess }) => (lost += excess));

    const teams = this.stations.flatMap((station) => station.teams);
    const lastOperations = teams.flatMap((operations) => operations.slice(-1));
    this.begins = recording.begins;
    const lastWalk = Math.max(...lastOperations.map(({ walked }) => walked));
    this.ends = Math.max(lastWalk, recording.ends) + recording.cycle;
  }

  /** Returns the overloads, unanswered calls, stop time and lost work until this time. */
  totals(time) {
    const count = countWhile(this.overloads, ({ overloadAt }) => overloadAt <= time);
    const unanswered = countWhile(this.unansweredAt, (at) => at <= time);
    const stood = this.belts.at(-1).stoodBy(time); // the last belt's standing time is the line's
    return { count, unanswered, stood, lost: this.lostBy[count - 1] ?? 0 };
  }

  /** Returns ticks as text in the user's unit, to about `digits` digits or else in full. */
  inWords(ticks, digits) {
    const value = ticks / this.recording.ticksPerUnit;
    const before = Math.floor(Math.log10(value || 1)) + 1;
    const decimals = digits ? digits - before : value < 0.1 ? 6 : 3;
    const text = value.toLocaleString("en-US", { maximumFractionDigits: clamp(decimals, 0, 6) });
    return `${text} ${this.recording.timeUnit}`.trim();
  }
}

/** Returns the overloads of these stations in order of time. */
export function overloadsOf(stations) {
  return stations.flatMap(({ overloads }) => overloads).sort(byTime);
}
