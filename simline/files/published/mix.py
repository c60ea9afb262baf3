"""The `.mix` files of Boysen, Kiel and Scholl (2011).

The lines are: the number of models; their demands; the number of stations; their lengths; the cycle
time; and per station a time for each model.
"""

import numpy as np

from simline.files.options import Options
from simline.files.published.lines import Lines
from simline.files.published.stations import kept_stations, line_settings
from simline.scenario import Scenario
from simline.support.limits import check_size
from simline.support.notices import notify


def is_mix(text: str, source: str) -> bool:
    """Whether a text is a .mix file: by its name, or by two counts that fit the lines below."""
    lines = Lines(text, source)
    models, demands, stations, lengths = (lines.advance().split() for _ in range(4))
    if len(models) != 1 or not models[0].isdecimal():
        return False
    announced = (models, stations) == ([str(len(demands))], [str(len(lengths))])
    return announced or source.lower().endswith(".mix")


def mix_scenario(text: str, source: str, options: Options) -> Scenario:
    lines = Lines(text, source, ".mix")
    (models,) = lines.numbers(1, "the number of models")
    demand = lines.numbers(models, "the demand of each model")
    (width,) = lines.numbers(1, "the number of stations")
    check_size(max(models, sum(demand)), width)
    window = np.array(lines.decimals(width, "the length of each station"))
    (cycle_time,) = lines.decimals(1, "the cycle time")
    times = [lines.decimals(models, f"the times at station {at + 1}") for at in range(width)]
    if lines.advance():
        raise lines.error(f"more follows the times of the {width} stations")

    names = [f"S{at + 1}" for at in range(width)]
    kept = kept_stations(names, options, "station")
    notify("This is a .mix file: its station lengths are the windows.")
    return Scenario(
        np.array(times).T[:, kept],
        demand,
        **options.for_scenario,
        **line_settings([names[at] for at in kept], window[kept], cycle_time, options),
    )
