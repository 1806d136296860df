"""How near each compiled kernel comes to the time of its exps and logs alone.

python benchmarks/kernel_limits.py
"""

from collections.abc import Callable, Sequence
from functools import partial
from time import thread_time

import numpy as np
from speed_jobs import BY_FAMILY

from vinecheck.families.formula import FormulaFamily
from vinecheck.families.registry import family_named
from vinecheck.kernels.graph import Node, column, in_order, record
from vinecheck.kernels.kernel import Kernel

SHAPE = 8, 2000
# Calls of exp or log in the loop that times them.
REPEATS = 12
KERNELS = {"log density": "log_density", "both h": "both_h", "J's terms": "gradients"}


def nanoseconds(call: Callable[[], object]) -> float:
    """The least for each observation."""
    times = []
    for _ in range(40):
        start = thread_time()
        call()
        times.append(thread_time() - start)
    return 1e9 * min(times) / float(np.prod(SHAPE))


def alone(function: str) -> float:
    """In a loop of many that do not wait for each other."""

    def formula() -> list[Node]:
        first, *rest = ((column(0) + k).apply(function) for k in range(REPEATS))
        return [sum(rest, first)]

    x = np.random.default_rng(0).random(SHAPE)
    return nanoseconds(partial(Kernel(formula, 0), x, x, np.empty(0), 0)) / REPEATS


def counts(results: Sequence[Node]) -> tuple[int, int]:
    """exp and expm1 of one argument share their work."""
    steps = [each for each in in_order(results) if each.varies]
    exps = {each.args for each in steps if each.op in ("exp", "expm1", "ndtr")}
    return len(exps), sum(each.op.startswith("log") for each in steps)


def cell(family: FormulaFamily, name: str, theta: Sequence[float], costs: Sequence[float]) -> str:
    (paths,) = record(lambda: family._results(name))
    exps, logs = min(counts(path.results) for path in paths)
    u, v = np.random.default_rng(0).random((2, *SHAPE))
    taken = nanoseconds(partial(family._evaluate, name, u, v, np.array(theta)))
    return f"{taken:.1f} / {exps * costs[0] + logs * costs[1]:.1f} ({exps}, {logs})"


def main() -> None:
    costs = alone("exp"), alone("log")
    print(f"An exp takes {costs[0]:.2f} ns, and a log {costs[1]:.2f} ns.\n")
    print(f"| family | {' | '.join(KERNELS)} |\n" + "|---" * (1 + len(KERNELS)) + "|")
    for name, (theta, _, _) in BY_FAMILY.items():
        family = family_named(name)
        assert isinstance(family, FormulaFamily)
        cells = [cell(family, x, np.ravel(theta(1)).tolist(), costs) for x in KERNELS.values()]
        print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
