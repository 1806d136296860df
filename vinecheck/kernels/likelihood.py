"""A log density compiled for fitting: what the data alone decide is computed once for a sample."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from vinecheck.arrays import Bools, Floats, Ints
from vinecheck.cores import in_threads
from vinecheck.kernels import machine
from vinecheck.kernels.graph import DATA, THETA, Node, Path, column, in_order, record
from vinecheck.kernels.instructions import DOUBLE, SINGLE
from vinecheck.kernels.jet import Jet, Truncation, truncation
from vinecheck.kernels.kernel import address, text_of
from vinecheck.kernels.loops import TRUTHS

THREAD_CELLS = 4000
# Python sees Ctrl-C only between calls.
CALL_CELLS = 500_000

Formula = Callable[[Truncation], Jet]
# From one sample's u and v, theta and the flags: the sums of the value, gradient and whole Hessian.
Rescue = Callable[[Floats, Floats, Floats, int], Floats]


class Search(NamedTuple):
    """Where to look: boxes of shape (b, 2, k), and a grid in each with the (b, k) `shapes`."""

    boxes: Floats
    points: Floats
    shapes: Ints
    logarithmic: Bools
    climbs: int
    """From how many of each grid's highest peaks; 0 if the points are starts, and not a grid."""
    broad_peaks: bool


class Likelihood:
    """`formula(kept)` is the log density, with the parameters as variables 0 to k - 1."""

    def __init__(
        self, formula: Formula, k: int, scanned: Formula | None = None, key: str | None = None
    ) -> None:
        """`scanned` stands in for it on the grid. `key` is as for a `Kernel`."""
        columns, self._codes = machine.built(key, 4, lambda: _texts(formula, k, scanned))
        self.k, self._kernels = k, [columns, *(code.address for code in self._codes)]

    def maximise(
        self, u: Floats, v: Floats, samples: Ints, search: Search, rescue: Rescue | None = None
    ) -> tuple[Floats, Floats]:
        """The (m, k) estimates, and the mean log-likelihoods.

        Each of the m `samples` is a row of u, a row of v, and flags.
        """
        u, v, m, n = _with_packed_rows(u), _with_packed_rows(v), len(samples), u.shape[1]
        found, errors = np.empty((m, self.k + 1)), list[BaseException]()
        fallback = rescue and machine.SIGNATURE(
            lambda *args: _rescue(rescue, self.k, errors, *args)
        )

        def run(low: int, high: int) -> None:
            kernels = (*self._kernels, machine.address_of(fallback) if fallback else 0)
            tables = n, address(u), u.strides[0], address(v), v.strides[0]
            _search()(low, high, samples, tables, kernels, *search, found)

        in_threads(run, m, THREAD_CELLS // n, most=CALL_CELLS // n + 1)
        if errors:
            raise errors[0]
        return found[:, :-1], found[:, -1]

    def heights(self, u: Floats, v: Floats, flags: int, points: Floats, windows: Ints) -> Floats:
        """The log-likelihood at (m, r, k) points, to about five digits.

        Each of the m `windows` gives the first of the observations to sum, and their end.
        """
        n, data, points = len(u), np.array([u, v], dtype=float), np.ascontiguousarray(points)
        stored, sums = np.empty((self._kernels[0], n)), np.empty(points.shape[:2])
        place, theta, out, count = address(stored), address(points), address(sums), len(points[0])
        self._codes[0].call(1, n, address(data), 8 * n, 0, theta, flags, place, 8 * n)
        for low, high in windows.clip(0, n).tolist():
            self._codes[1].call(count, high - low, place + 8 * low, 8 * n, 0, theta, flags, out, 0)
            theta, out = theta + 8 * count * self.k, out + 8 * count
        return sums


def _with_packed_rows(x: Floats) -> Floats:
    return x if x.dtype == float and x.strides[1] == 8 else np.ascontiguousarray(x, dtype=float)


@cache
def _search() -> Callable[..., None]:
    from vinecheck.kernels.search import maximise

    return maximise


def _texts(formula: Formula, k: int, scanned: Formula | None) -> tuple[int, list[str]]:
    """How many columns are stored, and the kernels that `search` lists."""

    def derivatives() -> list[Node]:
        jet = formula(truncation(range(k), range(k)))
        pairs = combinations_with_replacement(range(k), 2)
        return [jet.value, *map(jet.derivative, range(k)), *(jet.derivative(*x) for x in pairs)]

    *both, (inputs,) = record(
        lambda: [(scanned or formula)(truncation()).value],
        derivatives,
        lambda: [column(0), column(1)],
    )
    # A rescue needs u and v themselves.
    stored = [
        *dict.fromkeys([*(inputs.results if scanned else ()), *_data_alone(both[0] + both[1])])
    ]
    # Nobody has made a user's formula stable, so it gets no singles.
    rough = DOUBLE if scanned else SINGLE
    sums = [
        text_of(paths, k, sums=True, stored=stored, precision=precision)
        for paths, precision in zip((*both, both[1]), (rough, rough, DOUBLE), strict=True)
    ]
    return len(stored), [text_of([Path([], stored)], k), *sums]


def _data_alone(paths: Sequence[Path]) -> list[Node]:
    """The last nodes that need the data and not theta."""

    def is_last(each: Node) -> bool:
        return not each.depends & THETA and each.op not in TRUTHS

    needed = in_order((result for path in paths for result in path.results), is_last)
    return [each for each in needed if is_last(each) and each.depends & DATA]


def _rescue(rescue: Rescue, k: int, errors: list[BaseException], *args: int) -> None:
    """Stands in for the kernel of derivatives. An error cannot pass through the search."""
    _, n, data, gap, _, theta, flags, out, _ = args
    sums = machine.doubles_at(out, 1 + k + k * (k + 1) // 2)
    try:
        if not errors:
            u, v = machine.doubles_at(data, n), machine.doubles_at(data + gap, n)
            found = rescue(u, v, machine.doubles_at(theta, k), flags)
            sums[:] = np.r_[found[: 1 + k], found[1 + k :].reshape(k, k)[np.triu_indices(k)]]
    except BaseException as error:
        errors.append(error)
