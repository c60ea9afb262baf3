"""A table of simline's own, for tasks that came without one."""

from simline.errors import Place
from simline.files.grids.cells import Cell
from simline.files.grids.grid import GridBuilder
from simline.files.tasks.labels import Labels
from simline.files.tasks.sheet import TaskSheet
from simline.scenario import Scenario
from simline.scenario.tasks.work import OrdersWork

_TABLES = ("rules", "before", "shifts", "stoppages", "observed")


def plain_sheet(scenario: Scenario) -> TaskSheet:
    """Return a table of the tasks, with a column of times for each product if they name any."""
    tasks, products = scenario.tasks, scenario.tasks.products
    if products:
        products += OrdersWork(tasks, scenario.products, scenario.details).other_products
    columns: dict[str, list[str]] = {
        "when": [task.when for task in tasks],
        "after": ["|".join(task.after) for task in tasks],
        "allowed": ["|".join(task.allowed) for task in tasks],
        "fixed": ["x" if task.fixed else "" for task in tasks],
        "side": [task.side for task in tasks],
        "group": [task.group for task in tasks],
    }
    columns = {
        heading: texts
        for heading, texts in columns.items()
        if any(texts) or (heading == "after" and tasks.has_precedence)
    }
    if "side" in columns:  # without an E, the sides would look like two workplaces
        columns["side"] = [side or "E" for side in columns["side"]]

    headings = products or ["time"]
    rows: list[list[Cell]] = [["task", "station", *headings, *columns]]
    for task, *texts in zip(tasks, *columns.values(), strict=True):
        common = dict.fromkeys(headings, task.longest_time)
        times = common if task.is_common else task.time_by_product
        cells: list[Cell] = [float(times[name]) if name in times else "" for name in headings]
        rows.append([task.name, task.station, *cells, *texts])

    demand = dict(zip(scenario.products, scenario.demand.tolist(), strict=True))
    has_orders = "when" not in columns and not scenario.details
    has_orders = has_orders and (demand.keys() <= {*products} if products else len(demand) == 1)
    if has_orders and (products or scenario.units > 1):
        units = [demand.get(name, 0) for name in products] or [scenario.units]
        rows.append(["demand", "", *map(float, units)])

    builder = GridBuilder(Place(""))
    for number, row in enumerate(rows, 1):
        builder.add(number, row)
    lacking = [] if has_orders else ["orders"]
    lacking += [name for name in _TABLES if getattr(scenario, name)]
    return TaskSheet(
        builder.grid(),
        header=1,
        task_in={at + 2: at for at in range(len(tasks))},
        labels=Labels(station=2, task=1, product=None, when=None),
        times=range(3, 3 + len(headings)),
        elsewhere=tuple(lacking),
    )
