"""Checks grids, from flags, presets or a TOML file, and expands them into a study."""

import math
import tomllib
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

from vinecheck.errors import InputError, whole_number
from vinecheck.families.registry import DEFINED
from vinecheck.files.reading import read_bytes
from vinecheck.files.wording import quoted
from vinecheck.study.cells import Cell, Study, study_family, study_theta, true_parameters
from vinecheck.study.presets import PRESETS, Grid
from vinecheck.study.regimes import regime_sizes

FILE_VERSION = 1
DEFAULTS: Grid = {"trunc": "none", "margins": "known", "replications": 100}
KEYS = (*Cell._fields, "replications")
LEAST_REGIME_N = 10
MOST_CELLS = 100_000
MOST_REPLICATIONS = 10_000_000
MOST_EDGES = 2_000_000
MOST_VALUES = 200_000_000


def preset_grids(names: Iterable[str], presets: dict[str, list[Grid]] = PRESETS) -> list[Grid]:
    return [grid for name in names for grid in presets[_choice("preset", tuple(presets), name)]]


def read_grids(path: Path, overrides: Grid) -> tuple[list[Grid], int]:
    """A file's grids and seed. Keys at the top are defaults for each [[grid]], or the one grid."""
    try:
        content = read_bytes(path, 10**6, "Give a TOML file.")
        try:
            top = tomllib.loads(content.decode("utf-8-sig"))
        except (ValueError, RecursionError) as error:
            raise InputError(f"It is not TOML: {error}. Correct it.") from None
        if top.pop("version", FILE_VERSION) != FILE_VERSION:
            raise InputError(f"This release reads version {FILE_VERSION}. Upgrade vinecheck.")
        seed = whole_number("seed", top.pop("seed", 0), least=0)
        tables = top.pop("grid", [{}])
        if not (isinstance(tables, list) and tables and all(isinstance(x, dict) for x in tables)):
            raise InputError("Begin each grid with [[grid]], in double brackets.")
        grids = [top | table | overrides for table in tables]
        design(grids, seed)
    except InputError as error:
        raise InputError(f"Cannot use {path}. {error}") from None
    return grids, seed


def design(grids: Sequence[Grid], seed: int) -> Study:
    """The union of the grids. A cell in several gets the most replications that any asks for."""
    replications: dict[Cell, int] = {}
    named = set()
    for grid in grids:
        grid = DEFAULTS | grid
        count = whole_number("replications", grid["replications"], least=1)
        for cell, is_named in _cells(grid):
            replications[cell] = max(count, replications.get(cell, 0))
            named |= {cell} if is_named else set()
    if not replications:
        raise InputError("The grid has no cells. Give a larger dim, or a number for n.")
    if sum(replications.values()) > MOST_REPLICATIONS:
        raise InputError(f"The study has over {MOST_REPLICATIONS:,} replications. Split it.")
    trees: dict[tuple[str, str], int] = {}
    for cell in replications:
        _check_size(cell)
        trees[cell.family, cell.theta] = max(cell.n_trees, trees.get((cell.family, cell.theta), 0))
    for (family, theta), n_trees in trees.items():
        true_parameters(family, theta, n_trees)
    definitions = {name: DEFINED[name].definition for name, _ in trees if name in DEFINED}
    return Study(seed, replications, frozenset(replications.keys() - named), definitions)


def _cells(grid: Grid) -> Iterator[tuple[Cell, bool]]:
    """Each cell, and whether its n was given as a number."""
    for key in grid:
        _choice("key", KEYS, key, fold=False)
    if missing := [key for key in KEYS if key not in grid]:
        raise InputError(f"The grid also needs {', '.join(missing)}. See vinecheck study --help.")
    readers: dict[str, Callable[[Any], Any]] = {
        "family": lambda x: study_family(str(x)),
        "structure": partial(_choice, "structure", ("c", "d", "random")),
        "trunc": lambda x: None if x == "none" else whole_number("trunc", x, least=1),
        "theta": lambda x: study_theta(str(x)),
        "margins": partial(_choice, "margins", ("known", "ranks")),
        "dim": partial(whole_number, "dim", least=2),
        "n": lambda x: x if x == "regimes" else whole_number("n", x, least=3),
    }
    axes = [[read(x) for x in _values(key, grid[key])] for key, read in readers.items()]
    if math.prod(map(len, axes)) > MOST_CELLS:
        raise InputError(f"The grid has over {MOST_CELLS:,} cells. Split it.")
    for *model, n in product(*axes):
        cell = Cell._make([*model, 0])
        _check_size(cell)
        if n != "regimes":
            yield cell._replace(n=n), True
            continue
        for size in map(round, regime_sizes(cell.family, cell.dim).values()):
            if size >= LEAST_REGIME_N:
                yield cell._replace(n=size), False


def _values(key: str, given: object) -> list[object]:
    if given == []:
        raise InputError(f"{key} is an empty list. Give it a value.")
    return given if isinstance(given, list) else [given]


def _choice(name: str, choices: Sequence[str], value: object, *, fold: bool = True) -> str:
    word = str(value).lower() if fold else str(value)
    if word not in choices:
        raise InputError(f"Unknown {name} {quoted(value)}. Use one of {', '.join(choices)}.")
    return word


def _check_size(cell: Cell) -> None:
    if cell.n_edges > MOST_EDGES:
        raise InputError(
            f"A vine with dim {cell.dim} has over {MOST_EDGES:,} edges. Lower dim, or set trunc."
        )
    is_reduced = (cell.family, cell.margins) == ("gaussian", "known") and cell.n < 2**53
    if cell.dim * (min(cell.n, cell.dim) if is_reduced else cell.n) > MOST_VALUES:
        raise InputError(
            f"A sample with dim {cell.dim} and n {cell.n} has over {MOST_VALUES:,} values. "
            "Lower one of them."
        )
