"""A simplified vine copula."""

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from vinecheck.arrays import Floats, Ints, Seed, frozen, generator, real_array
from vinecheck.errors import InputError, whole_number
from vinecheck.families.base import Family
from vinecheck.families.registry import family_named
from vinecheck.kernels.scales import from_scores
from vinecheck.model import conversion
from vinecheck.model.derivatives import mean_jacobian, row_norms
from vinecheck.model.gaussian_moments import GaussianMoments
from vinecheck.model.layout import Kind, Layout
from vinecheck.model.observations import checked_names, column_order, inside_unit_interval
from vinecheck.model.pair_copula import PairCopula, checked_parameters
from vinecheck.model.plan import Plan
from vinecheck.model.sampling import gaussian_points, inverse_rosenblatt, rosenblatt
from vinecheck.model.second_order import PointDerivatives as PointDerivatives
from vinecheck.model.second_order import point_derivatives
from vinecheck.model.structure import Structure

if TYPE_CHECKING:
    import pyvinecopulib

ByTree = Callable[[int], ArrayLike] | ArrayLike


class Vine:
    """A structure with a pair copula on each edge. Immutable.

    `pair_copulas[t][e]` belongs to column e of the structure's row t, as in pyvinecopulib.
    Data `u` are an (n, dim) array on the copula scale. The columns of a data frame are matched
    to `names` if they have just those names, and by position otherwise.
    """

    _names: tuple[str, ...] | None = None

    def __init__(self, structure: Structure, pair_copulas: Sequence[Sequence[PairCopula]]) -> None:
        needed = np.diff(_plan_of(structure).tree_starts).tolist()
        if not _holds_only(pair_copulas, Collection) or not all(
            _holds_only(tree, PairCopula) for tree in pair_copulas
        ):
            raise InputError(
                "pair_copulas must hold a list of PairCopula for each tree, "
                'as in [[PairCopula("gaussian", 0.5)]].'
            )
        given = [len(tree) for tree in pair_copulas]
        if given != needed:
            raise InputError(
                f"The structure's trees have {needed} edges, but got {given} pair copulas."
            )
        copulas = [copula for tree in pair_copulas for copula in tree]
        kinds: dict[Kind, int] = {}
        codes = [kinds.setdefault(Kind(c._family, c.rotation), len(kinds)) for c in copulas]
        self._layout = Layout(structure, list(kinds), np.array(codes, dtype=np.int64))
        self._parameters = frozen(np.array([x for c in copulas for x in c.parameters], dtype=float))

    @classmethod
    def homogeneous(cls, structure: Structure, family: str | Family, theta: ByTree = ()) -> "Vine":
        """One family throughout. `theta` is its value, or a function of the tree t = 1, 2, ..."""
        base, plan = family_named(family), _plan_of(structure)
        by_tree = parameters_by_tree(base, theta, plan.n_trees)
        layout = Layout(structure, [Kind(base, 0)], np.zeros(plan.n_edges, dtype=np.int64))
        return cls._of(layout, by_tree[plan.tree_of].ravel())

    @classmethod
    def from_pyvinecopulib(cls, model: "pyvinecopulib.Vinecop") -> "Vine":
        return cls(*conversion.from_pyvinecopulib(model))

    def to_pyvinecopulib(self) -> "pyvinecopulib.Vinecop":
        return conversion.to_pyvinecopulib(self.structure, self.pair_copulas)

    @classmethod
    def _of(
        cls, layout: Layout, parameters: Floats, names: tuple[str, ...] | None = None
    ) -> "Vine":
        vine = cls.__new__(cls)
        vine._layout, vine._parameters, vine._names = layout, frozen(parameters), names
        return vine

    @property
    def structure(self) -> Structure:
        return self._layout.structure

    @property
    def dim(self) -> int:
        return self.structure.dim

    @property
    def names(self) -> tuple[str, ...] | None:
        """Of the variables 1, ..., dim, if they have any. Names play no part in equality."""
        return self._names

    @property
    def parameters(self) -> Floats:
        """Flat and read-only: by tree, then by edge, then by parameter."""
        return self._parameters

    @cached_property
    def pair_copulas(self) -> tuple[tuple[PairCopula, ...], ...]:
        plan = self._layout.plan
        copulas = tuple(self._pair_copula(edge, self.parameters) for edge in range(plan.n_edges))
        return tuple(copulas[plan.edges_in(tree)] for tree in range(plan.n_trees))

    def with_parameters(self, parameters: ArrayLike) -> "Vine":
        """The same structure and families, with other values."""
        values = real_array(parameters, "The parameters must be a flat array of numbers.").copy()
        if values.shape != self.parameters.shape:
            raise InputError(
                f"The vine needs a flat array of {len(self.parameters)} parameters, "
                f"not one of shape {values.shape}."
            )
        lower, upper = self._layout.limits
        for edge in self._layout.edge_of[~((lower <= values) & (values <= upper))]:
            self._pair_copula(int(edge), values)
        return self._of(self._layout, values, self.names)

    def with_names(self, names: Iterable[str] | None) -> "Vine":
        """The same vine, with a name for each variable, or with none."""
        checked = None if names is None else checked_names(names, self.dim)
        return self._of(self._layout, self._parameters, checked)

    def sample(self, n: int, seed: Seed = None) -> Floats:
        """Draw an (n, dim) array on the copula scale."""
        points = self._sample_points(whole_number("n", n, least=1), generator(seed))
        return self._on_copula_scale(points)

    def rosenblatt(self, u: ArrayLike) -> Floats:
        """The (n, dim) array that is independent and uniform if `u` comes from this vine.

        Each variable is conditioned on those to its right on the antidiagonal of the matrix.
        """
        points = self._on_working_scale(u)
        return self._on_copula_scale(rosenblatt(self._layout, self.parameters, points))

    def inverse_rosenblatt(self, w: ArrayLike) -> Floats:
        """The `u` whose `rosenblatt` is `w`: independent uniforms become a sample."""
        noise = self._on_working_scale(w)
        return self._on_copula_scale(inverse_rosenblatt(self._layout, self.parameters, noise))

    def log_density(self, u: ArrayLike) -> Floats:
        """The log density of each observation."""
        return self._layout.log_density(self._on_working_scale(u), self.parameters)

    def loglik(self, u: ArrayLike) -> float:
        return float(self.log_density(u).sum())

    def scores(self, u: ArrayLike) -> Floats:
        """The stepwise estimating function phi: shape (n, p)."""
        return self._layout.scores(self._on_working_scale(u), self.parameters).T

    def score_derivatives(self, u: ArrayLike) -> Floats:
        """Entry (i, j, k) is d phi_j / d theta_k at observation i: shape (n, p, p)."""
        points = self._on_working_scale(u).T[:, :, None]
        return np.array([mean_jacobian(self._layout, x, self.parameters).toarray() for x in points])

    def jacobian(self, u: ArrayLike, *, weights: ArrayLike | None = None) -> Floats:
        """The paper's J: entry (j, k) is the mean of d phi_j / d theta_k.

        `weights`, one for each observation, take the place of 1 / n, as in a quadrature rule.
        """
        points = self._on_working_scale(u)
        if weights is not None:
            weights = _one_each(weights, points.shape[1], "weights", "observation")
        return mean_jacobian(self._layout, points, self.parameters, weights).toarray()

    def derivative_norms(
        self, u: ArrayLike, *, equations: ArrayLike | None = None, alpha: ArrayLike | None = None
    ) -> Floats:
        """The sum over k of alpha_k / alpha_j |d phi_j / d theta_k|: shape (n, len(equations)).

        `equations` are the indices j, all by default. No (n, p, p) array is formed.
        """
        p = len(self.parameters)
        scales = np.ones(p) if alpha is None else _one_each(alpha, p, "alpha", "parameter")
        if (scales <= 0).any():
            raise InputError(f"alpha must be positive, but holds {scales.min():g}.")
        rows = np.arange(p) if equations is None else _indices(equations, p)
        return row_norms(self._layout, self._on_working_scale(u), self.parameters, rows, scales).T

    def derivatives_at(self, point: ArrayLike) -> PointDerivatives:
        """The gradient and Hessian in the parameters of each h-function and score. O(p^3)."""
        points = self._on_working_scale(point)
        if points.shape[1] != 1:
            raise InputError(f"Give one point of {self.dim} numbers, not {points.shape[1]} rows.")
        return point_derivatives(self._layout, points, self.parameters)

    def expected_scores(self, at: ArrayLike | None = None) -> Floats:
        """E[phi(U; at)] for U from this Gaussian vine, exactly. `at` defaults to the truth."""
        return self._moments.scores(self._at(at))

    def expected_jacobian(self, at: ArrayLike | None = None) -> Floats:
        """J(at) for U from this Gaussian vine, exactly. `at` defaults to the truth."""
        return self._moments.jacobian(self._at(at))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Vine) and self._identity == other._identity

    def __reduce__(self) -> tuple[object, ...]:
        return self._of, (self._layout, self._parameters, self._names)

    def __hash__(self) -> int:
        return hash(self._identity)

    def __repr__(self) -> str:
        if self.dim > 12:
            return f"<Vine on {self.dim} variables with {len(self.parameters)} parameters>"
        return f"Vine({self.structure!r}, {[list(tree) for tree in self.pair_copulas]})"

    @property
    def _identity(self) -> tuple[Structure, bytes, object]:
        return self.structure, self._layout.plan.conditioned.tobytes(), self.pair_copulas

    @property
    def _moments(self) -> GaussianMoments:
        """Made afresh, because its workspace is large and cannot be shared between threads."""
        if not self._layout.is_gaussian:
            raise InputError(
                "Exact expectations need a vine of Gaussian and independent pairs. "
                "For this one, average `scores` or `jacobian` over a large `sample`."
            )
        return GaussianMoments(self._layout, self._factor)

    @cached_property
    def _factor(self) -> Floats:
        """The matrix that carries independent normal scores to those of a Gaussian vine."""
        return frozen(inverse_rosenblatt(self._layout, self.parameters, np.eye(self.dim)))

    def _at(self, parameters: ArrayLike | None) -> Floats:
        return (self if parameters is None else self.with_parameters(parameters)).parameters

    def _on_working_scale(self, u: ArrayLike) -> Floats:
        points = self._layout.points(u)
        order = column_order(getattr(u, "columns", ()), self.names)
        return points if order is None else points[order]

    def _on_copula_scale(self, points: Floats) -> Floats:
        """`points` are overwritten."""
        return (from_scores if self._layout.is_gaussian else inside_unit_interval)(points).T

    def _sample_points(self, n: int, rng: np.random.Generator) -> Floats:
        """A sample on the working scale. Its first rows do not depend on n."""
        if self._layout.matrices_pay:
            return gaussian_points(self._factor, n, rng)
        draw = rng.standard_normal if self._layout.is_gaussian else rng.random
        noise = self._layout.tidy(np.ascontiguousarray(draw((n, self.dim)).T))
        return inverse_rosenblatt(self._layout, self.parameters, noise)

    def _pair_copula(self, edge: int, parameters: Floats) -> PairCopula:
        family, rotation = self._layout.kinds[self._layout.codes[edge]]
        try:
            return PairCopula(
                family, parameters[self._layout.parameters_of(edge)], rotation=rotation
            )
        except InputError as error:
            raise InputError(f"Edge {self.structure.edge(edge)}: {error}") from None


def parameters_by_tree(family: Family, theta: ByTree, n_trees: int) -> Floats:
    """The checked values of `theta` in each tree: shape (n_trees, k)."""
    values = np.empty((n_trees, len(family.parameters)))
    for tree in range(1, n_trees + 1):
        value = theta(tree) if callable(theta) else theta
        try:
            values[tree - 1] = checked_parameters(family, value)
        except InputError as error:
            raise InputError(f"In tree {tree}: {error}") from None
    return values


def _plan_of(structure: Structure) -> Plan:
    if not isinstance(structure, Structure):
        raise InputError(
            f"A vine needs a Structure, not a {type(structure).__name__}. "
            "Make one with Structure.d_vine, .c_vine, .random or .from_matrix."
        )
    return structure._plan


def _one_each(values: ArrayLike, count: int, name: str, item: str) -> Floats:
    refusal = f"{name} must be a flat array of {count} finite numbers, one for each {item}."
    array = real_array(values, refusal)
    if array.shape != (count,) or not np.isfinite(array).all():
        raise InputError(refusal)
    return np.array(array)


def _indices(equations: ArrayLike, p: int) -> Ints:
    refusal = f"equations must be a list of indices from 0 to {p - 1}, not {equations!r}."
    rows = real_array(equations, refusal)
    if rows.ndim != 1 or np.asarray(equations).dtype == bool or not np.isin(rows, range(p)).all():
        raise InputError(refusal)
    return rows.astype(np.int64)


def _holds_only(items: object, kind: type) -> bool:
    return isinstance(items, Collection) and all(isinstance(item, kind) for item in items)
