"""How often 95 % intervals cover the true parameters. Prints the table of docs/inference.md.

    python benchmarks/interval_coverage.py [MODEL ...] [--replications R] [--n N]

Replication r of a model has its own seed, so models can be run one at a time. Figures for each
parameter go to standard error.

(Named coverage.py, this file would shadow the package of that name, and Numba would not import.)
"""

import argparse
import sys
from time import process_time

import numpy as np
from scipy import stats

from vinecheck import Fit, PairCopula, Structure, Vine, fit
from vinecheck.arrays import Bools, Floats
from vinecheck.estimation.margins import pseudo_observations

STRUCTURE = Structure.random(5, seed=1)
TAU_BY_TREE = (0.5, 0.3, 0.2, 0.1)
# Each edge's family and rotation, in the order of the structure's edges.
MODELS = {
    "gaussian": [("gaussian", 0)] * 10,
    "clayton": [("clayton", 0)] * 10,
    "mixed": [
        *[("student", 0), ("gumbel", 0), ("clayton", 90), ("gaussian", 0)],
        *[("gumbel", 180), ("gaussian", 0), ("clayton", 0)],
        *[("clayton", 180), ("gumbel", 270)],
        ("gaussian", 0),
    ],
}
FIRST_MARGINS = (stats.norm(1, 2), stats.expon(), stats.gamma(3), stats.lognorm(0.5))
MARGINS = {
    "gaussian": (*FIRST_MARGINS, stats.norm()),
    "clayton": (*FIRST_MARGINS, stats.logistic()),
    "mixed": (*FIRST_MARGINS, stats.t(5)),
}
# Under three CPU minutes each.
REPLICATIONS = {"gaussian": 1000, "clayton": 400, "mixed": 300}
# pyvinecopulib's sandwich is slow, and far enough from 95 % to need fewer replications.
UNCORRECTED_EVERY = 5
COLUMNS = ("known", "parametric", "ranks", "ranks, uncorrected")
Z = stats.norm.ppf(0.975)


def pair_copula(family: str, rotation: int, tau: float) -> PairCopula:
    rho = np.sin(np.pi * tau / 2)
    values = {
        "gaussian": rho,
        "student": (rho, 4.0),
        "clayton": 2 * tau / (1 - tau),
        "gumbel": 1 / (1 - tau),
    }
    return PairCopula(family, values[family], rotation=rotation)


def true_vine(model: str) -> Vine:
    trees: list[list[PairCopula]] = [[] for _ in TAU_BY_TREE]
    for edge, kind in zip(STRUCTURE.edges, MODELS[model], strict=True):
        trees[edge.tree - 1].append(pair_copula(*kind, TAU_BY_TREE[edge.tree - 1]))
    return Vine(STRUCTURE, trees)


def uncorrected_errors(result: Fit, ranks: Floats) -> Floats:
    """pyvinecopulib's sandwich at our estimate. It takes the ranks for known margins."""
    model, u = result.vine.to_pyvinecopulib(), np.asfortranarray(ranks)
    inverse = np.linalg.inv(model.hessian(u).T)
    variances: Floats = np.diag(inverse @ model.scores_cov(u) @ inverse.T) / len(u)
    return np.sqrt(variances)


def replicate(model: str, n: int, number: int) -> dict[str, tuple[Floats, Floats]]:
    """For each column, the estimates' errors and their standard errors."""
    vine, margins = true_vine(model), MARGINS[model]
    u = vine.sample(n, np.random.default_rng([list(MODELS).index(model), number]))
    x = np.column_stack([margin.ppf(column) for margin, column in zip(margins, u.T, strict=True)])
    fits = [fit(u, vine, "known"), fit(x, vine, [margin.dist for margin in margins]), fit(x, vine)]
    found = [(result.parameters - vine.parameters, result.standard_errors) for result in fits]
    if number % UNCORRECTED_EVERY == 0:
        found.append((found[-1][0], uncorrected_errors(fits[-1], pseudo_observations(x))))
    return dict(zip(COLUMNS, found, strict=False))


def details(errors: Floats, standard_errors: Floats) -> str:
    """What explains a shortfall: bias, or standard errors below the estimates' spread."""
    spread = errors.std(axis=0, ddof=1)
    figures = {
        "coverage": np.mean(np.abs(errors) <= Z * standard_errors, axis=0),
        "bias / spread": errors.mean(axis=0) / spread,
        "std err / spread": np.nanmean(standard_errors, axis=0) / spread,
    }
    lines = (f"  {name:17}" + "".join(f"{x:7.3f}" for x in row) for name, row in figures.items())
    return "\n".join([f"{np.isnan(standard_errors).sum()} without a standard error", *lines])


def cell(covered: Bools) -> str:
    """The mean with its Monte Carlo error, and the range over parameters, in per cent."""
    # One replication's intervals are dependent, so replications are the units.
    shares, by_parameter = 100 * covered.mean(axis=1), 100 * covered.mean(axis=0)
    return (
        f"{shares.mean():.1f} ± {stats.sem(shares):.1f} "
        f"({by_parameter.min():.1f}–{by_parameter.max():.1f})"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("models", nargs="*", metavar="MODEL", help=", ".join(MODELS))
    parser.add_argument("--replications", type=int, help=f"by default {REPLICATIONS}")
    parser.add_argument("--n", type=int, default=2000)
    options = parser.parse_args()
    if set(options.models) - set(MODELS) or (options.replications or 10) < 10 or options.n < 100:
        parser.error(
            f"Name models from {', '.join(MODELS)}; use 10 replications and n = 100 or more."
        )

    print(f"| vine | replications | {' | '.join(COLUMNS)} |\n" + "|---" * 6 + "|")
    for model in options.models or MODELS:
        started, cells = process_time(), []
        numbers = range(options.replications or REPLICATIONS[model])
        runs = [replicate(model, options.n, number) for number in numbers]
        for column in COLUMNS:
            errors, standard_errors = np.stack([run[column] for run in runs if column in run], 1)
            # An estimate without a standard error counts as a miss.
            cells.append(cell(np.abs(errors) <= Z * standard_errors))
            print(f"{model}, {column}: {details(errors, standard_errors)}", file=sys.stderr)
        print(f"{model}: {process_time() - started:.0f} CPU seconds", file=sys.stderr)
        print(f"| {model} | {len(runs)} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
