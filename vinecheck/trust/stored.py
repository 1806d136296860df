"""Whether a model's stored parameters are the stepwise estimate on these data."""

from dataclasses import dataclass

import numpy as np

from vinecheck.estimation.labels import named_edges
from vinecheck.estimation.stepwise import Fit
from vinecheck.model import graph, sweeps
from vinecheck.model.vine import Vine

# A log-likelihood falls by z^2 / 2 at z standard errors from its peak. This is z = 0.1, which
# is far above the tolerance of an optimiser, and too little to change a conclusion.
NEGLIGIBLE_GAIN = 0.005
# And this is z = 2.
LARGE_GAIN = 2.0


@dataclass(frozen=True)
class StoredEdge:
    """`score` and `gain` take the edge's inputs from the stored lower trees, so that an edge is
    not blamed for those below it."""

    index: int
    tree: int
    edge: str
    family: str
    stored: tuple[float, ...]
    refitted: tuple[float, ...]
    score: float
    """The largest of its estimating equations, over that equation's standard error."""
    gain: float
    """What its log-likelihood gains when it alone is refitted."""
    shift: float
    """From stored to refitted, in standard errors: the largest. NaN if there is none."""


@dataclass(frozen=True)
class StoredCheck:
    """`off` has the edges that are not at their maximum, worst first."""

    loglik: float
    refitted_loglik: float
    edges: int
    largest_shift: float
    off: tuple[StoredEdge, ...]

    @property
    def far_off(self) -> int:
        return sum(not edge.gain <= LARGE_GAIN for edge in self.off)


def check_stored(stored: Vine, fit: Fit) -> StoredCheck:
    """`fit` is that of `stored` to the data."""
    n_edges, values = graph.n_edges(stored.structure), stored.parameters
    gains, scores, loglik = np.zeros(n_edges), np.zeros(len(values)), 0.0
    # Parameters that are far from the data can give densities that underflow.
    with np.errstate(all="ignore"):
        for group, u, v in sweeps.ascend(stored, fit._points):
            kernels, theta = group.kernels, group.theta(values)
            here = kernels.log_density(u, v, theta).sum(axis=-1)
            best = kernels.log_density(u, v, kernels.fit(u, v)[..., None]).sum(axis=-1)
            gains[group.edges], loglik = best - here, loglik + float(here.sum())
            phi = kernels.score(u, v, theta)
            scores[group.parameters] = np.abs(phi.mean(axis=-1)) / phi.std(axis=-1) * fit.n**0.5
        shifts = np.abs(fit.parameters - values) / fit.standard_errors
    edges = [
        StoredEdge(
            index=named.index,
            tree=named.edge.tree,
            edge=named.label,
            family=named.copula.family,
            stored=named.copula.parameters,
            refitted=tuple(fit.parameters[named.places].tolist()),
            score=float(np.fmax.reduce(scores[named.places])),
            gain=float(gains[named.index]),
            shift=float(np.fmax.reduce(shifts[named.places])),
        )
        for named in named_edges(stored, fit.names)
    ]
    off = [edge for edge in edges if not edge.gain <= NEGLIGIBLE_GAIN]
    off.sort(key=lambda edge: -np.nan_to_num(edge.gain, nan=np.inf))
    largest = float(np.fmax.reduce(shifts, initial=np.nan))
    return StoredCheck(loglik, fit.loglik, len(edges), largest, tuple(off))
