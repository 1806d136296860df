"""The coverage of long-run intervals, and of those for measures of dependence.

python benchmarks/other_intervals.py [hac] [measures]

Prints the two tables at the end of docs/inference.md.
"""

import sys
from collections.abc import Callable
from functools import partial

import numpy as np
from data_kinds import CLAYTON, NORMAL, Kind, autoregressive, garch, path
from threadpoolctl import threadpool_limits

from vinecheck import Fit, Vine, fit
from vinecheck.estimation.contrasts import Contrast

SERIES = [
    Kind("independent rows", NORMAL.sample),
    Kind("AR(1) with 0.5", autoregressive(0.5)),
    Kind("AR(1) with 0.5, Clayton", autoregressive(0.5, 1, CLAYTON), CLAYTON, CLAYTON),
    Kind("AR(1) with 0.9", autoregressive(0.9)),
    Kind("GARCH(0.08, 0.90)", garch, truth=None),
    Kind("the same with Student(4) shocks", partial(garch, tail=4), truth=None),
]
VINES = {
    "Clayton": CLAYTON,
    "Student": path("student", (0.6, 4), (0.3, 8)),
    "BB1": path("bb1", (0.5, 1.5), (0.3, 1.2)),
}
MEASURES: dict[str, Callable[[Fit], Contrast]] = {
    "lower tail of 1, 2": lambda result: result.tail_dependence(1, 2)[0],
    "rho of 1, 2": lambda result: result.spearman_rho(1, 2),
    "rho of 1, 3": lambda result: result.spearman_rho(1, 3),
    "all below 0.01": lambda result: result.joint_probability(below=0.01),
    "all above 0.95": lambda result: result.joint_probability(above=0.95),
}


def hac(samples: int = 1000, n: int = 2000) -> None:
    print('| data | `"independent"` | `"hac"` | its width |\n' + "|---" * 4 + "|")
    for kind in SERIES:
        long = kind.draw(1_000_000, np.random.default_rng(0))
        truth = (kind.truth or fit(long, kind.model).vine).parameters
        ends = np.empty((2, samples, 3, 2))
        for number in range(samples):
            data = kind.draw(n, np.random.default_rng([3, number]))
            ends[0, number] = fit(data, kind.model).intervals()
            ends[1, number] = fit(data, kind.model, errors="hac").intervals()
        shares = 100 * ((ends[..., 0] <= truth) & (truth <= ends[..., 1])).mean(axis=1)
        plain, robust = np.diff(ends).mean(axis=(1, 2, 3))
        cells = [", ".join(f"{share:.1f}" for share in row) for row in shares]
        print(f"| {kind.name} | {' | '.join(cells)} | {robust / plain:.2f} |", flush=True)


def measures(samples: int = 300, n: int = 1000) -> None:
    print(f"| vine | {' | '.join(MEASURES)} |\n" + "|---" * (1 + len(MEASURES)) + "|")
    for name, vine in VINES.items():
        truths, covered = _true_measures(vine), np.zeros(len(MEASURES))
        for number in range(samples):
            result = fit(vine.sample(n, number), vine)
            found = [measure(result) for measure in MEASURES.values()]
            covered += [x.lower <= truth <= x.upper for x, truth in zip(found, truths, strict=True)]
        cells = (f"{100 * count / samples:.1f}" for count in covered)
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def _true_measures(vine: Vine) -> list[float]:
    """The last three by counting in a long sample, which shares nothing with their estimators."""
    pair, totals = vine.pair_copulas[0][0], np.zeros(3)
    for seed in range(20):
        u = vine.sample(500_000, 1000 + seed)
        corners = (u < 0.01).all(axis=1).mean(), (u > 0.95).all(axis=1).mean()
        totals += [np.asarray(np.corrcoef(u.T))[0, 2], *corners]
    return [pair.tail_dependence[0], pair.spearman_rho, *(totals / 20)]


if __name__ == "__main__":
    with threadpool_limits(1):
        for table in (hac, measures):
            if len(sys.argv) == 1 or table.__name__ in sys.argv:
                table()
