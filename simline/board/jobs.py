"""What the board does in the background: searching, releasing and compiling."""

import pickle
import secrets
import shutil
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from simline.board.situation import Situation
from simline.errors import InputError
from simline.files.folder import patiently
from simline.plan import Plan
from simline.planning.conflicts import Conflict, explain
from simline.planning.replan import judge
from simline.planning.result import Result
from simline.planning.run import time_for_conflicts
from simline.scenario import Scenario
from simline.scenario.sequence import rows_of
from simline.sequencing.solver import solve
from simline.support.arguments import as_flag, spelling
from simline.support.compiling import working_clock
from simline.support.wording import figure

_SAVING = ("format", "stations", "units")
_SIMULATING = ("replications", "precision")

_TRIAL_SEARCH = """
import pickle, sys, simline
scenario, options = pickle.load(sys.stdin.buffer)
simline.solve(scenario, **options, time_limit=0.5, threads=1)
"""


@dataclass
class BackgroundJob:
    """The state of a search or a release, for the page to watch."""

    doing: str
    can_stop: bool = False
    stop: threading.Event = field(default_factory=threading.Event)
    ended: threading.Event = field(default_factory=threading.Event)
    best: Callable[[], list[str] | None] = lambda: None  # the search's best sequence so far
    steps: list[list[str]] = field(default_factory=list)  # its time and its figures
    began: float = 0
    time_limit: float = 0  # 0 while no search runs

    @property
    def seconds(self) -> float:
        return working_clock() - self.began

    def report(self, doing: str, *_: float) -> None:
        self.doing, self.time_limit = doing, 0


class Compiler:
    """Fills the cache of compiled code by a short search in a process of its own.

    In this process, compiling would hold up the page's requests.
    """

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    @property
    def is_busy(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def start(self, scenario: Scenario, options: Mapping[str, Any]) -> None:
        self.stop()
        command = [sys.executable, "-P", "-c", _TRIAL_SEARCH]
        quiet = subprocess.DEVNULL  # the real search will report whatever is wrong
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet)
        trial = pickle.dumps((scenario, options))
        threading.Thread(target=self._process.communicate, args=[trial], daemon=True).start()

    def stop(self) -> None:
        if self._process:
            self._process.kill()


def solving(situation: Situation, options: Mapping[str, Any]) -> dict[str, Any]:
    """Return the arguments of `solve` among those of `run`."""
    given = {"plan_for": "line"} | {
        k: v for k, v in options.items() if k not in _SAVING + _SIMULATING
    }
    return given | {"policy": situation.loaded.policy if given["plan_for"] == "line" else "abandon"}


def search(
    situation: Situation, moves: int | None, options: Mapping[str, Any], job: BackgroundJob
) -> Plan:
    """Return a plan. With `moves`, it keeps the board's order but for so many orders."""
    replanning = situation.prepared(moves)
    scenario, start = replanning.source.scenario, situation.sequence
    if moves is None and any(rule.rule in ("stay", "keep order") for rule in scenario.rules):
        start = situation.reference  # which those rules measure from
    job.doing = "Searching" if moves is None else "Replanning"
    job.began, job.time_limit = working_clock(), options["time_limit"]
    return solve(
        scenario,
        sequence=start,
        keep=replanning.kept,
        stop=job.stop,
        _watch=lambda best: setattr(job, "best", best),
        **solving(situation, options),
    )


def verdict(plan: Plan) -> str:
    """Return what the search has shown of its plan, and what it has left out of account."""
    found = f"The search found this plan in {plan.seconds:.1f} s"
    if plan.claim.is_sought:
        found += f", with a {plan.claim.name} of {figure(plan.claim.value)}"
    caveats = (each for each in plan.notices if getattr(each, "topic", "") != "hard rules")
    return " ".join([f"{found}: {plan.proof}.", *caveats])


def is_worse(situation: Situation, plan: Plan) -> bool:
    """Whether a plan ranks behind the one on the board, where the board's figures can tell."""
    found = situation.arrangement.with_rows(rows_of(situation.scenario, plan.sequence))
    return not situation.scenario.times_vary and found.rank > situation.arrangement.rank


def conflicts(
    situation: Situation, options: Mapping[str, Any], job: BackgroundJob
) -> tuple[Conflict, ...]:
    """Return the conflicts among the hard rules, by a search if counting shows none."""
    seconds = time_for_conflicts(options["time_limit"])
    job.report(f"Looking for the hard rules that clash, for up to {seconds:g} s")
    return explain(
        situation.scenario,
        sequence=situation.reference,
        keep=situation.replanning.kept,
        found=situation.sequence,
        time_limit=seconds,
        threads=options.get("threads"),
        stop=job.stop,
    )


def release(
    situation: Situation, folder: Path, number: int, options: Mapping[str, Any], job: BackgroundJob
) -> Result:
    """Simulate and cross-check the plan, and write its files to a new folder, all or none."""
    simulating = {key: options[key] for key in (*_SIMULATING, "seed", "threads") if key in options}
    source = situation.replanning.source
    source = source._replace(title=f"{source.title}, version {number}")
    result = judge(
        situation.replanning._replace(source=source, start=situation.reference),
        situation.sequence,
        by="the board",
        policy=situation.loaded.policy,
        progress=job.report,
        **simulating,
    )
    result.changes = situation.changes
    result.remarks += situation.rule_notes
    # Not `mkdtemp`, whose folders only their owner may read.
    partial = folder.with_name(f".{folder.name}-{secrets.token_hex(6)}")
    try:
        saving = {key: options[key] for key in _SAVING if key in options}
        with spelling(as_flag):
            result.save(partial, progress=job.report, **saving)
        patiently(partial.rename, folder)
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror or error}") from None
    finally:
        for left in folder.parent.glob(f".{folder.name}-*"):  # also what a kill left behind
            shutil.rmtree(left, ignore_errors=True)
    return result
