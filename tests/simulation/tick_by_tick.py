"""An oracle for the belts under `abandon`: it advances a clock by one, and knows no events."""

from simline.scenario.stoppages import LoggedStop, Stoppage


def tick_by_tick(line):
    """Return the entry times, units by stations, of a line whose times are whole numbers."""
    units, cycle, width = line.units, int(line.cycle_time), len(line.stations)
    entrance, furthest = [0], [int(line.window[0])]  # that any station up to this one reaches
    for k in range(1, width):
        in_series = furthest[-1] - int(line.overlap[k - 1]) + int(line.fill[k - 1]) * cycle
        entrance.append(entrance[-1] if line.beside[k] else in_series)
        furthest.append(max(furthest[-1], entrance[k] + int(line.window[k])))
    sections = [[k for k in range(width) if line.section_of[k] == s] for s in set(line.section_of)]
    position = [0] * len(sections)
    stands_until = [0] * len(sections)
    has_left, entry = {}, {}
    pending = [row for row in line.stoppages if isinstance(row, Stoppage)]
    for stations in sections:  # each tick for which the log has a belt stand is a stoppage of 1
        names = ["", *(line.stations[k] for k in stations)]
        log = [r for r in line.stoppages if isinstance(r, LoggedStop) and r.station in names]
        ticks = {tick for row in log for tick in range(int(row.start), int(row.end))}
        pending += [Stoppage(names[1], 1, at=tick) for tick in ticks]

    def unit_at(section, place):
        unit, rest = divmod(position[section] - place, cycle)
        return unit if rest == 0 and 0 <= unit < units else None

    def may_move(section, clock):
        first, last = sections[section][0], sections[section][-1]
        leaving = unit_at(section, furthest[last])
        if leaving is not None and line.buffer[last]:
            if (
                leaving >= line.buffer[last]
                and (leaving - line.buffer[last], last + 1) not in entry
            ):
                return False
            has_left[leaving, section] = True
        coming = {k: unit_at(section, entrance[k]) for k in sections[section]}
        coming = {k: unit for k, unit in coming.items() if unit is not None}
        if section and first in coming and (coming[first], section - 1) not in has_left:
            return False
        while clock >= stands_until[section]:
            due = [
                stoppage
                for stoppage in pending
                if (unit := coming.get(line.stations.index(stoppage.station))) is not None
                if stoppage.unit == unit + 1 or (stoppage.unit is None and stoppage.at <= clock)
            ]
            if not due:
                entry.update({(unit, k): clock for k, unit in coming.items()})
                return True
            pending.remove(due[0])
            stands_until[section] = clock + due[0].length
        return False

    clock = 0
    while len(entry) < units * width:
        moving = set()
        for _ in sections:  # a belt may free its neighbour within the same tick
            moving |= {s for s in range(len(sections)) if s not in moving and may_move(s, clock)}
        for section in moving:
            position[section] += 1
        clock += 1
    return [[entry[unit, k] for k in range(width)] for unit in range(units)]
