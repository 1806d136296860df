"""Pair copulas applied to the rows of a table of values: planned once for a vine, and run often."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Literal, NamedTuple

import numpy as np

from vinecheck.arrays import Floats, Ints, chunks
from vinecheck.families.base import Family, Fitted
from vinecheck.families.formula import FormulaFamily
from vinecheck.kernels.kernel import Calls
from vinecheck.model.observations import inside_unit_interval

# Edges times observations in one step of a sweep, so that its temporaries stay in the cache.
STEP_CELLS = 2**17
# Edges times observations in one step in NumPy: they stay in the cache, yet hide Python's overhead.
NUMPY_CELLS = 32_000
# NumPy takes a view with gaps row by row, which for shorter rows costs more than a copy.
LONG_ROW = 1000


@dataclass(frozen=True, eq=False)
class Group:
    """m edges of one kind, the (k, m) places of their parameters and the (m, 2) rows they read."""

    kernels: Family
    edges: Ints
    parameters: Ints
    reads: Ints

    def theta(self, parameters: Floats) -> Floats:
        """This group's values, shaped to broadcast over observations."""
        return parameters[self.parameters][..., None]

    def inputs(self, values: Floats, part: slice = slice(None)) -> tuple[Floats, Floats]:
        """Two arrays with a row for each of those edges. They may be views of `values`."""
        u, v = (values[x][part] if isinstance(x, slice) else values[x[part]] for x in self._rows)
        if values.shape[1] < LONG_ROW:
            return np.ascontiguousarray(u), np.ascontiguousarray(v)
        return u, v

    def in_parts(self, values: Floats) -> Iterator[tuple["Group", Floats, Floats]]:
        """Groups that are small enough for the cache, with their inputs."""
        for part in self.split(STEP_CELLS // values.shape[1]):
            yield part, *part.inputs(values)

    def fits(self, values: Floats) -> Iterator[tuple[Ints, Fitted]]:
        """Places of parameters, with their estimates."""
        for part, u, v in self.in_parts(values):
            yield part.parameters, self.kernels.fit_with_height(u, v)

    def split(self, size: int) -> list["Group"]:
        """Groups of at most `size` edges, and at least one."""
        if len(self.edges) <= max(size, 1):
            return [self]
        return [
            Group(self.kernels, self.edges[part], self.parameters[:, part], self.reads[part])
            for part in chunks(len(self.edges), size)
        ]

    @cached_property
    def _rows(self) -> list[slice | Ints]:
        return [_as_slice(rows) for rows in self.reads.T]


class Batch(NamedTuple):
    """The edges of one compiled family in all its rotations, which one search can fit."""

    family: FormulaFamily
    samples: Ints
    parameters: Ints

    def fits(self, values: Floats) -> Iterator[tuple[Ints, Fitted]]:
        yield self.parameters, self.family.fit_samples(values, values, self.samples)


def batches(groups: Iterable[Group]) -> list[Batch | Group]:
    """The groups of other families stay as they are."""
    others, found = list[Group](), dict[FormulaFamily, list[tuple[Ints, Ints]]]()
    for group in groups:
        if isinstance(group.kernels, FormulaFamily):
            family, samples = group.kernels.searched(group.reads)
            found.setdefault(family, []).append((samples, group.parameters))
        else:
            others.append(group)
    merged = (
        Batch(family, np.vstack([x for x, _ in parts]), np.hstack([x for _, x in parts]))
        for family, parts in found.items()
    )
    return [*others, *merged]


class Step(NamedTuple):
    """Column j of `writes` has the rows for the kernel's result j."""

    kernel: Literal["h", "both_h", "h_inverse"]
    group: Group
    writes: Ints


class Schedule:
    """The steps run in order. A stretch of compiled ones takes one call, and copies nothing."""

    def __init__(self, steps: Iterable[Step], *, on_copula_scale: bool) -> None:
        self._on_copula_scale = on_copula_scale
        self._parts: list[Step | Calls] = []
        coded = ((step, step.group.kernels.machine_code(step.kernel)) for step in steps)
        for is_compiled, stretch in groupby(coded, lambda pair: pair[1] is not None):
            if is_compiled:
                calls = [(code, x.group.parameters, x.group.reads, x.writes) for x, code in stretch]
                self._parts.append(Calls(calls))
            else:
                self._parts += [step for step, _ in stretch]

    def run(self, source: Floats, target: Floats, parameters: Floats) -> None:
        """The two tables may be one."""
        for part in self._parts:
            if isinstance(part, Calls):
                part(source, target, parameters)
            else:
                self._in_numpy(part, source, target, parameters)

    def _in_numpy(self, step: Step, source: Floats, target: Floats, parameters: Floats) -> None:
        group, kernel = step.group, getattr(step.group.kernels, step.kernel)
        theta = group.theta(parameters)
        for part in chunks(len(group.edges), NUMPY_CELLS // source.shape[1]):
            found = kernel(*group.inputs(source, part), theta[:, part])
            results = found if step.kernel == "both_h" else [found]
            for rows, values in zip(step.writes[part].T, results, strict=True):
                target[rows] = inside_unit_interval(values) if self._on_copula_scale else values


def _as_slice(rows: Ints) -> slice | Ints:
    """Evenly spaced rows can be read without a copy."""
    first, last = int(rows[0]), int(rows[-1])
    step = int(rows[1]) - first if len(rows) > 1 else 1
    is_even = step > 0 and rows.tolist() == list(range(first, last + 1, step))
    return slice(first, last + 1, step) if is_even else rows
