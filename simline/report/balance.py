"""The report of a balance: all that a decision needs on one printed page, and then the moves."""

from collections.abc import Callable, Sequence
from functools import partial

from matplotlib.figure import Figure

from simline import __version__
from simline.answer import Answer, Balanced, BalanceEvidence, answer_of_balance
from simline.answer.figures import capitalised
from simline.answer.of_balance import subject, tradeoff_table
from simline.plots import tradeoff, yamazumi
from simline.report import answer as layout
from simline.report import tables
from simline.report.markup import Markup, in_unit, note, sentences, table, tag
from simline.report.page import embedded, page
from simline.support.wording import counted, figure, number

_WIDTH = 9.5  # inches; on paper the plots' letters then have about 7 points
_LINE = 110  # letters
_MOST_LETTERS = 900  # of the sentences on the first page, or they would crowd out the plots


def balance_html(result: Balanced, title: str, notices: Sequence[str]) -> str:
    """Return the page. `notices` say how the input was read, and how the task list was written."""
    balance = result.evidence
    answer = answer_of_balance(balance)
    first, further = _for_the_first_page(answer)
    top = [layout.top(first), layout.details(answer, with_heading=False)]
    if further:
        top.append(note(f"See the next page for {counted(len(further), 'further remark')}."))
    room = _room_for_plots(first)
    choices = partial(tradeoff, title="The cost against the moves")  # the days are named above
    plots = [_drawn(choices, result, 2.5 * room)] if len(balance.tradeoff) > 1 else []
    plots.append(_drawn(yamazumi, result, 5.5 * room))
    sections = [
        ("further", "Further remarks", sentences(further, "remarks")),
        ("moves", "The moves", tables.frame(balance.moves, "moves.csv", most=None)),
        ("assignment", "The stations and their tasks", _assignment(balance)),
        ("tradeoff", "The cost with fewer moves", _tradeoff(balance)),
        ("reading", "The input and the new task list", sentences(notices, "notices")),
    ]
    return page(
        title=f"A balance for {title}",
        subtitle=f"{subject(balance)}.",
        top=tag("div", *top, *map(embedded, plots), class_="one-page"),
        sections=sections,
        made_by=f"Made by simline {__version__}. Balanced in {number(balance.seconds, 2)} s.",
    )


def _for_the_first_page(answer: Answer) -> tuple[Answer, list[str]]:
    """Return the answer with the sentences that have room, and the others. One alarm always has."""
    room = _MOST_LETTERS
    further: list[str] = []

    def fitting(texts: tuple[str, ...]) -> tuple[str, ...]:
        nonlocal room
        kept = []
        for text in texts:
            letters = max(len(text), _LINE)  # a short one takes a whole line too
            if letters <= room or text in answer.alarms[:1]:
                room -= letters
                kept.append(text)
            else:
                further.append(text)
        return tuple(kept)

    alarms, findings, caveats = map(fitting, (answer.alarms, answer.findings, answer.caveats))
    return answer._replace(alarms=alarms, findings=findings, caveats=caveats), further


def _room_for_plots(answer: Answer) -> float:
    """Return about what share of their full height the text leaves to the plots.

    The page shrinks them further if need be, but then their letters shrink too.
    """
    said = (*answer.alarms, *answer.alarms, *answer.findings, *answer.caveats)  # alarms are large
    lines = sum(1 + len(text) // _LINE for text in said)
    has_second_row = sum(not item.is_detail for item in answer.items) > 4
    return max(0.7, min(1, 1.05 - 0.03 * lines - 0.16 * has_second_row))


def _drawn(plot: Callable[..., object], balance: Balanced, height: float) -> Figure:
    """Return a plot in the size of the page, however many stations the line has."""
    drawn = Figure((_WIDTH, height), layout="constrained", facecolor="white")
    plot(balance, ax=drawn.add_subplot())
    return drawn


def _assignment(balance: BalanceEvidence) -> Markup:
    """Return each station's tasks, for a list that had no stations and so has no moves."""
    if balance.current_cost is not None:
        return Markup()
    line = balance.scenario
    names: dict[str, dict[str, None]] = {station: {} for station in line.stations}
    for task in line.tasks:
        names[task.station][task.name] = None
    rows = zip(names, map(figure, line.mean_load), map(", ".join, names.values()), strict=True)
    return table(["Station", "Mean load" + in_unit(line.time_unit), "Tasks"], rows)


def _tradeoff(balance: BalanceEvidence) -> Markup:
    columns = tradeoff_table(balance)
    rows = zip(*(map(number, cells) for cells in columns.values()), strict=True)
    return table(map(capitalised, columns), rows) if columns else Markup()
