"""Puts a mutant into this process's memory, for good. No file is touched."""

import ast
import sys
from collections.abc import Mapping
from functools import cache, reduce
from importlib import import_module
from importlib.machinery import SourceFileLoader
from types import CodeType, ModuleType
from unittest.mock import patch

import sympy as sp

from mutation.mutants import Mutant
from mutation.numeric import past_the_truth
from mutation.sources import THEORY, theory_modules, tree_of
from vinecheck.claims.conditions import n
from vinecheck.claims.papers import installed_paper
from vinecheck.claims.statements import Claim
from vinecheck.families import formula
from vinecheck.families.gaussian import GAUSSIAN
from vinecheck.kernels import machine

# What the operators' templates refer to.
HELPERS = {"past_the_truth": past_the_truth, "n_to_a_quarter": n ** sp.Rational(1, 4)}


@cache
def compiled_theory() -> Mapping[str, CodeType]:
    """As it was when the run began, whatever happens to the files."""
    return {name: compile(tree_of(name), name, "exec") for name in theory_modules()}


def plant(mutant: Mutant) -> Mapping[str, Claim]:
    """The paper's claims by id, as they now are."""

    class Replace(ast.NodeTransformer):
        def visit(self, node: ast.AST) -> ast.AST:
            return mutant.wrong if node is mutant.site else self.generic_visit(node)

    code = compile(ast.unparse(Replace().visit(tree_of(mutant.module))), mutant.module, "exec")
    if mutant.module.startswith(THEORY):
        _reimport({**compiled_theory(), mutant.module: code})
    else:
        # Others hold the module's objects already, so the function is changed in place.
        path = mutant.owner.split(".")[1:]
        function = reduce(getattr, path, import_module(mutant.module))
        function.__code__ = reduce(_inner_code, path, code)  # type: ignore[attr-defined]
        if mutant.module == type(GAUSSIAN).__module__:
            _compile_afresh()
    return {claim.id: claim for claim in installed_paper().claims}


def _compile_afresh() -> None:
    """Machine code is cached under the source on disk, which a mutant leaves as it is."""
    patch.object(machine, "_store").start()
    patch.object(formula, "_source_digest", return_value=None).start()
    formula._kernels_of.cache_clear()
    vars(GAUSSIAN).pop("_kernels", None)


def _inner_code(outer: CodeType, name: str) -> CodeType:
    return next(x for x in outer.co_consts if isinstance(x, CodeType) and x.co_name == name)


def _reimport(codes: Mapping[str, CodeType]) -> None:
    usual = SourceFileLoader.exec_module

    def execute(loader: SourceFileLoader, module: ModuleType) -> None:
        if module.__name__ not in codes:
            return usual(loader, module)
        vars(module).update(HELPERS)
        return exec(codes[module.__name__], vars(module))

    for name in codes:
        del sys.modules[name]
    with patch.object(SourceFileLoader, "exec_module", execute):
        import_module(THEORY)
