"""Work that is listed row by row: task lists, and long tables."""
