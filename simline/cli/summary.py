"""The short summary that `run`, `replan` and `simulate` print."""

from simline.cli import line_summary, terminal
from simline.files.output.results import has_sections
from simline.planning.result import Result
from simline.schedule import Schedule
from simline.schedule.compliance import Compliance
from simline.support.wording import counted, some

_NAMES_SHOWN = 20
_RULES_SHOWN = 25
_SHIFTS_SHOWN = 15  # of more, a row is a day
_DAYS_SHOWN = 35
_SIMULATED = {"simulated_units": "simulated", "simulated_units_mean": "random days, mean"}


def show(result: Result) -> None:
    """Print what is wrong, what was read, the answer, its tables, and where the files are."""
    schedule, answer = result.schedule, result.answer._replace(headline="")  # the items say it
    preface = [f"{result.source.title}: {schedule.scenario}", *result.source.notices]
    terminal.say(answer.as_text(preface, _how_it_was_found(result)))
    _print_rules(result.compliance)
    _print_periods(result)
    line_summary.print_worst_stations(schedule)
    if has_sections(schedule) and len(schedule.belt_halts.start):
        line_summary.print_sections(schedule.sections, schedule.bottleneck)
    if result.replications is not None:
        line_summary.print_replications(result.replications)
    if files := result.files:
        terminal.say(f"\nIn {files[0].parent}: {', '.join(path.name for path in files[:-1])}")
        purpose = "watch the line" if schedule.scenario.stations else "see the rules along the day"
        terminal.say(f"Open {files[-1]} to {purpose}.")


def _how_it_was_found(result: Result) -> dict[str, str]:
    schedule, plan = result.schedule, result.plan
    facts = {"Sequence": some(schedule.sequence, _NAMES_SHOWN if _is_short(schedule) else 6)}
    if plan is not None:
        facts["Method"] = f"{plan.method}, {plan.seconds:.2f} s"
    if not schedule.scenario.stations:
        facts["Line"] = "nothing is simulated, since the day has no stations"
    return facts


def _print_rules(compliance: Compliance) -> None:
    """Print a row per rule. Of too many, those that are broken are preferred."""
    table, counts = compliance.table(), compliance.now
    broken_first = sorted(range(len(counts)), key=lambda row: not counts[row].violations)
    if shown := sorted(broken_first[:_RULES_SHOWN]):
        terminal.say()
        terminal.print_table({name: [cells[n] for n in shown] for name, cells in table.items()})
    if len(counts) > len(shown):
        terminal.say(f"and {counted(len(counts) - len(shown), 'more rule')}")


def _print_periods(result: Result) -> None:
    periods = result.periods()
    if periods is not None and len(periods) > _SHIFTS_SHOWN:
        periods = result.periods(by_shift=False)
    if periods is None:
        return
    shown = periods.head(_DAYS_SHOWN)
    times = zip(shown["first_launch"], shown["last_launch"], strict=True)
    columns = {"day": [f"{day:%a %Y-%m-%d}" for day in shown["day"]]}
    columns |= {"shift": list(shown["shift"])} if "shift" in shown else {}
    columns["launches"] = [f"{first:%H:%M}–{last:%H:%M}" for first, last in times]
    figures = {
        name.replace("violations_", "rules, ").replace("_", " "): shown[name]
        for name in ("units", *shown.columns[shown.columns.get_loc("last_launch") + 1 :])
        if name != "overloads" and not name.startswith("simulated")
    }
    for name, heading in _SIMULATED.items():
        if name in periods and (periods[name] != periods["units"]).any():
            figures[heading] = shown[name].round(1)
    terminal.say()
    terminal.print_table(columns | figures)
    if len(periods) > len(shown):
        terminal.say(f"and {counted(len(periods) - len(shown), 'more day')}")


def _is_short(schedule: Schedule) -> bool:
    return len(", ".join(schedule.sequence[:_NAMES_SHOWN])) <= 80
