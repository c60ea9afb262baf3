"""The answer: what a result has to say. The summary, the report and the board only lay it out."""

from simline.answer.building import answer_of
from simline.answer.of_balance import answer_of_balance
from simline.answer.record import (
    Answer,
    Balanced,
    BalanceEvidence,
    Comparison,
    Evidence,
    Group,
    Item,
)

__all__ = [
    "Answer",
    "BalanceEvidence",
    "Balanced",
    "Comparison",
    "Evidence",
    "Group",
    "Item",
    "answer_of",
    "answer_of_balance",
]
