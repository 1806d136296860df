"""Selection of a structure and families, by pyvinecopulib."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from vinecheck.cores import local_cores
from vinecheck.errors import InputError
from vinecheck.estimation.data import named_table
from vinecheck.estimation.margins import pseudo_observations
from vinecheck.families.base import Family
from vinecheck.families.defined import DefinedFamily
from vinecheck.families.registry import ALIASES, DEFINED
from vinecheck.model.structure import count_trees
from vinecheck.model.vine import Vine

# With fewer rows than this, pyvinecopulib fits nothing and returns independence.
LEAST_ROWS = 10


def select(
    table: ArrayLike, *, families: Sequence[str | Family] | None = None, trunc: int | None = None
) -> Vine:
    """A parametric vine for the ranks of an (n, dim) array or data frame.

    Each tree is the maximum spanning tree in |Kendall's tau|, and each pair copula has the best
    BIC among pyvinecopulib's parametric `families` and their rotations. The values are that
    library's: pass the result to `fit`, with `selected=True`.

    A family from `define_family` must be the only one. It is put on every edge of the structure
    that Gaussian pair copulas select, with placeholders for values.
    """
    import pyvinecopulib as pv

    data, names = named_table(table)
    is_named = names != tuple(str(variable + 1) for variable in range(len(names)))
    if len(data) < LEAST_ROWS:
        raise InputError(
            f"Selection needs at least {LEAST_ROWS} observations, but the data have {len(data)}."
        )
    theirs = {str(family).rpartition(".")[2]: family for family in pv.families.parametric}
    offered = {ALIASES.get(name, name): family for name, family in theirs.items()}
    single = isinstance(families, str | Family)
    given = list([families] if single else offered if families is None else families)
    own = [x if isinstance(x, Family) else DEFINED.get(str(x).lower()) for x in given]
    for family in (x for x in own if isinstance(x, DefinedFamily)):
        if len(given) > 1:
            raise InputError(
                f"Selection cannot compare your family {family.name} with others. Name it alone, "
                "or give a model with a family on each edge."
            )
        structure = select(data, families=["gaussian"], trunc=trunc).structure
        vine = Vine.homogeneous(structure, family, [x.lower for x in family.parameters])
        return vine.with_names(names if is_named else None)
    wanted = {ALIASES.get(name, name) for name in (str(name).lower() for name in given)}
    if not wanted or not wanted <= offered.keys():
        raise InputError(f"families must be some of {', '.join(offered)}, not {families!r}.")
    controls = pv.FitControlsVinecop(
        family_set=[family for name, family in offered.items() if name in wanted],
        trunc_lvl=count_trees(data.shape[1], trunc),
        selection_criterion="bic",
        # Its look at the tails can discard the only family on offer, or the best.
        preselect_families=False,
        num_threads=local_cores(),
    )
    u = np.asfortranarray(pseudo_observations(data))
    vine = Vine.from_pyvinecopulib(pv.Vinecop.from_data(u, controls=controls))
    return vine.with_names(names if is_named else None)
