"""The verdict on each kind of data against the truth. Prints the table of docs/trust.md.

python benchmarks/verdicts.py [WORD ...] [--samples S] [--replications R]
"""

import argparse

import numpy as np
from data_kinds import KINDS, Kind
from threadpoolctl import threadpool_limits

from vinecheck import fit
from vinecheck.estimation.contrasts import critical_value
from vinecheck.estimation.taus import edge_taus, tau_errors
from vinecheck.model import graph
from vinecheck.trust.advice import advise
from vinecheck.trust.calibration import calibrate


def row(kind: Kind, samples: int, replications: int) -> list[str]:
    truth, covered, reliable, named = kind.true_taus(), [], 0, 0
    for number in range(samples):
        data = kind.draw(kind.n, np.random.default_rng([2, number]))
        result = fit(data, kind.model, kind.margins, errors=kind.errors)
        reach = critical_value(0.95, result.degrees_of_freedom) * tau_errors(result)
        covered.append(np.abs(edge_taus(result.vine) - truth) <= reach)
        named += any(each.name == kind.fails and each.holds is False for each in result.premises)
        # No calibration can make up for a premise, so it runs only where they all pass.
        if not any(each.spoils or each.status == "in doubt" for each in result.premises):
            found = calibrate(result, seed=number, replications=replications)
            reliable += advise(result, found).verdict == "reliable"
    structure, shares = kind.model.structure, np.mean(covered, axis=0)
    lowest = min(shares[graph.edges_in(structure, t)].mean() for t in range(structure.trunc))
    blamed = f"`{kind.fails}`, {100 * named / samples:.0f}" if kind.fails else ""
    return [
        kind.name,
        str(samples),
        f"{100 * lowest:.0f}",
        f"{100 * reliable / samples:.0f}",
        blamed,
    ]


def affordable(kind: Kind) -> int:
    """A sample costs little unless it passes the premises, and is calibrated."""
    is_large = kind.n * len(kind.model.parameters) > 20_000
    return 200 if kind.fails else 20 if is_large else 80


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("words", nargs="*", help="only kinds whose names hold one of these")
    parser.add_argument("--samples", type=int, help="by default by the kind's cost")
    parser.add_argument("--replications", type=int, default=150)
    options = parser.parse_args()
    print(
        "| data | samples | true coverage | `reliable` | premise that fails, and found |\n"
        + "|---" * 5
        + "|"
    )
    with threadpool_limits(1):
        for kind in KINDS:
            if not options.words or any(word in kind.name for word in options.words):
                cells = row(kind, options.samples or affordable(kind), options.replications)
                print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
