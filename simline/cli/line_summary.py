"""The summary's tables of what happens on the line."""

from typing import TYPE_CHECKING

from simline.cli import terminal
from simline.schedule import Schedule
from simline.support.wording import counted

if TYPE_CHECKING:
    from pandas import DataFrame

    from simline.studies import Replications

_WORST_STATIONS = 5


def print_worst_stations(schedule: Schedule) -> None:
    stations = schedule.stations
    loss = ["stop_time"] if schedule.policy_record.stops_belt else ["cost", "lost_work"]
    worst = stations[stations["overloads"] > 0].sort_values(loss, ascending=False, kind="stable")
    if worst.empty:
        return
    shown = worst.head(_WORST_STATIONS)
    terminal.say()
    terminal.print_table(
        {"worst stations": shown["station"]}
        | {column.replace("_", " "): shown[column] for column in (*loss, "overloads")}
        | {"utilization": [f"{share:.0%}" for share in shown["utilization"]]}
        | {"window": shown["window"], "window needed": shown["shortest_window"]}
    )
    if len(worst) > len(shown):
        terminal.say(f"and {counted(len(worst) - len(shown), 'more station')} with overloads")


def print_sections(sections: "DataFrame", bottleneck: int | None) -> None:
    """Print each belt's standing time by cause, and what its buffer held."""
    causes = ("overload", "breakdown", "stoppage", "buffer_full", "buffer_empty")
    shown = ["standing_time", *(cause for cause in causes if sections[cause].any())]
    if sections["buffer"].any():
        shown += ["buffer", "mean_content", "max_content"]
    ends = zip(sections["first_station"], sections["last_station"], strict=True)
    names = [first if first == last else f"{first} to {last}" for first, last in ends]
    terminal.say()
    terminal.print_table(
        {"section": [f"{number}: {name}" for number, name in enumerate(names, 1)]}
        | {column.replace("_", " "): sections[column].fillna(0) for column in shown},
        decimals=1,
    )
    if bottleneck is not None and len(sections) > 1:
        terminal.say(f"Section {bottleneck} holds the line back most.")


def print_replications(replications: "Replications") -> None:
    """Print where the line stands or overloads over the random days."""
    sections = replications.sections
    has_halts = len(sections) and (sections["standing_time"] > sections["overload"]).any()
    worst = replications.stations.query("overloads > 0").nlargest(_WORST_STATIONS, "overloads")
    if has_halts or not worst.empty:
        terminal.say(f"\nOn average over the {counted(replications.count, 'random day')}:")
    if has_halts:
        print_sections(sections, replications.bottleneck)
    if not worst.empty:
        terminal.say()
        terminal.print_table(
            {
                "chance of overload": worst["station"],
                "per unit": [f"{chance:.2%}" for chance in worst["overload_chance"]],
                "per day": [f"{chance:.1%}" for chance in worst["daily_overload_chance"]],
            }
        )
