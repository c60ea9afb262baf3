"""From tasks to times: a station's time for an order is the sum of the tasks that it needs."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from simline.errors import InputError
from simline.scenario.rules.selection import Attributes, plain
from simline.scenario.tasks.task import Task, TaskList
from simline.support.ticks import Floats, Ints
from simline.support.wording import quoted

_COPY = re.compile(r"(#\d+)+$")  # as in 0401#2


class OrdersWork:
    """The work that a list of tasks means for some orders.

    names, details: those of the orders.
    """

    def __init__(
        self, tasks: TaskList, names: Sequence[str], details: Mapping[str, Sequence[str]]
    ) -> None:
        self.tasks, self._orders = tasks, len(names)
        given = Attributes(details, len(names))
        has_products = given.heading(tasks.product_heading)
        self._products = given.texts(tasks.product_heading) if has_products else names
        implied = {"order": names, tasks.name_heading: names, "product": self._products}
        lacking = {key: texts for key, texts in implied.items() if key and not given.heading(key)}
        self.attributes = Attributes({**lacking, **details}, len(names))
        self._meets: dict[str, np.ndarray] = {}

    def meets(self, task: Task) -> np.ndarray:
        """Return whether each order meets a task's condition."""
        if task.when not in self._meets:
            try:
                self._meets[task.when] = self.attributes.selected(task.when)
            except InputError as error:
                cause = f"the condition {quoted(task.when)} does not fit the orders: {error}"
                raise InputError(cause, choices=error.choices).about(error.detail) from None
        return self._meets[task.when]

    def station_times(self, stations: Sequence[str]) -> Floats:
        """Return the times, orders by stations.

        Stored fingerprints depend on the order in which the times are added up.
        """
        number = {"": 0} | {name: at for at, name in enumerate(stations)}
        of_order, built = self._built
        common, own = np.zeros(len(stations)), np.zeros((len(stations), len(built) + 1))
        for task in (task for task in self.tasks if not task.when):
            if task.is_common:
                common[number[task.station]] += task.time
            for product, time in self._built_products(task):
                own[number[task.station], product] += time
        sums = np.ascontiguousarray((own + common[:, np.newaxis])[:, of_order])
        for task in (task for task in self.tasks if task.when):
            sums[number[task.station]] += self._by_product(task)[of_order] * self.meets(task)
        return sums.T

    def mean_times(self, demand: Ints) -> Floats:
        """Return each task's time per unit: its time, weighted by the share that needs it."""
        of_order, built = self._built
        units: dict[str, np.ndarray] = {}  # of each product, by condition
        means = np.zeros(len(self.tasks))
        for at, task in enumerate(self.tasks):
            if task.when not in units:
                units[task.when] = np.bincount(of_order, demand * self.meets(task), len(built) + 1)
            needing = units[task.when]
            if task.is_common:
                means[at] = task.time * needing.sum()
            means[at] += sum(
                time * needing[product] for product, time in self._built_products(task)
            )
        return means / demand.sum()

    @property
    def knows_all_products(self) -> bool:
        """Whether each order is of a product that the tasks name, if they name any."""
        of_order, built = self._built
        return not self._named or bool((of_order < len(built)).all())

    @property
    def other_products(self) -> list[str]:
        """The ordered products that no task names."""
        of_order, built = self._built
        others = np.flatnonzero(of_order == len(built)).tolist()
        return list(dict.fromkeys(_COPY.sub("", self._products[at]) for at in others))

    @cached_property
    def _named(self) -> list[str]:
        return self.tasks.products

    @cached_property
    def _built(self) -> tuple[Ints, dict[str, int]]:
        """Each order's product by number, and the numbers. The last is for any other product."""
        if not self._named:
            return np.zeros(self._orders, np.int64), {}
        known = {plain(name): name for name in self._named} | {n: n for n in self._named}
        found = {}
        for text in dict.fromkeys(self._products):
            spellings = (text, plain(text), plain(_COPY.sub("", text)))
            found[text] = next(filter(None, map(known.get, spellings)), "")
        built = {name: at for at, name in enumerate(dict.fromkeys(filter(None, found.values())))}
        return np.array([built.get(found[text], len(built)) for text in self._products]), built

    def _built_products(self, task: Task) -> Iterator[tuple[int, float]]:
        """Yield the number and the time of each ordered product that a task names."""
        built = self._built[1]
        times = {} if task.is_common else task.time_by_product
        return ((built[name], time) for name, time in times.items() if name in built)

    def _by_product(self, task: Task) -> Floats:
        times = np.full(len(self._built[1]) + 1, task.time if task.is_common else 0, float)
        for product, time in self._built_products(task):
            times[product] = time
        return times
