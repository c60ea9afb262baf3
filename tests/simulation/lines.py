"""Seeded small lines, in so few ticks that ties abound."""

import random

import numpy as np

from simline import Scenario
from simline.support.notices import collecting


def crowded_lines(count, seed=0):
    """Yield lists of orders on lines with overlaps, stations side by side, teams and a pool."""
    draw = random.Random(seed)
    for _ in range(count):
        cycle, width = draw.randint(1, 4), draw.randint(1, 5)
        teams = [draw.choice([1, 1, 2, 3]) for _ in range(width)]
        window = [draw.randint(1, (n + 2) * cycle) for n in teams]
        shared_most = np.minimum(window, np.roll(window, -1)).tolist()
        overlap = [draw.choice([0, most - 1, draw.randrange(most)]) for most in shared_most]
        has_groups = draw.random() < 0.4
        beside = np.array([0, *(has_groups and draw.random() < 0.5 for _ in teams[1:])])
        is_near_group = beside | np.roll(beside, -1) | np.roll(beside, -2)
        yield Scenario(
            [[draw.randint(0, 2 * n * cycle) for n in teams] for _ in range(draw.randint(1, 12))],
            cycle_time=cycle,
            window=window,
            weight=[draw.choice([1, 2, 0.5]) for _ in teams],
            walk=[draw.choice([0, draw.randint(0, n * cycle)]) for n in teams],
            start=[draw.choice([0, draw.randint(0, length)]) for length in window],
            overlap=np.where(is_near_group, 0, overlap),
            beside=beside,
            teams=teams,
            pool=draw.choice([None, 0, 1, 1, 2, 3]),
            travel=draw.choice([0, 0, 1, cycle]),
        )


def disturbed_lines(count, seed=0):
    """Yield such lines with buffers, known stoppages and logged stops too."""
    draw = random.Random(seed)
    for line in crowded_lines(count, seed):
        buffer = [0 if n else draw.choice([0, 0, 1, 1, 2, 3]) for n in line.beside[1:]] + [0]
        stoppages = [
            {
                "station": draw.choice(line.stations),
                "length": draw.choice([0, 1, 2, line.cycle_time, 3 * line.cycle_time]),
                "cause": draw.choice(["", "jam"]),
                **draw.choice([{"unit": draw.randint(1, line.units)}, {"at": draw.randint(0, 25)}]),
            }
            for _ in range(draw.randint(0, 8))
        ]
        stoppages += [
            {"station": draw.choice(["", *line.stations]), "cause": draw.choice(["", "logged"])}
            | {"start": start, "end": start + draw.randint(0, 6)}
            for start in draw.choices(range(25), k=draw.choice([0, 1, 4]))
        ]
        with collecting():  # the warning that stoppages overlap
            disturbed = line.replace(
                buffer=buffer,
                fill=[draw.choice([0, places, None]) for places in buffer],
                overlap=np.where(buffer, 0, line.overlap),
                stoppages=stoppages,
                delay=(1, 3),
                store=draw.randint(0, 2),
            )
        yield disturbed
