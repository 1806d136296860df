"""What a test of one premise found, and the wording that the tests share."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from vinecheck.arrays import Floats
from vinecheck.model.pair_copula import PairCopula

Name = Literal["independent", "continuous", "uniform", "families", "simplified"]
# "in doubt" withholds a verdict of reliable, and "untested" does not.
Status = Literal["fails", "in doubt", "holds", "untested"]

MOST_NAMED = 4
# In standard errors. This much bias takes a 95 % interval to 92 %.
MOST_BIAS = 0.5


@dataclass(frozen=True, eq=False)
class Picture:
    """Rows of one edge on the copula scale, to be drawn beside its fitted pair copula."""

    title: str
    axes: tuple[str, str]
    copula: PairCopula
    points: Floats = field(repr=False)  # (2, m)


@dataclass(frozen=True, eq=False)
class Premise:
    """`title`, `text` and `advice` are plain text: the finding, its size, and what to do."""

    name: Name
    status: Status
    title: str
    text: str = ""
    advice: str = ""
    figure: float | None = None
    """The size of the fault, in the premise's own unit."""
    harm: float = 0.0
    """Roughly, by how many standard errors an estimate is off. It ranks the findings."""
    columns: tuple[str, ...] = ()
    edges: tuple[int, ...] = ()
    """Those whose estimates it touches directly. All that are computed from them suffer too."""
    remedied: bool = False
    """Whether it fails, but the standard errors allow for that."""
    blocks_tests: bool = False
    """Whether the fault leaves the tests of the edges without meaning."""
    pictures: tuple[Picture, ...] = ()
    _title_in_doubt: str = field(default="", repr=False)

    @property
    def holds(self) -> bool | None:
        return {"holds": True, "fails": False}.get(self.status)

    @property
    def spoils(self) -> bool:
        return self.status == "fails" and not self.remedied

    def __str__(self) -> str:
        return " ".join(filter(None, [f"{self.title}.", self.text, self.advice]))


def status_of(p_value: float, fails_below: float, doubt_below: float) -> Status:
    return "fails" if p_value < fails_below else "in doubt" if p_value < doubt_below else "holds"


def some_of(noun: str, items: Sequence[str]) -> str:
    """As in "columns 'a' and 'b'", or "edges 'a,b', ... and 7 more"."""
    shown = [f"'{item}'" for item in items[:MOST_NAMED]]
    if len(items) > MOST_NAMED:
        shown.append(f"{len(items) - MOST_NAMED:,} more")
    return f"{noun}{'s' * (len(items) > 1)} {joined(shown)}"


def joined(items: Iterable[str]) -> str:
    *first, last = items
    return f"{', '.join(first)} and {last}" if first else last


def per_cent(share: float) -> str:
    return f"{100 * share:.0f} %" if share >= 0.095 else f"{100 * share:.2g} %"


def signed(value: float, digits: int = 2) -> str:
    return f"{round(value, digits) + 0.0:.{digits}f}"
