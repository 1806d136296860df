"""Names for a vine's edges and parameters, made from the names of the data's columns."""

from collections.abc import Iterator
from dataclasses import dataclass

from vinecheck.families.base import Parameter
from vinecheck.model import indexing
from vinecheck.model.pair_copula import PairCopula, family_of
from vinecheck.model.structure import Edge
from vinecheck.model.vine import Vine

# A pair is joined once in a vine, so a label stays unique when its conditioning set is cut.
MOST_GIVEN = 3


@dataclass(frozen=True)
class NamedEdge:
    index: int
    edge: Edge
    label: str
    copula: PairCopula
    places: slice  # in the vine's parameters

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return family_of(self.copula).parameters


def named_edges(vine: Vine, names: tuple[str, ...]) -> Iterator[NamedEdge]:
    """The edges that have parameters, in the order of those."""
    for index, copula in enumerate(copula for tree in vine.pair_copulas for copula in tree):
        if copula.parameters:
            edge = vine.structure.edge(index)
            yield NamedEdge(index, edge, _label(edge, names), copula, indexing.of_edge(vine, index))


def parameter_labels(vine: Vine, names: tuple[str, ...]) -> tuple[str, ...]:
    edges = named_edges(vine, names)
    return tuple(f"{each.name}[{edge.label}]" for edge in edges for each in edge.parameters)


def edge_label(vine: Vine, names: tuple[str, ...], index: int) -> str:
    return _label(vine.structure.edge(index), names)


def _label(edge: Edge, names: tuple[str, ...]) -> str:
    if all(names[x - 1] == str(x) for x in (edge.first, edge.second, *edge.given)):
        return str(edge)
    given = [names[variable - 1] for variable in edge.given]
    if len(given) > MOST_GIVEN:
        given[MOST_GIVEN - 1 :] = [f"+{len(given) - MOST_GIVEN + 1} more"]
    pair = f"{names[edge.first - 1]},{names[edge.second - 1]}"
    return f"{pair};{','.join(given)}" if given else pair
