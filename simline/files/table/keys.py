"""Names that other readers still import."""

from simline.files.table.name_column import counts_rows, unsorted

__all__ = ["counts_rows", "unsorted"]
