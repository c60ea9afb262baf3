"""A line's tasks, from which the stations' times follow."""

from simline.scenario.tasks.task import NO_TASKS, ONE_PRODUCT, WHOLE_LINE, Cells, Task, TaskList

__all__ = ["NO_TASKS", "ONE_PRODUCT", "WHOLE_LINE", "Cells", "Task", "TaskList"]
