"""DataFrames as plain data."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pandas import DataFrame


def plain_records(table: "DataFrame") -> list[dict[str, Any]]:
    """Return a mapping for each row, with `None` for a missing value."""
    return table.astype(object).where(table.notna(), None).to_dict("records")
