"""Whether each edge's family fits its data. A misfit counts if it is both certain and large."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, ndtr

from vinecheck.arrays import Bools, Floats
from vinecheck.estimation.estimates import Estimates
from vinecheck.estimation.labels import edge_label
from vinecheck.estimation.pairs import best_pairs, candidates
from vinecheck.estimation.premises.edges import (
    EdgeSample,
    computed_from,
    picture,
    samples_of,
    shares_of_alarm,
)
from vinecheck.estimation.premises.misfit import (
    RIVALS,
    Misfit,
    misfit,
    model_covariances,
    rival_logliks,
    rival_p,
)
from vinecheck.estimation.premises.record import Premise, per_cent, signed, some_of, status_of
from vinecheck.estimation.taus import edge_taus, tau_errors, tau_slopes
from vinecheck.model import graph, indexing
from vinecheck.model.pair_copula import PairCopula

FAILS_BELOW, DOUBT_BELOW = 0.008, 0.04
# In log-likelihood per row. A Gaussian pair loses about this to a Student pair with nu = 10.
MOST_LOSS = 0.004
# Between the model's tau and the sample's, in standard errors. Intervals then cover 89 %.
MOST_GAP = 0.7
# Of an edge that the model calls independent.
MOST_TAU = 0.05
# With fewer rows, a family that biases tau by a standard error often passes.
LEAST_ROWS = 300
RIVAL_TREES = 2
MOST_PICTURES = 3
MOST_RIVAL_ROWS = 5000
CORNERS = {
    (0, 0): "both in their lowest {}",
    (1, 1): "both in their highest {}",
    (0, 1): "the first in its lowest {} and the second in its highest",
    (1, 0): "the first in its highest {} and the second in its lowest",
}


class FamilyTest:
    """Takes the edges one by one, so that only one tree's values are held at a time."""

    def __init__(self, fit: Estimates, cosines: int | None) -> None:
        self.fit, self.cosines = fit, cosines
        self.taus, self.slopes = edge_taus(fit.vine), tau_slopes(fit.vine)
        self.found: dict[int, Misfit] = {}
        self.under_model: dict[object, Floats] = {}
        self.gains = np.zeros((len(self.taus), len(RIVALS)))

    def add(self, sample: EdgeSample) -> None:
        fit, index = self.fit, sample.index
        own = indexing.of_edge(fit.vine, index)
        free, tau = ~(fit.on_bound | fit.on_kink)[own], (self.taus[index], self.slopes[own])
        family = indexing.family_at(fit.vine, index)
        theta = fit.parameters[own]
        # The model's covariance changes slowly, so the like edges of a large vine share one.
        key = family, *np.round(25 * np.arcsinh(theta)), round(50 * tau[0]), *free
        if key not in self.under_model:
            self.under_model[key] = model_covariances(family, theta, free)
        model = self.under_model[key]
        self.found[index] = misfit(sample, family, theta, free, tau, model, self.cosines)
        # Against independence, or on dependent rows, a rival's gain has another law.
        if (
            len(free)
            and self.cosines is None
            and fit.vine.structure.edge(index).tree <= RIVAL_TREES
        ):
            self.gains[index] = rival_logliks(sample) - self.found[index].loglik

    def result(self) -> Premise:
        fit, figures = self.fit, self._figures()
        p_values = figures.chances / shares_of_alarm(fit, 0) / 0.7
        if p_values.min() >= FAILS_BELOW:
            # Families that are wrong alike show together before they do alone.
            p_values = np.minimum(p_values, self._together(figures) / 0.3)
        # A slight but certain misfit may hide a bias that is too small to be certain itself.
        suspect = (figures.shape < FAILS_BELOW) & figures.is_biased & (np.abs(figures.z) > 2.3)
        p_values[suspect] = np.minimum(
            p_values[suspect], figures.shape[suspect] * len(p_values) + FAILS_BELOW
        )
        status = status_of(p_values.min(), FAILS_BELOW, DOUBT_BELOW)
        if status == "holds":
            return self._no_misfit(figures)
        flagged = np.flatnonzero(p_values < (FAILS_BELOW if status == "fails" else DOUBT_BELOW))
        # An edge whose inputs come through a wrong one is not to blame.
        edges = flagged[~computed_from(fit, flagged)[flagged]]
        edges = edges[np.argsort(-figures.harms[edges], kind="stable")].tolist()
        labels = [edge_label(fit.vine, fit.names, edge) for edge in edges]
        drawn = samples_of(fit, edges[:MOST_PICTURES])
        sure, unsure = (
            f"The copula family {verb} not fit on {some_of('edge', labels)}"
            for verb in ("does", "may")
        )
        text = self._evidence(drawn[0], labels[0], figures)
        return Premise(
            "families",
            status,
            sure if status == "fails" else unsure,
            text + " The evidence is weak, and may be chance." * (status != "fails"),
            self._remedy(drawn[0], labels[0]),
            figure=float(figures.losses[edges].max()),
            harm=float(figures.harms[edges[0]]),
            edges=tuple(edges),
            _title_in_doubt=unsure,
            pictures=tuple(
                picture(fit, each.index, label, each.points)
                for each, label in zip(drawn, labels, strict=False)
            ),
        )

    def _figures(self) -> "Figures":
        found = [self.found[index] for index in range(len(self.found))]
        shape, losses, sample_taus, z, fallback = np.array(
            [(x.shape_p, x.loss, x.sample_tau, x.gap_z, x.sample_error) for x in found]
        ).T
        errors, gains = tau_errors(self.fit), self.gains.max(axis=1)
        gaps = np.abs(sample_taus - self.taus) / np.where(errors > 0, errors, fallback + 1e-9)
        has_tau = np.isin(np.arange(len(gaps)), indexing.edge_of(self.fit.vine))
        is_biased = np.where(has_tau, gaps > MOST_GAP, np.abs(sample_taus) > MOST_TAU)
        losses = np.maximum(losses, gains / self.fit.n)
        by_tau = np.where(is_biased, 2 * ndtr(-np.abs(z)), 1.0)
        by_loss = np.where(losses > MOST_LOSS, np.minimum(shape / 0.5, rival_p(gains) / 0.3), 1.0)
        harms = np.maximum(gaps, np.sqrt(losses / MOST_LOSS) * MOST_GAP)
        return Figures(shape, z, np.minimum(by_tau / 0.2, by_loss), losses, gaps, harms, is_biased)

    def _together(self, figures: "Figures") -> Floats:
        """The first tree's joint p-value, on the half of its edges that fit worst."""
        first = np.array(graph.edges_in(self.fit.vine.structure, 0))
        result, tests, count = np.ones(len(figures.z)), [1.0], len(first)
        # Edges that share a variable err together, so a sum spreads more than that of strangers.
        spread = 1.2
        if figures.losses[first].mean() > MOST_LOSS:
            logs = np.log(np.maximum(figures.shape[first], 1e-300))
            tests.append(chdtrc(2 * count / spread, -2 * logs.sum() / spread))
            tests.append(float(rival_p(self.gains[first].sum(axis=0).max() / spread)))
        if figures.gaps[first].mean() > MOST_GAP:
            outward = figures.z[first] @ np.sign(self.taus[first])
            tests.append(2 * ndtr(-abs(outward) / np.sqrt(spread * count)))
        result[first[figures.harms[first] >= np.median(figures.harms[first])]] = 3 * min(tests)
        return result

    def _no_misfit(self, figures: "Figures") -> Premise:
        fit, figure = self.fit, float(figures.losses.max())
        if fit.n < LEAST_ROWS:
            return Premise(
                "families",
                "in doubt",
                "There are too few rows to tell whether the families fit",
                f"No edge shows a misfit. But with fewer than {LEAST_ROWS} rows, a family can pass "
                "the tests and still bias Kendall's tau by a standard error.",
                "Refit with other plausible families, and see whether your conclusions change.",
                figure=figure,
                edges=tuple(range(len(figures.z))),
            )
        text = "No edge departs from its family, in shape, tails or Kendall's tau, beyond chance."
        if (figures.shape < FAILS_BELOW * shares_of_alarm(fit, 0)).any():
            text = (
                f"With {fit.n:,} rows some departure can be detected, but it is slight: no edge "
                f"surely loses {MOST_LOSS} in log-likelihood per row, or has a biased tau."
            )
        if fit.vine.structure.trunc < fit.vine.dim - 1:
            text += f" Independence above tree {fit.vine.structure.trunc} was not tested."
        return Premise("families", "holds", "The families fit", text, figure=figure)

    def _evidence(self, sample: EdgeSample, label: str, figures: "Figures") -> str:
        index, pair = sample.index, indexing.pair_at(self.fit.vine, sample.index)
        corner, seen, expected = _worst_corner(sample.points, pair)
        text = (
            f"On '{label}', {per_cent(seen)} of the rows have {corner}, where the fitted "
            f"{_named(pair)} pair expects {per_cent(expected)}. Kendall's tau is "
            f"{signed(self.found[index].sample_tau)} in the data and {signed(self.taus[index])} in "
            f"the model, {figures.gaps[index]:.1f} standard errors apart."
        )
        return f"{text} The intervals are for the nearest member of the family, not for the truth."

    def _remedy(self, sample: EdgeSample, label: str) -> str:
        u, v = sample.points[:, :: -(-self.fit.n // MOST_RIVAL_ROWS)]
        own, rival = (
            indexing.pair_at(self.fit.vine, sample.index),
            best_pairs(u[None], v[None], candidates())[0],
        )
        gain = float(
            np.log(rival.pdf(u, v) + 1e-300).mean() - np.log(own.pdf(u, v) + 1e-300).mean()
        )
        if _named(rival) == _named(own) or gain < self.found[sample.index].loss / 2:
            return (
                f"No built-in family fits '{label}' much better. Look at its picture for groups or "
                "outliers, and do not rely on the model's tail probabilities."
            )
        return (
            f"Change the family: on '{label}', a {_named(rival)} pair gains "
            f"{gain * self.fit.n:,.0f} in log-likelihood. Without a model or --family, "
            "`vinecheck fit` chooses one for every edge."
        )


@dataclass(frozen=True, eq=False)
class Figures:
    """By edge. `chances` are the large faults' p-values, and `gaps` are in standard errors."""

    shape: Floats
    z: Floats
    chances: Floats
    losses: Floats
    gaps: Floats
    harms: Floats
    is_biased: Bools


def _worst_corner(points: Sequence[Floats] | Floats, pair: PairCopula) -> tuple[str, float, float]:
    """Its description, its share of the rows, and its probability."""
    n, found = len(points[0]), []
    share = 0.05 if n >= 500 else 0.1
    for (i, j), words in CORNERS.items():
        a, b = (1 - share if high else share for high in (i, j))
        below = float(pair.cdf(a, b))
        expected = max([[below, a - below], [b - below, 1 - a - b + below]][i][j], 0.0)
        seen = float(np.mean(((points[0] > a) == i) & ((points[1] > b) == j)))
        found.append((words.format(per_cent(share)), seen, expected))
    return max(found, key=lambda each: abs(np.sqrt(each[1]) - np.sqrt(each[2])))


def _named(pair: PairCopula) -> str:
    return pair.family + f" (rotated by {pair.rotation})" * bool(pair.rotation)
