"""The answer: what a result has to say. The summary, the report and the board only lay it out."""

from simline.answer.building import answer_of
from simline.answer.record import Answer, Comparison, Evidence, Group, Item

__all__ = ["Answer", "Comparison", "Evidence", "Group", "Item", "answer_of"]
