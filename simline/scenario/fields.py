"""The checks of `Scenario`'s arguments. Each returns a clean value, or raises with the place."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from simline.errors import FieldError
from simline.scenario.rules.table import text_of
from simline.support.limits import MAX_TIME, MAX_UNITS, check_size
from simline.support.ticks import FINEST, Floats, Ints, to_ticks
from simline.support.wording import number, some, unknown

Names = tuple[str, ...]


class Axis(NamedTuple):
    """The products or the stations: what a list of values runs along."""

    noun: str
    names: Names

    def error(self, field: str, index: int, cause: str) -> FieldError:
        message = f"{field} of {self.noun} {self.names[index]!r} {cause}"
        if self.noun == "station":
            return FieldError(message, field, station=index)
        return FieldError(message, field, row=index)


def time_table(times: Any, products: Any, stations: Any) -> tuple[Floats, Axis, Axis]:
    """Return the processing times, products by stations, and the names along both.

    If the table has labels, and the given names are the same in another order, it follows them.
    """
    own_products, own_stations = labels_of(times)
    if hasattr(times, "columns"):
        products = times.index if products is None else products
        stations = times.columns if stations is None else stations
        times = times.to_numpy()
    elif is_named(times):
        products = own_products if products is None else products
        stations = own_stations if stations is None else stations
        times = [row for _, row in times.items()]
        if own_stations:
            if any(set(map(str, row.keys())) != set(own_stations) for row in times):
                raise FieldError("times must name the same stations for every product", "times")
            times = [ordered(by_name(row), own_stations) for row in times]

    table = _floats(times, "times", "a table of numbers with one time per product and station")
    if table.ndim == 1:
        table = table[:, np.newaxis]
    if table.ndim != 2 or table.size == 0:
        raise FieldError("times needs at least one product and one station", "times")
    check_size(*table.shape)
    rows = _axis("product", products, table.shape[0])
    columns = _axis("station", stations, table.shape[1])
    table = table[_order(own_products, rows.names)][:, _order(own_stations, columns.names)]

    def error(index: int, cause: str) -> FieldError:
        row, station = divmod(index, table.shape[1])
        place = f"{rows.names[row]!r} at station {columns.names[station]!r}"
        return FieldError(f"the time of {place} {cause}", "times", row, station)

    return _in_range(table, MAX_TIME, error), rows, columns


def labels_of(times: Any) -> tuple[Names | None, Names | None]:
    """Return the names that a table of times gives its products and its stations, if any."""
    if hasattr(times, "columns"):
        index, columns = times.index, times.columns
        return _labels(index), _labels(columns)
    if not is_named(times):
        return None, None
    rows = [row for _, row in times.items()]
    has_stations = rows and all(map(is_named, rows))
    return _labels(times.keys()), _labels(rows[0].keys()) if has_stations else None


def attribute_table(
    table: Any, demand: Any, products: Any, details: Any
) -> tuple[Axis, dict[str, Any]]:
    """Return the rows of a day without stations, and their columns, which are all attributes."""
    columns = by_name(details)
    if hasattr(table, "columns"):
        products = table.index if products is None else products
        columns = by_name(table) | columns
    elif is_named(table) or (table is not None and np.size(table)):
        raise FieldError("window and cycle_time are missing", "window")
    if products is not None:
        products = list(products)
        count = len(products)
    else:
        columns = {name: list(texts) for name, texts in columns.items()}
        count = max(0 if demand is None else np.size(demand), *map(len, columns.values()), 0)
    if count == 0:
        raise FieldError("a day without stations needs products, a demand or details", "products")
    check_size(count, 0)
    return _axis("product", products, count), columns


def along(axis: Axis, field: str, given: Any, most: float, default: float | None = None) -> Floats:
    """Return one value per name, from a single value, a list, or a mapping by name.

    If the default is infinity, that and `None` mean that a value is not set.
    """
    if is_named(given):
        named = by_name(given)
        for name in named.keys() - set(axis.names):
            raise FieldError(f"{field}: {unknown(axis.noun, name, axis.names)}", field)
        missing = [name for name in axis.names if name not in named]
        if missing and default is None:
            raise FieldError(f"{field} is missing for {some(missing)}", field)
        given = [named.get(name, default) for name in axis.names]

    may_be_unset = default == np.inf
    if may_be_unset and given is None:
        given = default
    values = _floats(given, field, f"a number, or one number per {axis.noun}")
    if values.ndim > 1 or values.size not in (1, len(axis.names)):
        wanted = f"one, or one per {axis.noun} ({len(axis.names)})"
        raise FieldError(f"{field} has {values.size} values, but needs {wanted}", field)
    values = np.broadcast_to(values, len(axis.names))
    unset = may_be_unset & (np.isnan(values) | np.isposinf(values))
    values = _in_range(np.where(unset, 0, values), most, partial(axis.error, field))
    return np.where(unset, np.inf, values)


def single(field: str, given: Any, most: float) -> float:
    """Return one value for the whole line."""
    values = _floats(given, field, "one number")
    if values.size != 1:
        raise error(field, "must be one number")
    return _in_range(values.reshape(1), most, lambda _, cause: error(field, cause)).item()


def error(field: str, cause: str) -> FieldError:
    return FieldError(f"{field} {cause}", field)


def demand(products: Axis, given: Any) -> Ints:
    counts = along(products, "demand", given, MAX_UNITS)
    require(products, "demand", counts == np.rint(counts), "must be a whole number", counts)
    if not counts.any():
        raise FieldError("the demand is 0 for every product: there is nothing to build", "demand")
    return counts.astype(np.int64)


def details(products: Axis, given: Mapping[str, Iterable[object]] | None) -> dict[str, Names]:
    columns = {}
    for name, texts in by_name(given).items():
        if is_named(texts) and by_name(texts).keys() == set(products.names):
            texts = ordered(by_name(texts), products.names)
        columns[name] = tuple(map(text_of, texts))
        if len(columns[name]) != len(products.names):
            raise FieldError(f"details {name!r} needs one text per product", "details")
    return columns


def require(axis: Axis, field: str, holds: np.ndarray, rule: str, values: Floats) -> None:
    if not holds.all():
        index = int(holds.argmin())
        raise axis.error(field, index, f"is {number(values[index])}, but {rule}")


def is_named(given: Any) -> bool:
    """Return whether values come by name: a mapping, or a Series that is not merely numbered."""
    return hasattr(given, "keys") and _labels(given.keys()) is not None


def by_name(given: Any) -> dict[str, Any]:
    return {} if given is None else {str(name): value for name, value in given.items()}


def ordered(named: Mapping[str, Any], names: Iterable[str]) -> list[Any]:
    return [named.get(name) for name in names]


def _labels(keys: Any) -> Names | None:
    return None if type(keys).__name__ == "RangeIndex" else tuple(map(str, keys))


def _order(labels: Names | None, names: Names) -> list[int] | slice:
    """Return where each name stands among the labels, if they are the same names."""
    if labels is None or set(labels) != set(names):
        return slice(None)
    return ordered({label: at for at, label in enumerate(labels)}, names)


def _axis(noun: str, given: Any, count: int) -> Axis:
    field = f"{noun}s"
    if given is None:
        return Axis(noun, tuple(f"{noun[0].upper()}{index + 1}" for index in range(count)))
    axis = Axis(noun, tuple(map(str, given)))
    if len(axis.names) != count:
        raise FieldError(f"{len(axis.names)} {noun} names were given for {count} {field}", field)
    seen: set[str] = set()
    for index, name in enumerate(axis.names):
        if name in seen or not name.strip():
            place = (None, index) if noun == "station" else (index, None)
            cause = f"{name!r} is used twice" if name in seen else "is empty"
            raise FieldError(f"the {noun} name {cause}", field, *place)
        seen.add(name)
    return axis


def _floats(given: Any, field: str, wanted: str) -> Floats:
    if given is None:
        raise FieldError(f"{field} is missing", field)
    try:
        return np.asarray(given, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise FieldError(f"{field} must be {wanted}", field) from None


def _in_range(values: Floats, most: float, error: Callable[[int, str], FieldError]) -> Floats:
    """Return the values on the finest grid, once all are known to lie between 0 and `most`."""
    fits = (values >= 0) & (values <= most)
    if not fits.all():
        index = int(fits.argmin())
        value = values.flat[index]
        if np.isnan(value):
            raise error(index, "is not a number")
        cause = "cannot be negative" if value < 0 else f"the limit is {most:,}"
        raise error(index, f"is {value:,.15g}, but {cause}")
    return np.ascontiguousarray(to_ticks(values) / FINEST)
