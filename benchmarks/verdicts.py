"""The trust report's verdicts against the true coverage. Prints the table of docs/trust.md.

python benchmarks/verdicts.py
"""

from math import sqrt

import numpy as np

from vinecheck import Structure, Vine, fit
from vinecheck.arrays import Floats
from vinecheck.files.expression import parse_expression
from vinecheck.trust.advice import advise
from vinecheck.trust.calibration import tally
from vinecheck.trust.replications import Experiment, run

MODELS = [
    ("D", "0.5^t", 50, 500),
    ("D", "1/(t+1)", 100, 500),
    ("C", "0.5/sqrt(t+1)", 100, 500),
    ("D", "0.5/sqrt(t+1)", 100, 500),
    ("D", "0.5/sqrt(t+1)", 60, 200),
    ("D", "0.4", 20, 150),
]


def limiting_errors(rho: Floats, n: int) -> Floats:
    return (1 - rho**2) / sqrt(n)


def row(shape: str, theta: str, dim: int, n: int) -> list[object]:
    structure = Structure.c_vine(dim) if shape == "C" else Structure.d_vine(dim)
    truth = Vine.homogeneous(structure, "gaussian", parse_expression(theta, "theta"))
    fitted = fit(truth.sample(n, 11), truth)
    experiment = Experiment(fitted.vine, n, "ranks", 0, limiting_errors(fitted.parameters, n))
    advice = advise(fitted, tally(fitted.vine, run(experiment, 100, lambda _: np.inf), False))
    fresh = np.array([fit(truth.sample(n, 100 + seed), truth).parameters for seed in range(50)])
    covered = np.abs(fresh - truth.parameters) < 1.96 * limiting_errors(fresh, n)
    trees = [edge.tree for edge in structure.edges]
    shares = [
        covered[:, np.isin(trees, chosen)]
        for chosen in (
            advice.trees("reliable"),
            advice.trees("biased", "built on bias", "intervals fail"),
        )
    ]
    percents = [f"{100 * share.mean():.1f} %" if share.size else "" for share in shares]
    return [shape, theta, dim, n, advice.reliable_up_to, *percents]


if __name__ == "__main__":
    for model in MODELS:
        print("|", " | ".join(map(str, row(*model))), "|", flush=True)
