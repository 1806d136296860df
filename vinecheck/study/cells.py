"""A study is a seed and a set of cells; a cell is one model at one sample size."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from vinecheck.errors import InputError
from vinecheck.families.base import Family
from vinecheck.families.registry import family_named
from vinecheck.files.expression import parse_expressions
from vinecheck.model.structure import count_edges, count_trees, described_structure
from vinecheck.model.vine import Vine, parameters_by_tree

PAPER_NU = 4.0


class Cell(NamedTuple):
    """Its fields, in this order, are its identity: seeds and checkpoints rest on them."""

    family: str
    structure: str
    trunc: int | None
    theta: str
    margins: str
    dim: int
    n: int

    @property
    def n_trees(self) -> int:
        return count_trees(self.dim, self.trunc)

    @property
    def n_edges(self) -> int:
        return count_edges(self.dim, self.n_trees)

    def generator(self, seed: int, replication: int) -> np.random.Generator:
        return np.random.default_rng(int(_digest([seed, self, replication]), 16))

    def vine(self, seed: int, own_family: Family | None = None) -> Vine:
        """A random structure is drawn once for each seed and dimension."""
        drawn = int(_digest([seed, self.dim]), 16)
        structure = described_structure(self.structure, self.dim, self.trunc, drawn)
        family = own_family or self.family
        values = true_parameters(family, self.theta, self.n_trees)
        return Vine.homogeneous(structure, family, lambda tree: values[tree - 1])


@dataclass(frozen=True)
class Study:
    seed: int
    replications: Mapping[Cell, int]
    for_regimes: frozenset[Cell] = frozenset()
    """Cells that only a growth regime asked for. The interpolation does not use them."""
    definitions: Mapping[str, str] = field(default_factory=dict)
    """The formula and ranges of each family of the user's. Changing one makes a new study."""

    @property
    def cells(self) -> list[Cell]:
        """In an order that does not depend on how the grid was written."""
        return sorted(self.replications, key=lambda cell: cell._replace(trunc=cell.trunc or 0))

    @property
    def fingerprint(self) -> str:
        plan = [(cell, self.replications[cell], cell in self.for_regimes) for cell in self.cells]
        return _digest([self.seed, plan, *sorted(self.definitions.items())])[:8]


def study_family(name: str) -> str:
    """In a study, Gumbel means the paper's signed one, whose theta is 0 at independence."""
    name = family_named(name).name
    return "signed-gumbel" if name == "gumbel" else name


def study_theta(text: str) -> str:
    """One spelling for expressions that differ in spaces or in the sign for a power."""
    return ",".join(x.text for x in parse_expressions(text, "theta")).replace(" ", "")


def true_parameters(family: str | Family, theta: str, n_trees: int) -> list[list[float]]:
    """Each tree's values. One expression is completed as in the paper."""
    base, formulas = family_named(family), parse_expressions(theta, "theta")
    family = base.name
    values = [[formula(tree) for formula in formulas] for tree in range(1, n_trees + 1)]
    if len(formulas) == 1 and family in ("student", "gumbel-mixture"):
        values = [[x, PAPER_NU if family == "student" else x] for (x,) in values]
    elif len(formulas) != len(base.parameters):
        names = " and ".join(parameter.name for parameter in base.parameters)
        remedy = f"Give an expression for {names}" if names else "Choose another family"
        raise InputError(
            f"The {family} family has {len(base.parameters)} parameter(s), and theta {theta!r} "
            f"gives {len(formulas)}. {remedy}. For several thetas, give each on its own."
        )
    try:
        parameters_by_tree(base, lambda tree: values[tree - 1], n_trees)
    except InputError as error:
        raise InputError(f"theta {theta!r} does not suit the {family} family. {error}") from None
    return values


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()
