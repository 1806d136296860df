"""Applies each operator at every site that is eligible for it."""

import ast
import pkgutil
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from mutation import operators
from mutation.operators import ARITHMETIC, Change, Operator
from mutation.sources import Unit, called, ingredients, theory_modules, tree_of, units_of
from vinecheck import model
from vinecheck.claims.papers import installed_paper

# The arguments of each check that state a formula, as opposed to deriving one.
FORMULAS = {"Identity": [1], "Bound": [0, 1], "Induction": [0], "Sides": [2], "MonteCarlo": [1]}
WHOLE_CALLS: dict[Operator, Change] = {
    Operator.SWAP: operators.swap_arguments,
    Operator.BOUND: operators.tighten,
    Operator.FACTOR: operators.halve_covariance,
}
LISTED_PROOFS = {"TreeInduction", "AssumptionsHold", "Empirical", "prove"}
KERNELS = [f"vinecheck.families.{name}" for name in ("normal_scores", "gaussian", "fgm")]
# The claims that run a function of the engine, by the first of these words in its name.
ENGINE_CLAIMS = {
    ".fit": ("engine.fit",),
    "_tau": ("engine.kendall-tau",),
    "fgm.": ("engine.fgm",),
    "normal_scores.": ("engine.normal-scores",),
    "gaussian.": ("engine.gaussian",),
    "sampling.": ("engine.sampling",),
    "second_order.": ("engine.second-order",),
    "": ("engine.vines", "engine.second-order", "engine.sampling"),
}


@dataclass(frozen=True)
class Mutant:
    operator: Operator
    module: str
    owner: str
    """The claim or the definition that holds the site."""
    site: ast.AST
    wrong: ast.AST
    claims: tuple[str, ...]
    """Those that it touches."""
    occurrence: int = 1

    @property
    def change(self) -> str:
        again = f" #{self.occurrence}" if self.occurrence > 1 else ""
        return f"{_text(self.site)} -> {_text(self.wrong)}{again}"

    @property
    def key(self) -> str:
        """Stays the same until this very formula is edited."""
        return f"{self.owner}: {self.change}"


def all_mutants() -> list[Mutant]:
    seen: Counter[str] = Counter()
    numbered = []
    for mutant in (*_in_claims(), *_in_engine()):
        if ast.dump(mutant.site) != ast.dump(mutant.wrong):
            seen[mutant.key] += 1
            numbered.append(replace(mutant, occurrence=seen[mutant.key]))
    return numbered


def _in_claims() -> Iterator[Mutant]:
    """Errata are left out, being wrong already. Their corrections are not."""
    sound = {claim.id for claim in installed_paper().claims if not claim.erratum}
    claims = [x for module in theory_modules() for x in units_of(module) if x.claim in sound]
    claims = [x for x in claims if not _has_a_listed_proof(x)]
    found: dict[tuple[ast.AST, Change], Mutant] = {}
    for claim in claims:
        for unit, site, operator, change in _sites(claim):
            if (site, change) not in found and (wrong := change(site)):
                users = sorted((x for x in claims if unit in x.uses), key=lambda x: x != claim)
                touched = tuple(user.name for user in users)
                found[site, change] = Mutant(operator, unit.module, unit.name, site, wrong, touched)
    return iter(found.values())


def _has_a_listed_proof(claim: Unit) -> bool:
    """Most of its formulas are hints, which cannot make it wrong. See `--statements`."""
    return any(called(x) in LISTED_PROOFS for unit in claim.uses for x in ast.walk(unit.node))


def _sites(claim: Unit) -> Iterator[tuple[Unit, ast.AST, Operator, Change]]:
    for home in claim.uses:
        for call in (node for node in ast.walk(home.node) if isinstance(node, ast.Call)):
            yield from ((home, call, *pair) for pair in WHOLE_CALLS.items())
            for place in FORMULAS.get(called(call), ()):
                for unit, node in ingredients(call.args[place], home, claim):
                    yield from ((unit, node, *pair) for pair in ARITHMETIC.items())
            if called(call) == "SimulatedRate":
                yield home, call, Operator.RATE, operators.strengthen_conclusion
            if called(call) == "Implies":
                changes = operators.weaken_hypothesis, operators.strengthen_conclusion
                for conditions, change in zip(call.args, changes, strict=True):
                    for unit, node in ingredients(conditions, home, claim):
                        yield unit, node, Operator.RATE, change


def _in_engine() -> Iterator[Mutant]:
    swaps: dict[Operator, Change] = {Operator.SWAP: operators.swap_arguments}
    modules = dict.fromkeys(KERNELS, ARITHMETIC | swaps)
    modules |= {f"{model.__name__}.{x.name}": swaps for x in pkgutil.iter_modules(model.__path__)}
    for module, changes in modules.items():
        for name, function in _functions(tree_of(module), module.rpartition(".")[2]):
            claims = next(ids for word, ids in ENGINE_CLAIMS.items() if word in name)
            for site in ast.walk(function):
                for operator, change in changes.items():
                    if wrong := change(site):
                        yield Mutant(operator, module, name, site, wrong, claims)


def _functions(scope: ast.Module | ast.ClassDef, path: str) -> Iterator[tuple[str, ast.AST]]:
    for node in scope.body:
        if isinstance(node, ast.ClassDef):
            yield from _functions(node, f"{path}.{node.name}")
        elif isinstance(node, ast.FunctionDef):
            yield f"{path}.{node.name}", node


def _text(node: ast.AST) -> str:
    """Without the options and the prose of a check, which are no part of its formula."""
    match node:
        case ast.FunctionDef(name, arguments):
            return f"def {name}({', '.join(x.arg for x in arguments.args)})"
        case ast.Call(ast.Name("past_the_truth")):
            return "past the truth"
        case ast.Call(function, given):
            return ast.unparse(ast.Call(function, given, []))
    return ast.unparse(node)
