"""The analytic evaluator: a sequence's schedule, computed without simulating."""

from collections.abc import Iterable

import numpy as np

from simline.analytic.belts import CAUSES, HaltTable, move_belts
from simline.analytic.calls import answer_calls
from simline.analytic.layout import Layout, lay_out, may_halt
from simline.analytic.operations import operate_all, operate_steadily
from simline.plan import Plan
from simline.scenario import Scenario
from simline.scenario.day import Day, plan_day, pool_in_use
from simline.scenario.policy import policy_named
from simline.schedule import Schedule
from simline.schedule.log import BufferLog, Halts, Log


def evaluate(
    scenario: Scenario,
    sequence: Iterable[str] | Plan | None = None,
    policy: str = "abandon",
    *,
    seed: int | None = None,
) -> Schedule:
    """Compute the schedule of a sequence or a plan, by default the current sequence.

    With a `seed`, varying times, breakdowns and drop-outs are drawn. They are the very draws
    that `simulate` gets from that seed.
    """
    return evaluate_day(plan_day(scenario, sequence, seed), policy)


def evaluate_day(day: Day, policy: str) -> Schedule:
    record, line, work = policy_named(policy), day.line, day.work
    log = Log.blank(*work.shape)
    if not day.scenario.stations:
        return Schedule(day, policy, log)

    pool = pool_in_use(day.scenario, record)
    skips = record.hands_over and pool is None
    if not (pool or may_halt(day.scenario, record)):
        operate_steadily(line, day.entrances, work, skips, log)
        return Schedule(day, policy, log)

    layout = lay_out(day, record)
    halts = HaltTable.blank(layout, len(work))
    if len(layout.step):
        breakdowns = work[:0] if day.breakdowns is None else day.breakdowns
        move_belts(line, layout, work, breakdowns, log.end, halts)
    if pool:
        answer_calls(line, layout, work, pool, halts, log.worker)
    operate_all(line, layout, work, record.stops_belt, skips, halts, log)
    stays = zip(np.flatnonzero(layout.buffer), halts.into_buffer, halts.out_of_buffer, strict=True)
    buffers = tuple(BufferLog(int(k), int(layout.buffer[k]), *stay) for k, *stay in stays)
    return Schedule(day, policy, log, _on_the_clock(day, layout, halts), buffers)


def _on_the_clock(day: Day, layout: Layout, halts: HaltTable) -> Halts:
    """Return the halts, which the table holds by belt position, as times on the clock."""
    spans = zip(layout.first_row, halts.last_row, strict=False)
    rows = np.concatenate([np.arange(first, last) + 1 for first, last in spans])
    causes = np.array([*CAUSES, *(stoppage.cause for stoppage in day.stoppages)], object)
    before, station = halts.delay[rows - 1], halts.station[rows]
    return Halts.in_order(
        halts.position[rows] + before,
        halts.delay[rows] - before,
        halts.unit[rows],
        station,
        layout.section[station],
        causes[halts.cause[rows]],
    )
