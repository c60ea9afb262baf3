"""A table that holds no times: an order book, a demand per product, or a day without stations."""

import re
from collections.abc import Collection

import numpy as np

from simline.errors import InputError
from simline.files.grids.grid import Grid
from simline.files.options import Options
from simline.files.orders.demand import Demands, demand_columns, which_demand
from simline.files.orders.names import order_names
from simline.files.orders.periods import periods
from simline.files.orders.rows import Orders
from simline.files.table.header import Located, first_text
from simline.files.table.headings import matching
from simline.files.table.name_column import check_name, counts_rows
from simline.files.table.roles import role_argument, role_choice
from simline.files.table.settings import single_settings
from simline.files.table.shapes import holds_marks
from simline.files.table.totals import RunningTotals, report_totals
from simline.files.vocabulary import SETTINGS, given_role, list_meaning, meaning
from simline.scenario.rules.selection import plain
from simline.support.limits import check_size
from simline.support.notices import Kind, Notice, notify, warn, warn_about
from simline.support.wording import listed, quoted

_DIGIT = re.compile(r"\d")


class OrderBook:
    """Reads a table of orders into `orders`, and any settings in it into `settings`.

    `products` are those that the work knows. They tell the product's column in any language.
    """

    def __init__(self, located: Located, products: Collection[str], options: Options) -> None:
        self._products = set(map(plain, products))
        self._table = table = self._with_products_down(located.table)
        self._excluded = [name for name in options.exclude if name not in options.named_columns]
        headings = table.headings
        left_out = {at for name in self._excluded for at in matching(name, headings)}
        columns = [at for at in range(table.width) if at not in left_out]

        self._wanted, self._day = options.demand, ""
        self._options = options
        demands = demand_columns(table, columns, self._wanted)
        columns = [at for at in columns if at not in demands.columns]
        product = self._product_column(columns)
        self._setting_rows: list[int] = []
        rows = self._order_rows(product, demands)
        rows = self._of_one_day(rows, columns, product, demands)
        if not rows or not columns:
            raise table.error(0, 0, "there is no product or order below this header")
        check_size(len(rows), 1)

        name = self._name_column(rows, columns, product, bool(demands.candidates))
        if name is None:
            names = self._numbered(rows, product, demands)
        else:
            for row in rows:
                check_name(table, row, name)
            names = order_names(table, rows, name, bool(demands.candidates))
        details = [at for at in columns if at != name and table.codes[0, at]]
        product = None if product == name else product
        name = columns[0] if name is None else name
        self.orders = Orders(table, rows, names, name, demands, details, product, self._day)
        self.settings = single_settings(located.preamble)
        self.settings += single_settings(table, self._setting_rows)

    def _known(self, texts: list[str]) -> int:
        return len(self._products.intersection(map(plain, set(texts))))

    def _with_products_down(self, table: Grid) -> Grid:
        """Return the table, turned over if the products run across its top."""
        headings = table.headings
        if not self._known(headings) or "order" in map(meaning, headings):
            return table
        down = [self._known(table.texts(slice(1, None), at)) for at in range(table.width)]
        if table.height < 2 or any(
            known and self._known([text]) for known, text in zip(down, headings, strict=True)
        ):
            raise table.error(0, 0, "an order book needs a header, such as: order, product")
        rows = table.body
        named = [at for at, text in enumerate(headings) if self._known([text])]
        are_options = len(rows) > 1 and all(holds_marks(table, at, rows) for at in named)
        if are_options or max(down) > self._known(headings):
            return table
        if not self._known(headings[:1]):
            return table.flip().headed({0: "product"})
        labelled = table.part(range(table.height), [0, *range(table.width)]).flip()
        return labelled.headed(dict.fromkeys(range(table.height), "demand") | {0: "product"})

    def _product_column(self, columns: list[int]) -> int | None:
        def likelihood(column: int) -> tuple[bool, bool, int]:
            known = self._known(table.texts(slice(1, None), column)) if self._products else 0
            word = meaning(table.text(0, column))
            is_chance = word != "order" and counts_rows(table, column)
            return bool(known) and not (is_chance and headed), word == "product", known

        table = self._table
        for column in columns:
            if given_role(table.text(0, column)) == "product":
                return column
        headed = "product" in map(meaning, table.texts(0, columns))
        best = max(columns, key=likelihood, default=None)
        return best if best is not None and any(likelihood(best)) else None

    def _order_rows(self, product: int | None, demands: Demands) -> list[int]:
        table, rows, notes = self._table, list[int](), list[str]()
        demand = demands.candidates[0] if demands.candidates else None
        totals, excluded = RunningTotals(table, demand, rows), set(map(plain, self._excluded))
        filled = np.count_nonzero(table.codes, axis=1)
        labels = [first_text(table, row) for row in range(table.height)]
        usual = {_name_pattern(labels[row]) for row in table.body if filled[row] > 1}
        for row, label in enumerate(labels[1:], 1):
            repeats_header = (table.codes[row] == table.codes[0]).all()
            if repeats_header or (excluded and plain(label) in excluded):
                continue
            word = meaning(label)
            if product is not None and plain(table.text(row, product)) in self._products:
                rows.append(row)
            elif word in SETTINGS and (
                word in ("window", "cycle_time", "time_unit")
                or self._products
                or (word == "begin" and filled[row] == 2)
            ):
                self._setting_rows.append(row)
            elif totals.is_total_of_demand(row, label):
                report_totals([label])
                totals.begin_group()
            elif (
                filled[row] == 1
                and usual
                and (demand is not None or _name_pattern(label) not in usual)
            ):
                notes.append(label)
            else:
                rows.append(row)
        warn_about("Left aside as notes, and not read as orders", notes)
        return rows

    def _of_one_day(
        self, rows: list[int], columns: list[int], product: int | None, demands: Demands
    ) -> list[int]:
        """Return the rows of the day that `--demand` names, if the table lists several."""
        table = self._table
        if self._wanted is not None and matching(self._wanted, table.headings):
            return rows
        repeats = product is not None and not table.is_unique(product, rows)
        for column in (at for at in columns if at != product):
            days = list(dict.fromkeys(table.texts(rows, column)))
            if self._wanted is not None and (found := matching(self._wanted, days)):
                self._day = days[found[0]]
                notify(f"Read only the rows of {quoted(self._day)}.")
                return [row for row in rows if table.text(row, column) == self._day]
            heading = table.text(0, column)
            is_calendar = 1 < len(days) < 400 and len(periods(dict(enumerate(days)))) == len(days)
            if len(days) < 2 or (list_meaning(heading) != "day" and not is_calendar):
                continue
            is_numbered = "order" in map(meaning, table.texts(0, columns))
            if repeats and demands.candidates and not is_numbered:
                name = self._name_column(rows, columns, product, has_demand=True)
                if name in (None, column) or not self._options.lots:
                    raise self._which_day(column, days, None if name == column else name)
            is_due_date = list_meaning(heading) != "day" and meaning(heading)
            is_used = plain(heading) in map(plain, self._options.named_columns)
            if not (is_due_date or is_used or self._options.has_calendar):
                remark = f"Read the orders of {listed(days)} as one day; `demand=` picks one."
                kind: Kind = "warning" if list_meaning(heading) else "note"
                notify(Notice(remark, kind, topic="one day"))
        return rows

    def _which_day(self, column: int, days: list[str], name: int | None) -> InputError:
        """Return the question whether the rows are demands of several days, or orders."""
        table = self._table
        question = which_demand(table, column, f"the orders cover {listed(days, 8)}", days)
        heading = "" if name is None else table.text(0, name)
        naming = role_argument(heading or "COLUMN", "order")
        choices = list(question.choices)
        if heading:
            choices.append(role_choice(f"{quoted(heading)} names the orders", [heading], "order"))
        message = f"{question}. To plan all rows, name the column of their orders with {naming}"
        return InputError(message, place=question.place, choices=choices)

    def _name_column(
        self, rows: list[int], columns: list[int], product: int | None, has_demand: bool
    ) -> int | None:
        """Return the column that names the orders, or `None` if none tells them apart."""
        table = self._table
        words = {at: meaning(table.text(0, at)) for at in columns}
        orders = [at for at in columns if words[at] == "order"]
        products = [] if product is None else [product]
        numbering = [at for at in columns if words[at] in ("name", "position")]
        # A day or a shift may stand in front of the numbers.
        leading = [at for at in columns if list_meaning(table.text(0, at)) != "day"]
        numbering += [
            at
            for at in dict.fromkeys(columns[:1] + leading[:1])
            if not words[at] or counts_rows(table, at)
        ]
        if orders and (self._options.lots or given_role(table.text(0, orders[0]))):
            return orders[0]
        if has_demand and not self._options.lots:
            likeliest = products + (orders or numbering)
        else:
            likeliest = orders or numbering + products
        unique = (
            at for at in likeliest if table.is_unique(at, rows) and table.codes[rows, at].all()
        )
        return next(unique, orders[0] if orders else None)

    def _numbered(self, rows: list[int], product: int | None, demands: Demands) -> list[str]:
        remark = "No column names the orders, so they are numbered from 1."
        if demands.candidates and product is not None:
            warn(f"{remark} If the rows are for several days, `demand=` picks one.")
        else:
            notify(f"{remark} If one does, give {role_argument('COLUMN', 'order')}.")
        return [str(number) for number in range(1, len(rows) + 1)]


def _name_pattern(name: str) -> tuple[bool, bool]:
    """Return whether a name has digits and spaces, which tells orders from footnotes."""
    return bool(_DIGIT.search(name)), " " in name
