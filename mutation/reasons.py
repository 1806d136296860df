"""Why each survivor is not wrong: the file reasons.json, keyed by `Mutant.key`."""

import json
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

from mutation.running import Fate, Result
from vinecheck.files.atomic import write_text

FILE = Path(__file__).with_name("reasons.json")


@dataclass(frozen=True)
class Reasons:
    computed: Mapping[str, str]
    """An `Excuse`, which counts only if the run establishes it again."""
    model_labelled: Mapping[str, str]
    """An argument from reading."""

    @classmethod
    def read(cls) -> "Reasons":
        stored = json.loads(FILE.read_text(encoding="utf-8"))
        return cls(stored["computed"], stored["model-labelled"])

    def write(self) -> None:
        stored = {"version": 1, "computed": self.computed, "model-labelled": self.model_labelled}
        write_text(FILE, json.dumps(stored, indent=1, sort_keys=True) + "\n")

    def covers(self, key: str, result: Result) -> bool:
        established = result.excuse is not None and self.computed.get(key) == result.excuse
        return established or key in self.model_labelled

    def updated(self, results: Mapping[str, Result], existing: Collection[str]) -> "Reasons":
        """With the excuses just established, and without the reasons that are no longer needed."""
        unread = {key for key, x in results.items() if x.fate is Fate.SURVIVED and not x.excuse}
        untried = set(existing) - set(results)
        return Reasons(
            {key: reason for key, reason in self.computed.items() if key in untried}
            | {key: result.excuse for key, result in results.items() if result.excuse},
            {key: text for key, text in self.model_labelled.items() if key in untried | unread},
        )
