"""The rows that say what is to be built, and the columns that tell them apart."""

from collections.abc import Collection
from typing import NamedTuple

from simline.errors import InputError
from simline.files.grids.grid import Grid
from simline.files.grids.midnights import with_midnights
from simline.files.orders.demand import Demands
from simline.files.table.headings import plain_heading
from simline.files.table.name_column import checked_details
from simline.files.table.roles import roles_by_number
from simline.files.table.shapes import holds_marks
from simline.files.vocabulary import meaning
from simline.scenario.rules.selection import plain
from simline.support.dates import with_iso_dates
from simline.support.wording import quoted


class Orders(NamedTuple):
    """Orders, or products with a demand. In `table` they run down, below a header."""

    table: Grid
    rows: list[int]
    names: list[str]
    name: int  # the column of the names
    demands: Demands
    details: list[int]
    product: int | None = None  # the column of the products, if the names are not those
    day: str = ""  # whose rows these are, if the table lists several

    @property
    def products(self) -> list[str]:
        return self.names if self.product is None else self.table.texts(self.rows, self.product)

    @property
    def heading(self) -> str:
        return self.table.text(0, self.name)

    @property
    def product_heading(self) -> str:
        """The heading over the products, or "" if the names are those."""
        return "" if self.product is None else plain_heading(self.table.text(0, self.product))

    @property
    def says_what_to_build(self) -> bool:
        """Whether the table says what to build, and does not just name products."""
        return bool(self.demands.candidates) or meaning(self.heading) == "order"

    @property
    def are_numbered(self) -> bool:
        """Whether the rows have order numbers, as their names or beside them."""
        headings = self.table.texts(0, [self.name, *self.details])
        return "order" in map(meaning, headings) or self.product is not None

    @property
    def roles(self) -> dict[int, str]:
        """The role of each column, by its number in the file."""
        if self.table.flipped:
            return roles_by_number(self.table.flip(), product=self.rows)
        word = meaning(self.heading)
        is_product = self.product is None and word != "order"
        is_product = is_product and (word == "product" or bool(self.demands.candidates))
        return roles_by_number(
            self.table,
            order=[self.name],
            attribute=self.details,
            product=[self.name if is_product else self.product],
            demand=self.demands.candidates,
        )

    def checked(self, named: Collection[str], dates: str | None) -> "Orders":
        """Return the orders with the products and the `named` details checked, and ISO dates."""
        used = set(map(plain, named))
        headings = {at: self.table.text(0, at) for at in self.details}
        columns = {
            at: text for at, text in headings.items() if at == self.product or plain(text) in used
        }
        table = with_midnights(self.table, self.rows, self.details)
        return self._replace(table=checked_details(table, self.rows, columns, self.names, dates))

    def blamed(self, error: InputError, dates: str | None) -> InputError:
        """Return a rule's or a condition's error at the cell of these orders that caused it."""
        if error.detail is None:
            return error
        name, text, cause = error.detail
        for column in (at for at in self.details if plain(self.table.text(0, at)) == plain(name)):
            heading = quoted(self.table.text(0, column))
            use = f" The column is used by {error.place}" if error.place else ""
            if text is None:
                return self.table.error(0, column, f"in {heading}, {cause}.{use}", error.choices)
            for index, found in enumerate(self.table.texts(self.rows, column)):
                if with_iso_dates(found, dates) == text:
                    cause = f"in the {heading} of {quoted(self.names[index])}: {cause}.{use}"
                    return self.table.error(self.rows[index], column, cause, error.choices)
        return error

    def columns(self, named: Collection[str] = ()) -> dict[str, list[str]]:
        """Return the details, and whichever other columns are `named` by rules or conditions."""
        columns: dict[str, list[str]] = {}
        for column in self.details:
            heading = plain_heading(self.table.text(0, column))
            while heading in columns:
                heading += " (again)"
            columns[heading] = self.table.texts(self.rows, column)
        missing = set(map(plain, named)).difference(map(plain, columns))
        if plain(self.heading) in missing - {"order", "product"}:
            columns[plain_heading(self.heading)] = self.names
        if "product" in missing and self.product is not None:
            columns["product"] = self.products
        return columns

    def unused_numbers(self, named: Collection[str], marks: bool = False) -> list[str]:
        """Return the unknown headings of numbers that nothing names.

        With `marks`, columns of 0 and 1 count as numbers too.
        """
        table, used = self.table, set(map(plain, named))
        return [
            heading
            for at, heading in zip(self.details, table.texts(0, self.details), strict=True)
            if at != self.product
            and not meaning(heading)
            and plain(heading) not in used
            and table.holds_numbers(at, self.rows)
            and (marks or not holds_marks(table, at, self.rows))
        ]

    def error(self, index: int, cause: str, column: int | None = None) -> InputError:
        return self.table.error(self.rows[index], self.name if column is None else column, cause)
