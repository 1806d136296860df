"""`vinecheck fit --estimate`: measures of dependence, each with its interval."""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from vinecheck.errors import InputError

if TYPE_CHECKING:
    from vinecheck.estimation.records import MeasureRow
    from vinecheck.estimation.stepwise import Fit

FORMS = "tail, rho, tail:A,B, rho:A,B, below:0.05, above:0.95 or below:0.05:A,B,C"


@dataclass(frozen=True)
class Request:
    """Without `variables`, it is for each edge of the first tree, or for all variables at once."""

    kind: str
    end: float | None
    variables: list[str] | None

    @classmethod
    def parse(cls, text: str) -> "Request":
        kind, _, rest = text.partition(":")
        kind, end = kind.strip().lower(), None
        try:
            if kind in ("below", "above"):
                number, _, rest = rest.partition(":")
                end = float(number)
            names = next(csv.reader([rest], skipinitialspace=True)) or None
        except (ValueError, csv.Error):
            kind = ""
        is_pair = kind in ("tail", "rho") and len(names or "ab") == 2
        if not (is_pair or (kind in ("below", "above") and 0 < (end or 0) < 1)):
            raise InputError(f"--estimate must be like {FORMS}; not {text!r}.")
        return cls(kind, end, names)

    def check(self, columns: Sequence[str]) -> None:
        """Before the fit, which may be long."""
        from vinecheck.estimation.measures import variable_of

        for each in self._chosen(columns):
            variable_of(columns, each)

    def rows(self, fit: "Fit") -> Iterator["MeasureRow"]:
        from vinecheck.estimation.measures import variables_of
        from vinecheck.estimation.records import MeasureRow

        if self.variables is not None:
            sets = [[fit.names[x] for x in variables_of(fit.names, self._chosen(fit.names))]]
        elif self.end is None:
            edges = fit.vine.structure.truncate(1).edges
            if not edges:
                raise InputError(f"The vine has no edge for --estimate {self.kind}. Drop that.")
            sets = [[fit.names[edge.first - 1], fit.names[edge.second - 1]] for edge in edges]
        else:
            sets = [list(fit.names)]
        for names in sets:
            if self.end is not None:
                below, above = (self.end, None) if self.kind == "below" else (None, self.end)
                probability = fit.joint_probability(names, below=below, above=above)
                found = {f"P(all {self.kind} {self.end:g})": probability}
            elif self.kind == "rho":
                found = {"Spearman's rho": fit.spearman_rho(*names)}
            else:
                lower, upper = fit.tail_dependence(*names)
                found = {"lower tail dependence": lower, "upper tail dependence": upper}
            for measure, each in found.items():
                ends = (
                    x if x == x else None for x in (each.standard_error, each.lower, each.upper)
                )
                yield MeasureRow(measure, tuple(names), each.estimate, *ends)

    def _chosen(self, columns: Sequence[str]) -> list[str | int]:
        return [
            x if x in columns or not x.isdecimal() else int(x[:18]) for x in self.variables or ()
        ]
