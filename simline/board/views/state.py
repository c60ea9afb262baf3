"""All that the page shows at one moment."""

from dataclasses import asdict

from simline.board.board import Board, Unconfirmed
from simline.board.draft import Inputs
from simline.board.views import plan, reading, rules, words
from simline.board.views.words import Data
from simline.scenario.sequence import rows_of
from simline.sequencing.solver import DEFAULT_TIME_LIMIT

_STEPS_SHOWN = 5


def status(board: Board) -> Data:
    """Return just enough for the page to tell whether it is behind."""
    return {
        "revision": board.revision,
        "busy": bool(board.job),
        "compiling": board.compiler.is_busy,
    }


def state(board: Board) -> Data:
    situation, index = board.situation, board.work.index
    labels = [None, *(step.label for step in index.steps[1:]), None]
    return status(board) | {
        "folder": str(board.work.out),
        "news": board.news._replace(text=words.for_the_page(board.news.text))._asdict(),
        "undo": labels[max(0, index.done - 1)],
        "redo": labels[index.done],
        "form": reading.FORM,
        "inputs": (situation.draft.inputs if situation else Inputs((), {})).to_json(),
        "unread": board.unread and board.unread.inputs.to_json(),
        "timeLimit": board.options.get("time_limit", DEFAULT_TIME_LIMIT),
        "releases": [asdict(release) for release in index.releases],
        "nextVersion": board.next_release.number,
        **_plan_and_job(board),
    }


def preview(question: Unconfirmed) -> Data:
    """Return what an edit would do besides what it names, for the planner to confirm."""
    return {
        "title": question.edit.label,
        "effects": [
            {"kind": kind, "number": number, "text": words.for_the_page(text)}
            for kind, number, text in question.effects
        ],
        "alternatives": [each._asdict() for each in question.edit.alternatives],
        "token": question.token,
    }


def _plan_and_job(board: Board) -> Data:
    situation, job = board.situation, board.job
    if situation is None or job is None:
        return {"plan": situation and plan.plan(situation, situation.arrangement), "job": None}
    arrangement = situation.arrangement
    if best := job.best():
        arrangement = arrangement.with_rows(rows_of(situation.scenario, best))
    shown = plan.plan(situation, arrangement)
    totals = [each for each in shown["figures"] if each["key"] not in rules.COUNTS_OF_ORDERS]
    values = [each["value"] for each in totals]
    if best and values not in (step[1:] for step in job.steps[-1:]):
        job.steps.append([f"{job.seconds:.1f}\N{NO-BREAK SPACE}s", *values])
    return {
        "plan": shown,
        "job": {
            "doing": job.doing,
            "canStop": job.can_stop,
            "share": min(1, job.seconds / job.time_limit) if job.time_limit else None,
            "headings": ["After", *(each["label"] for each in totals)],
            "steps": job.steps[-_STEPS_SHOWN:],
        },
    }
