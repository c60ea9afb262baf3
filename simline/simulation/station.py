"""A station: the stretch of belt in which one operator may work. Units pass through in order."""

from collections import deque

import simpy


class Station:
    def __init__(self, env: simpy.Environment, window: int, start: int) -> None:
        self.env = env
        self.window = window
        self.start = start  # where the operator stands when the day begins
        self.start_reached = env.event()
        self.entries: deque[int] = deque()  # when each unit not yet taken up came in
        self.departed = 0  # units that have left
        self._awaited: simpy.Event | None = None

    def next_entry(self) -> simpy.Event:
        """Fires when the next unit comes in."""
        self._awaited = simpy.Event(self.env)
        return self._awaited

    def admit(self, now: int) -> None:
        self.entries.append(now)
        if self._awaited is not None:
            self._awaited.succeed()
            self._awaited = None
