"""Imports run one way: down this list, and without a circle inside a package."""

import ast
import re
import tomllib
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = [
    "cli",
    "equations",
    "report",
    "study",
    "conformance",
    "claims",
    "trust",
    "strategies",
    "assumptions",
    "files",
    "estimation",
    "calculus",
    "model",
    "families",
    "kernels",
    "prover",
    "worker",
    "cores",
    "interrupts",
    "streams",
    "arrays",
    "errors",
]
SOURCE = ["vinecheck", "theory", "benchmarks", "examples", "mutation"]
MODEL_CLASSES = ["structure", "pair_copula", "vine"]
MODEL_INTERFACE = [*MODEL_CLASSES, "graph", "indexing", "sweeps", "observations", "conversion"]


def nodes(path):
    return ast.walk(ast.parse(path.read_text("utf-8")))


def module_at(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


def imported_modules(path):
    """Those of vinecheck, wherever in the file the import stands."""
    for node in nodes(path):
        if isinstance(node, ast.Import | ast.ImportFrom):
            start = ""
            if isinstance(node, ast.ImportFrom):
                package = module_at(path.parent / "__init__.py")
                start = resolve_name("." * node.level + (node.module or ""), package) + "."
            for name in (start + alias.name for alias in node.names):
                if name.split(".")[0] == "vinecheck" and name != "vinecheck.__version__":
                    yield name if name in MODULES else name.rpartition(".")[0]


def imported_layers(path):
    return {name.removeprefix("vinecheck.").split(".")[0] for name in imported_modules(path)}


def outside_model():
    paths = (path for folder in SOURCE for path in ROOT.glob(f"{folder}/**/*.py"))
    return [path for path in paths if ROOT / "vinecheck" / "model" not in path.parents]


def private_attributes(path):
    """Each use of one, with whether it is the code's own."""
    for node in nodes(path):
        if isinstance(node, ast.Attribute) and re.match("_[a-z]", node.attr):
            yield node, ast.unparse(node.value) in ("self", "cls")


MODULES = {module_at(path): path for path in ROOT.glob("vinecheck/**/*.py")}


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_those_below_it(layer):
    paths = [*ROOT.glob(f"vinecheck/{layer}/**/*.py"), *ROOT.glob(f"vinecheck/{layer}.py")]
    allowed = LAYERS[LAYERS.index(layer) :]
    assert paths
    assert [(p.name, x) for p in paths for x in imported_layers(p) if x not in allowed] == []


def test_no_package_has_a_circle_inside_it():
    try:
        TopologicalSorter(
            {name: set(imported_modules(path)) for name, path in MODULES.items()}
        ).prepare()
    except CycleError as error:
        pytest.fail(" imports ".join(reversed(error.args[1])))


def test_model_is_imported_only_through_its_stated_interface():
    stated = {f"vinecheck.model.{name}" for name in MODEL_INTERFACE}
    inner = {name for name in MODULES if name.startswith("vinecheck.model.")} - stated
    assert stated <= MODULES.keys()
    found = [(module_at(p), x) for p in outside_model() for x in imported_modules(p) if x in inner]
    assert found == []


def test_the_private_attributes_of_models_classes_stay_in_model():
    homes = [MODULES[f"vinecheck.model.{name}"] for name in MODEL_CLASSES]
    private = {node.attr for path in homes for node, _ in private_attributes(path)}
    assert {"_layout", "_plan", "_family"} <= private
    found = [
        (module_at(path), node.lineno, node.attr)
        for path in outside_model()
        for node, is_own in private_attributes(path)
        if node.attr in private and not is_own
    ]
    assert found == []


def test_every_package_is_installed():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = [path.parent.relative_to(ROOT) for path in ROOT.glob("vinecheck/**/__init__.py")]
    paper = [path.parent.relative_to(ROOT) for path in ROOT.glob("theory/**/__init__.py")]
    folders += ["vinecheck" / folder for folder in paper]
    assert {".".join(folder.parts) for folder in folders} == set(listed)
