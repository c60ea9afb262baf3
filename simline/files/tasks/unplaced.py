"""A task list that has no column of stations, because its tasks have none yet."""

from simline.errors import InputError
from simline.files.grids.grid import Grid
from simline.files.options import Options
from simline.files.table.header import first_text
from simline.files.table.layout import may_lack_stations
from simline.files.table.shapes import column_words
from simline.files.tasks.labels import labels_of
from simline.files.vocabulary import constraint_in, meaning


def with_room_for_stations(table: Grid, book: Grid | None, options: Options) -> Grid:
    """Return the table with an empty column 'station' after its tasks, if none can name them."""
    words = words_for_labels(table, options)
    if "station" in words or not may_lack_stations(table, options):
        return table
    try:
        labels_of(table, words, False, book)
    except InputError:  # any other fault is found again
        task = words.index("task") if "task" in words else 0
        columns = [*range(task + 1), *range(task, table.width)]
        table = table.part(range(table.height), columns).headed({task + 1: "station"})
        table.codes[1:, task + 1] = 0
    return table


def words_for_labels(table: Grid, options: Options) -> list[str]:
    """Return what each heading means, with a word for the constraints that can be no stations.

    Outside balancing, a column such as `group` may name the stations if the first task has one.
    """
    words = column_words(table)
    if "station" in words or not may_lack_stations(table, options):
        return words
    named = [at for at, word in enumerate(words) if word in ("task", "time")]
    tasks = (row for row in table.body if table.codes[row, named].all())
    first = next((row for row in tasks if not meaning(first_text(table, row))), table.height)
    for column, heading in enumerate(table.headings):
        is_free = not options.to_balance and table.codes[1 : first + 1, column].any()
        if constraint_in(heading) and not is_free:
            words[column] = "link"
    return words
