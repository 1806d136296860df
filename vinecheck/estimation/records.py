"""A fit's summary as plain values, and its tables. What is not known is None, never NaN."""

from dataclasses import asdict, dataclass, fields
from typing import TYPE_CHECKING, Any, Literal

from vinecheck.estimation.tables import Table, as_html, as_text

if TYPE_CHECKING:
    import pandas as pd

Flag = Literal["bound", "kink", "singular", "conditional"]

SCHEMA = "vinecheck.fit/1"
TITLE = "Stepwise maximum-likelihood fit of a vine copula"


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
class MeasureRow:
    """A measure of the dependence between some variables."""

    measure: str
    variables: tuple[str, ...]
    estimate: float
    standard_error: float | None
    lower: float | None
    upper: float | None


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
    errors: str = "independent"
    measures: tuple[MeasureRow, ...] = ()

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
        return as_text(TITLE, _tables(self), [note.text for note in self.notes])

    def _repr_html_(self) -> str:
        return as_html(TITLE, _tables(self), [note.text for note in self.notes])


def _tables(summary: Summary) -> list[Table]:
    tables = [_facts(summary), _estimates(summary), _margins(summary), _measures(summary)]
    return [table for table in tables if table.rows]


def _facts(summary: Summary) -> Table:
    edges = f"{summary.n_edges} ({summary.n_independent} independent)"
    rows = [
        ["Observations", str(summary.n), "Margins", summary.margins],
        ["Variables", str(len(summary.names)), "Parameters", str(len(summary.parameters))],
        ["Trees", str(summary.n_trees), "Log-likelihood", f"{summary.loglik:.2f}"],
        ["Edges", edges, "AIC, BIC", f"{summary.aic:.2f}, {summary.bic:.2f}"],
    ]
    return Table("<<<<", [], rows)


def _estimates(summary: Summary) -> Table:
    tail = (1 - summary.level) / 2
    header = ["tree", "edge", "family", "", "estimate", "std err", f"[{tail:g}", f"{1 - tail:g}]"]
    rows, previous = [], None
    for row in summary.parameters:
        family = f"{row.family} {row.rotation}" if row.rotation else row.family
        edge = [str(row.tree), row.edge, family]
        tau = [_fixed(row.tau), _fixed(row.tau_standard_error)]
        if row.pair == previous:
            edge, tau = [""] * 3, [""] * 2
        numbers = map(_fixed, (row.estimate, row.standard_error, row.lower, row.upper))
        rows.append([*edge, row.parameter, *numbers, *tau, row.flag or ""])
        previous = row.pair
    return Table("><<<>>>>>><", [*header, "tau", "std err", ""], rows)


def _margins(summary: Summary) -> Table:
    rows = []
    for row in summary.margin_parameters:
        error = "fixed" if row.standard_error is None else f"{row.standard_error:.3g}"
        rows.append([row.variable, row.family, row.parameter, f"{row.estimate:.6g}", error])
    return Table("<<<>>", ["variable", "margin", "", "estimate", "std err"], rows)


def _measures(summary: Summary) -> Table:
    tail, rows = (1 - summary.level) / 2, []
    for row in summary.measures:
        is_all = len(row.variables) == len(summary.names) > 3
        values = row.estimate, row.standard_error, row.lower, row.upper
        numbers = ("-" if x is None else f"{x:.4g}" for x in values)
        rows.append([row.measure, "all" if is_all else ",".join(row.variables), *numbers])
    header = ["measure", "variables", "estimate", "std err", f"[{tail:g}", f"{1 - tail:g}]"]
    return Table("<<>>>>", header, rows)


def _fixed(value: float | None) -> str:
    if value is None:
        return "-"
    return f"{value:.4f}" if value == 0 or 5e-4 <= abs(value) < 1e5 else f"{value:.1e}"
