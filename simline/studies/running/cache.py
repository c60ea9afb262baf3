"""Saved results: a JSON file per finished step, named by a digest of the step's inputs."""

import json
from hashlib import sha256
from typing import Any

from simline import __version__
from simline.files import OutputFolder
from simline.studies.running.step import Result, Step

FORMAT = 1


class CacheEntry:
    """The file for one step's result. It is named before the step runs and changes anything."""

    def __init__(self, folder: OutputFolder, step: Step, inputs: dict[str, Any]) -> None:
        self._folder = folder
        self._result_keys = step.result_keys
        self._label = {"format": FORMAT, "step": step.kind, "inputs": inputs}
        digest = sha256(json.dumps(self._label, sort_keys=True).encode()).hexdigest()
        self._name = f"{step.kind}-{digest[:32]}.json"

    def read(self) -> Result | None:
        """Return the saved result; `None` if the file is missing, damaged or for other inputs."""
        try:
            saved = json.loads((self._folder.path / self._name).read_bytes())
            if all(saved[name] == value for name, value in self._label.items()):
                return saved["result"] | {key: saved["result"][key] for key in self._result_keys}
        except (OSError, ValueError, KeyError, TypeError):
            pass
        return None

    def write(self, result: Result) -> None:
        record = self._label | {"simline": __version__, "result": result}
        with self._folder.file(self._name) as draft:
            draft.write_text(json.dumps(record, allow_nan=False) + "\n", encoding="ascii")


def cache_entry(step: Step, folder: OutputFolder | None) -> CacheEntry | None:
    """Return the step's entry. One whose inputs are not known has none, so is never reused."""
    return CacheEntry(folder, step, inputs) if folder and (inputs := step.inputs()) else None
