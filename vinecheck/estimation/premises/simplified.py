"""Whether an edge's dependence is the same at all values of the variables that it conditions on.

Kurz and Spanhel (2022) compare an edge's correlation between groups of rows. Here each row's share
of Kendall's tau is regressed on polynomials in the conditioning variables, which needs no search
for the groups. Being a rank statistic's influence, that share already allows for the lower trees.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.special import chdtrc

from vinecheck.arrays import Floats
from vinecheck.estimation.estimates import Estimates
from vinecheck.estimation.labels import edge_label
from vinecheck.estimation.long_run import inflation
from vinecheck.estimation.margins import rank_points
from vinecheck.estimation.premises.edges import (
    EdgeSample,
    computed_from,
    picture,
    samples_of,
    shares_of_alarm,
)
from vinecheck.estimation.premises.polynomials import polynomials
from vinecheck.estimation.premises.record import Premise, signed, some_of, status_of
from vinecheck.kernels.concordance import concordance
from vinecheck.model import graph

FAILS_BELOW, DOUBT_BELOW = 0.002, 0.01
# The standard deviation of the conditional tau: as if it were 0.1 higher in one half of the rows.
MOST_VARIATION = 0.05
# With up to so many conditioning variables, their products are tried as well.
MOST_FOR_PRODUCTS = 6


@dataclass(frozen=True)
class Variation:
    """The likeliest way in which an edge's tau varies: with one variable, or a blend of several."""

    p_value: float
    spread: float
    variables: tuple[int, ...]
    is_product: bool


class SimplifiedTest:
    def __init__(self, fit: Estimates, cosines: int | None) -> None:
        self.fit, self.cosines = fit, cosines
        self.ranks = rank_points(fit._points.T, in_normal_scores=False)
        self.bases = np.array([_basis(column) for column in self.ranks])
        self.found: dict[int, Variation] = {}

    def add(self, sample: EdgeSample) -> None:
        given = [variable - 1 for variable in self.fit.vine.structure.edge(sample.index).given]
        if not given:
            return
        terms = 2 * (sample.concordance - sample.concordance.mean())
        n, variance = len(terms), max(float(terms.var()), 1e-300)
        found = []
        for variables, is_product, bases in self._candidates(given):
            means = bases @ terms / n
            # A trend is tested alone too, since it is the usual kind.
            squares = n * np.cumsum(means**2, axis=1) / variance
            chances = 2 * np.minimum(
                chdtrc(1, squares[:, 0]), chdtrc(means.shape[1], squares[:, -1])
            )
            best = int(chances.argmin())
            found.append((chances[best], len(bases), variables[best], is_product, bases[best]))
        _, _, chosen, is_product, basis = min(found, key=lambda each: each[0])
        # The best is judged again, by a variance that holds where the terms' spread varies too.
        products = basis * terms
        covariance = (np.atleast_2d(np.cov(products)) + variance * np.eye(len(basis))) / 2
        if self.cosines is not None:
            covariance *= max(inflation(products, self.cosines).mean(), 1)
        means = products.mean(axis=1)
        whole, trend = n * means @ np.linalg.solve(covariance, means), n * means[0] ** 2
        chance = 2 * min(chdtrc(len(means), whole), chdtrc(1, trend / covariance[0, 0]))
        spread = np.sqrt(max(means @ means - np.trace(covariance) / n, 0))
        tried = sum(each[1] for each in found)
        self.found[sample.index] = Variation(chance * tried, float(spread), chosen, is_product)

    def _candidates(self, given: list[int]) -> Iterator[tuple[list[tuple[int, ...]], bool, Floats]]:
        """Sets of variables, whether they enter as a product, and a basis for each set."""
        yield [(variable,) for variable in given], False, self.bases[given]
        if len(given) > 1:
            yield [tuple(given)], False, _basis(self._blend(tuple(given), False))[None]
        if 1 < len(given) <= MOST_FOR_PRODUCTS:
            pairs = list(combinations(given, 2))
            products = np.array([self._blend(pair, True) for pair in pairs]) - 0.5
            yield (
                [*pairs],
                True,
                (products / (products.std(axis=1, keepdims=True) + 1e-300))[:, None],
            )

    def _blend(self, variables: tuple[int, ...], is_product: bool) -> Floats:
        """The ranks of their product, or of their mean with each turned like the first."""
        scores = self.bases[list(variables), 0]
        blend = scores.prod(axis=0) if is_product else np.sign(scores @ scores[0]) @ scores
        return np.asarray(rank_points(blend[:, None], in_normal_scores=False)[0])

    def result(self, misfits: tuple[int, ...]) -> Premise:
        """`misfits` are edges whose families are wrong, which can make those above seem to vary."""
        fit = self.fit
        if not self.found:
            text = "No edge conditions on another variable."
            return Premise("simplified", "untested", "The vine has no second tree", text)
        p_values, spreads = np.ones(graph.n_edges(fit.vine.structure)), {}
        shares = shares_of_alarm(fit, 1)
        for index, found in self.found.items():
            spreads[index] = found.spread
            if found.spread > MOST_VARIATION:
                p_values[index] = found.p_value / shares[index]
        status = status_of(p_values.min(), FAILS_BELOW, DOUBT_BELOW)
        if status == "holds":
            text = "No edge's Kendall's tau surely varies much with the variables it conditions on."
            title = "The simplifying assumption holds"
            return Premise("simplified", status, title, text, figure=max(spreads.values()))
        flagged = np.flatnonzero(p_values < (FAILS_BELOW if status == "fails" else DOUBT_BELOW))
        edges = sorted(
            flagged[~computed_from(fit, flagged)[flagged]].tolist(), key=lambda e: -spreads[e]
        )
        caveat = " The evidence is weak, and may be chance." * (status != "fails")
        if own := [edge for edge in edges if not computed_from(fit, misfits)[edge]]:
            edges = own
        else:
            status, caveat = "in doubt", " The wrong family below it may be the only cause."
        labels = [edge_label(fit.vine, fit.names, edge) for edge in edges]
        groups = self._groups(samples_of(fit, edges[:1])[0])
        (low, low_tau, _), (high, high_tau, _) = groups
        sure, unsure = (
            f"The dependence {verb} with the conditioning variables, on {some_of('edge', labels)}"
            for verb in ("changes", "may change")
        )
        return Premise(
            "simplified",
            status,
            sure if status == "fails" else unsure,
            f"The model takes each edge's dependence to be constant (the simplifying assumption). "
            f"On '{labels[0]}', Kendall's tau is {signed(low_tau)} {low}, and {signed(high_tau)} "
            f"{high}. Its estimate is only an average of these.{caveat}",
            "Try a structure that conditions on other variables, or fit such groups of rows apart. "
            "The trees below that edge are not affected.",
            figure=spreads[edges[0]],
            harm=spreads[edges[0]] / MOST_VARIATION * 0.7,
            edges=tuple(edges),
            _title_in_doubt=unsure,
            pictures=tuple(
                picture(fit, edges[0], f"{labels[0]}\n{words}", points)
                for words, _, points in groups
            ),
        )

    def _groups(self, sample: EdgeSample) -> list[tuple[str, float, Floats]]:
        """The two halves or quarters of the rows whose taus differ most: words, tau and points."""
        found = self.found[sample.index]
        names = [self.fit.names[variable] for variable in found.variables]
        subject = f"'{names[0]}'"
        if len(names) > 1:
            subject = (
                f"the {'product' if found.is_product else 'mean'} of {some_of('column', names)}"
            )
        order = np.argsort(self._blend(found.variables, found.is_product))

        def extremes(places: Sequence[str]) -> list[tuple[str, float, Floats]]:
            groups = []
            for place, rows in zip(places, np.array_split(order, len(places)), strict=True):
                points = sample.points[:, rows]
                tau = float(concordance(*points.argsort().argsort()).mean())
                groups.append((f"where {subject} is {place}", tau, points))
            groups.sort(key=lambda group: group[1])
            return [groups[0], groups[-1]]

        halves = extremes(["below its median", "above its median"])
        quarters = extremes(
            [f"in its {k} quarter" for k in ("lowest", "second", "third", "highest")]
        )
        is_trend = halves[1][1] - halves[0][1] > (quarters[1][1] - quarters[0][1]) / 2
        return halves if is_trend else quarters


def _basis(u: Floats) -> Floats:
    """Polynomials of degree 1 to 3, made orthonormal on these rows. Ties may leave some zero."""
    values = polynomials(u)[0][:4]
    basis, triangle = np.linalg.qr(values.T)
    sizes = triangle.diagonal() / np.sqrt(len(u))
    return np.asarray((basis * np.sign(sizes) * (np.abs(sizes) > 1e-6)).T[1:] * np.sqrt(len(u)))
