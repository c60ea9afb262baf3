"""Files that are dropped on the page: which of those that are there already they replace."""

from typing import NamedTuple

from simline.board.draft import FILE_ROLES, InputFile, Inputs
from simline.support.wording import some

_NOTHING = Inputs((), {})


class Placing(NamedTuple):
    """One answer to a question: the inputs that follow, and the files that still need a role."""

    label: str
    inputs: Inputs
    files: tuple[InputFile, ...] = ()


class Question(NamedTuple):
    text: str
    answers: list[Placing]


def joined(old: Inputs, dropped: tuple[InputFile, ...]) -> Inputs | Question:
    """Return the inputs with these files, or a question where that would take a guess.

    A file takes the place of one with its name, or with the role that its name tells.
    """
    roles = {file.name: file.role for file in old.files}
    named = [file._replace(role=roles.get(file.name, file.role)) for file in dropped]
    unknown = [file for file in named if not file.role]
    inputs = _with(old, *(file for file in named if file.role))
    day = next((file for file in named if file.role == "day" and file not in old.files), None)
    if unknown and not (old.files or day):
        return _with_or_ask(_with(inputs, unknown[0]._replace(role="day")), unknown[1:])

    stays = [file.name for file in inputs.files if file not in named]
    settings = [
        name.replace("_", " ") for name, value in old.arguments.items() if value is not None
    ]
    afresh = Placing(f"Use only {some((file.name for file in dropped), 3)}", _NOTHING, dropped)
    if unknown:
        question = _role_question(inputs, unknown)
        return question._replace(answers=[*question.answers, afresh] if stays else question.answers)
    may_hold_all = day and day.name.lower().endswith((".xlsx", ".xlsm"))
    if day and (overriding := [*(stays if may_hold_all else ()), *settings]):
        text = f"These were given before, and count above what {day.name} says: {some(overriding)}."
        return Question(text, [afresh, Placing("Keep them", inputs)])
    return inputs


def _with_or_ask(inputs: Inputs, unknown: list[InputFile]) -> Inputs | Question:
    return _role_question(inputs, unknown) if unknown else inputs


def _role_question(inputs: Inputs, unknown: list[InputFile]) -> Question:
    (file, *others), answers = unknown, []
    for role, label in FILE_ROLES.items():
        replaced = [each.name for each in inputs.files if each.role == role]
        label += f", in place of {replaced[0]}" if replaced else ""
        if role != "part":
            answers.append(Placing(label, _with(inputs, file._replace(role=role)), (*others,)))
    return Question(f"What does {file.name} hold?", answers)


def _with(inputs: Inputs, *files: InputFile) -> Inputs:
    names, roles = {file.name for file in files}, {file.role for file in files} - {"part"}
    staying = (each for each in inputs.files if each.name not in names and each.role not in roles)
    in_order = sorted([*staying, *files], key=lambda each: [*FILE_ROLES].index(each.role))
    return inputs._replace(files=tuple(in_order))
