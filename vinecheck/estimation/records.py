"""A fit's summary as plain values. What is not known is None, never NaN."""

from dataclasses import asdict, dataclass, fields
from typing import TYPE_CHECKING, Any, Literal

from vinecheck.estimation.tables import as_html, as_text

if TYPE_CHECKING:
    import pandas as pd

Flag = Literal["bound", "kink", "singular", "conditional"]

SCHEMA = "vinecheck.fit/1"


@dataclass(frozen=True)
class ParameterRow:
    """One parameter. `tau` and its standard error belong to the whole edge."""

    tree: int
    edge: str
    pair: tuple[str, str]
    given: tuple[str, ...]
    family: str
    rotation: int
    parameter: str
    estimate: float
    standard_error: float | None
    lower: float | None
    upper: float | None
    tau: float
    tau_standard_error: float | None
    flag: Flag | None


@dataclass(frozen=True)
class MarginRow:
    """One parameter of a fitted margin. It has no standard error if it was held fixed."""

    variable: str
    family: str
    parameter: str
    estimate: float
    standard_error: float | None


@dataclass(frozen=True)
class Note:
    topic: str
    text: str


@dataclass(frozen=True, repr=False)
class Summary:
    """Model facts, then estimates, then notes. Print it, show it in Jupyter, or take `to_dict`."""

    n: int
    names: tuple[str, ...]
    n_trees: int
    n_edges: int
    n_independent: int
    margins: str
    selected: bool
    loglik: float
    aic: float
    bic: float
    level: float
    parameters: tuple[ParameterRow, ...]
    margin_parameters: tuple[MarginRow, ...]
    notes: tuple[Note, ...]

    def to_dict(self) -> dict[str, Any]:
        """Everything, ready for `json.dumps`."""
        return {"schema": SCHEMA, **asdict(self)}

    def _frame(self, labels: tuple[str, ...]) -> "pd.DataFrame":
        import pandas as pd

        columns = [field.name for field in fields(ParameterRow)]
        frame = pd.DataFrame(map(vars, self.parameters), pd.Index(labels, name="label"), columns)
        optional = ("standard_error", "lower", "upper", "tau_standard_error")
        return frame.astype(dict.fromkeys(optional, float))

    def __repr__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        return as_html(self)
