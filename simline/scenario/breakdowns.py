"""Fits each station's `mtbf` and `mttr` to a downtime log."""

from collections.abc import Sequence

import numpy as np

from simline.errors import InputError
from simline.scenario.data import ScenarioData
from simline.scenario.downtime_log import EVERY_BELT, DowntimeLog
from simline.scenario.stoppages import Stoppage, StoppageRow
from simline.support.dates import UNFORMATTED_DATES, are_date_serials
from simline.support.notices import notify, warn
from simline.support.ticks import FINEST
from simline.support.wording import counted, figure, quoted

FITTED = ("mtbf", "mttr")


def fitted_breakdowns(line: ScenarioData, rows: Sequence[StoppageRow]) -> dict[str, dict]:
    """Return `mtbf` and `mttr` by station, for the stations that have stops in a log.

    A stop's length is what remains once pauses and earlier stops of its belt are cut out. So the
    fitted line stands for as long as the logged one did, on average.
    """
    for row in rows:
        if isinstance(row, Stoppage):
            raise row.error("length", "a row of a downtime log needs a start and an end")
    log = DowntimeLog.of(rows, line.stations, line.calendar)
    section, start, end, stop = log.standstills(line.section_of)
    length, station = (end - start) / FINEST, log.station[stop]
    if not (is_own := station != EVERY_BELT).any():
        cause = "no stop names a station and lies in working time, so there is nothing to fit"
        raise rows[0].error("station", cause) if rows else InputError(f"`downtime=`: {cause}")

    if isinstance(log.stops[0].start, float) and are_date_serials(start / FINEST, end / FINEST):
        raise log.stops[0].error("start", UNFORMATTED_DATES)

    span = (log.end.max() - log.start.min()) / FINEST
    running = span - np.bincount(section, length, line.section_of.max() + 1)[line.section_of]
    counts = np.bincount(station[is_own], minlength=len(running))
    stood = np.bincount(station[is_own], length[is_own], len(running))
    mtbf, mttr = {}, {}
    for k in np.flatnonzero(counts).tolist():
        name = line.stations[k]
        mtbf[name], mttr[name] = float(running[k] / counts[k]), float(stood[k] / counts[k])
        if mtbf[name] < line.cycle_time:
            cause = (
                f"the belt ran for only {figure(mtbf[name])} per stop of {quoted(name)}, which is "
                "less than a cycle; an mtbf needs a longer log. To replay it, give `stoppages=`"
            )
            raise log.stops[(log.station == k).argmax()].error("station", cause)
    _report(log, int(counts.sum()), f"{figure(span)} {line.time_unit}".strip())
    return {"mtbf": mtbf, "mttr": mttr}


def _report(log: DowntimeLog, fitted: int, span: str) -> None:
    notify(f"Fitted mtbf and mttr to {counted(fitted, 'stop')} in a working time of {span}.")
    general = int((log.station == EVERY_BELT).sum())
    if hidden := len(log.stops) - general - fitted:
        notify(f"Left out {counted(hidden, 'stop')} lying wholly in a pause or an earlier stop.")
    if general:
        warn(
            f"The log has {counted(general, 'stop')} without a station. That time counts as "
            "standing, but the fitted line has no such stops."
        )
