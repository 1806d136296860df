"""Reads what the installed vinecheck offers, and says what it has lost since a release.

A surface maps each name to a list of facts. Facts may be added and never removed. A name that ends
in `()` lists parameters instead, and must go on accepting the calls that it accepted.

Only public routes are used, so that internal modules are free to move.
"""

import inspect
import json
import re
import runpy
from collections import defaultdict
from collections.abc import Mapping
from contextlib import chdir
from enum import Enum
from importlib import import_module
from importlib.metadata import entry_points
from pathlib import Path
from tempfile import TemporaryDirectory

import click
import numpy as np
import pytest
from click.testing import CliRunner

import vinecheck as vc

HERE = Path(__file__).parent
INPUTS = HERE / "inputs"
AUDIT = HERE.parents[1] / "reports" / "paper" / "report.json"
RELEASES = sorted(path.parent for path in HERE.glob("*/python.json"))

MODULES = ("vinecheck", "vinecheck.claims", "vinecheck.conformance", "vinecheck.strategies")
PROTOCOLS = ("__call__", "__getitem__", "__iter__", "__len__", "_repr_html_", "_repr_pretty_")
# The keys of these JSON objects are the user's own words.
FREE_KEYS = ("failures", "inputs", "tightness")

# Values that the commands check by themselves, so that click cannot list them.
FAMILIES = (
    "independence gaussian student frank clayton gumbel joe bb1 bb6 bb7 bb8 tawn fgm "
    "signed-gumbel gumbel-mixture indep normal t"
)
PRESETS = (
    "gaussian gumbel student mixture gaussian-regimes gumbel-regimes student-regimes "
    "mixture-regimes gaussian-ranks gumbel-ranks student-ranks truncated paper"
)
LIBRARIES = "pyvinecopulib statsmodels vinecheck"


def lost(old, new):
    """A line for each part of the surface `old` that `new` does not offer."""
    found = []
    for name, facts in old.items():
        if name not in new:
            found.append(f"{name} is gone")
        elif name.endswith("()"):
            found += [f"{name}: {change}" for change in _broken_calls(facts, new[name])]
        else:
            found += [f"{name} lost {fact}" for fact in facts if not _holds(fact, new[name])]
    return found


def _holds(fact, facts):
    """A range may widen, or lose its end."""
    for end, widest in (("at least ", min), ("at most ", max)):
        if fact.startswith(end):
            ends = [float(x.removeprefix(end)) for x in facts if x.startswith(end)]
            return all(widest(x, float(fact.removeprefix(end))) == x for x in ends)
    return fact in facts


def _broken_calls(old, new):
    (old_order, old_named), (new_order, new_named) = _parameters(old), _parameters(new)
    for name, default in old_named.items():
        if name not in new_named:
            yield f"{name} is gone"
        elif name in old_order and new_order[old_order.index(name) :][:1] != [name]:
            yield f"{name} has left position {old_order.index(name) + 1}"
        elif default and new_named[name] != default:
            yield f"{name} no longer defaults to {default}"
        elif name in _only_by_position(new) - _only_by_position(old):
            yield f"{name} is no longer a keyword"
    for name, default in new_named.items():
        if name not in old_named and not default and not name.startswith("*"):
            yield f"{name} is new and has no default"


def _parameters(words):
    """The names that can be given by position, and every name's default."""
    pairs = [word.partition("=")[::2] for word in words if word != "/"]
    names = [name for name, _ in pairs]
    order = names[: names.index("*")] if "*" in names else names
    return order, {name: default for name, default in pairs if name != "*"}


def _only_by_position(words):
    return set(_parameters(words[: words.index("/")])[0]) if "/" in words else set()


def signature(function):
    found, words = inspect.signature(function).parameters.values(), defaultdict(list)
    for x in (x for x in found if x.name != "self"):
        name = {x.VAR_POSITIONAL: "*args", x.VAR_KEYWORD: "**kwargs"}.get(x.kind, x.name)
        words[x.kind].append(name if x.default is x.empty else f"{name}={_literal(x.default)}")
    first, either, rest, named, others = (words[kind] for kind in range(5))
    return [*first, *["/"] * bool(first), *either, *rest, *["*"] * bool(named + others),
            *named, *others]  # fmt: skip


def _literal(value):
    if isinstance(value, Enum):
        return repr(value.value)
    return value.__name__ if inspect.isroutine(value) else repr(value)


def python():
    from vinecheck.theory import PAPER

    surface = {"vinecheck.theory": ["PAPER"]}
    instances, records = _values()
    instances |= {"Paper": PAPER, "Statement": PAPER.statements[0]}
    classes = set()
    for module in map(import_module, MODULES):
        surface[module.__name__] = sorted(x for x in module.__all__ if hasattr(module, x))
        for name in surface[module.__name__]:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            if inspect.isclass(value):
                classes.add(value)
                surface |= _class(path, value, instances.get(name))
            elif inspect.isroutine(value):
                surface[f"{path}()"] = signature(value)
    surface["vinecheck"] += [x for x in ("__version__", "strategies") if hasattr(vc, x)]
    for path, value in (records | {"Statement.claims[]": PAPER.claims[0]}).items():
        surface |= _record(path, value, classes)

    # The rest of a family is internal.
    family = runpy.run_path(str(INPUTS / "family.py"))["FAMILY"]
    offered = ("definition", "evidence", "name", "parameters", "verdict")
    surface["define_family(...)"] = [x for x in offered if hasattr(family, x)]
    surface["Fit.to_frame(...)"] = list(instances["Fit"].to_frame().columns)
    return surface


def _values():
    """Instances show what `__init__` sets. Records are named by their source, not their class."""
    vine = vc.Vine.homogeneous(vc.Structure.d_vine(3), "gaussian", 0.5)
    u = vine.sample(100, seed=1)
    fit = vc.fit(u, vine, margins="norm")
    estimator = vc.Estimator(lambda x, theta: (x - theta[0])[:, None])
    instances = [vine, vine.structure, vine.structure.edges[0], vine.pair_copulas[0][0], fit]
    records = {
        "read_table(...)": vc.read_table(u),
        "Fit.summary(...)": fit.summary(),
        "Fit.contrast(...)": fit.contrast([1, 0, 0]),
        "Fit.wald_test(...)": fit.wald_test([1, 0, 0]),
        "Fit.fitted_margins[]": next(iter(fit.fitted_margins.values())),
        "Estimator.solve(...)": estimator.solve(u[:, 0], [0]),
        "Estimator.diagnose(...)": estimator.diagnose(
            lambda n, rng: rng.normal(size=n), [0], n=100, samples=1000
        ),
    }
    return {type(x).__name__: x for x in instances}, records


def _class(path, cls, instance=None):
    if issubclass(cls, Enum):
        values = [f"{name}={x.value!r}" for name, x in cls.__members__.items()]
        return {path: [*values, *(x for x in vars(cls) if _is_property(cls, x)), *_traits(cls)]}
    if issubclass(cls, Exception):
        return {path: _traits(cls)}
    surface = _members(path, cls, instance)
    if inspect.isabstract(cls):
        # A new abstract method breaks a user's subclass as a new parameter breaks a call.
        surface[f"a subclass of {path}()"] = ["*", *sorted(cls.__abstractmethods__)]
    elif not any(word.startswith("_") for word in signature(cls)):
        surface[f"{path}()"] = signature(cls)
    return surface


def _is_property(cls, name):
    return not name.startswith("_") and isinstance(vars(cls)[name], property)


def _members(path, cls, instance):
    names = {*dir(cls), *getattr(cls, "__dataclass_fields__", ()), *dir(instance)}
    public = sorted(name for name in names if not name.startswith("_"))
    methods = [x for x in public if inspect.isroutine(getattr(cls, x, None))]
    methods = [x for x in methods if inspect.isfunction(inspect.unwrap(_unbound(cls, x)))]
    surface = {path: [x for x in public if x not in methods] + _traits(cls)}
    return surface | {f"{path}.{x}()": signature(getattr(cls, x)) for x in methods}


def _unbound(cls, name):
    method = getattr(cls, name)
    return getattr(method, "__func__", method)


def _traits(cls):
    exported = {x for module in MODULES for x in import_module(module).__all__}
    bases = [x for x in cls.__mro__[1:-1] if x.__module__ == "builtins" or x.__name__ in exported]
    traits = [f"is a {base.__name__}" for base in bases]
    if not issubclass(cls, Enum | Exception):
        traits += [name for name in PROTOCOLS if name in dir(cls)]
        traits += ["equal by value"] * (cls.__eq__ is not object.__eq__)
        traits += ["hashable"] * (cls.__hash__ is not None)
        traits += ["is a dataclass"] * hasattr(cls, "__dataclass_fields__")
    return traits


def _record(path, value, known):
    """The members of a returned value, and of the records inside it."""
    if isinstance(value, Mapping):
        value = list(value.values())
    if type(value) in (list, tuple):
        return _record(f"{path}[]", value[0], known) if value else {}
    if type(value) in known or not type(value).__module__.startswith("vinecheck."):
        return {}
    surface = _members(path, type(value), value)
    for name in (x for x in surface[path] if not x.startswith("_") and hasattr(value, x)):
        surface = surface | _record(f"{path}.{name}", getattr(value, name), known)
    return surface


def claims():
    """Each claim's id, with the other selectors that select it."""
    from vinecheck.theory import PAPER

    surface = {claim.id: [] for claim in PAPER.claims}
    for selector in sorted({x for claim in PAPER.claims for x in (claim.source, *claim.groups)}):
        try:
            selected = PAPER.select([selector])
        except vc.InputError:
            continue  # A source in words, such as "Section 3.1", is no selector.
        for claim in selected:
            surface[claim.id].append(selector)
    return surface


def main_command():
    return entry_points(group="console_scripts")["vinecheck"].load()


def flags(command=None, path="vinecheck", parent=None):
    command = command or main_command()
    context = click.Context(command, parent, **command.context_settings)
    surface, arguments, required = {}, [], []
    for parameter in command.get_params(context):
        info = parameter.to_info_dict()
        if isinstance(parameter, click.Argument):
            names = [f"argument {len(arguments) + 1}"]
            arguments.append(names[0] + "=optional" * (not parameter.required))
        else:
            names = sorted(parameter.opts + parameter.secondary_opts)
            required += names[:1] * parameter.required
        surface |= {f"{path} {name}": _accepted(info) for name in names}
    surface[f"{path}()"] = [*arguments, *["*"] * bool(required), *required]
    for name, subcommand in getattr(command, "commands", {}).items():
        surface |= flags(subcommand, f"{path} {name}", context)
    return surface


def _accepted(info):
    if info.get("is_flag"):
        return ["switch"]
    kind, facts = info["type"], ["value"]
    facts += ["repeatable"] * (info["multiple"] or info["nargs"] == -1)
    if isinstance(info["default"], str | int | float):
        facts.append(f"default {info['default']}")
    facts += [f"choice {choice}" for choice in kind.get("choices", ())]
    facts += ["any case"] * (kind.get("case_sensitive") is False)
    ends = {"at least": kind.get("min"), "at most": kind.get("max")}
    return facts + [f"{end} {value}" for end, value in ends.items() if value is not None]


def run(words, *more, status=0):
    """What the command prints."""
    arguments = [*words.split(), *map(str, more)]
    result = CliRunner().invoke(main_command(), arguments, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.stderr if status == 2 else result.stdout


def commands():
    surface, parser = flags(), pytest.Parser(_ispytest=True)
    entry_points(group="pytest11")["vinecheck"].load().pytest_addoption(parser)
    options = parser.getgroup("vinecheck").options
    surface["pytest"] = [name for option in options for name in option.names()]
    return surface


def choices():
    """The values of --family, --preset, --copula and --law."""
    from vinecheck.study.checkpoint import open_checkpoint
    from vinecheck.study.design import design, preset_grids
    from vinecheck.study.presets import FIRST_PRESETS

    surface = {}
    for name in FAMILIES.split():
        copula = _pair_copula(name)
        surface[f"family {name}"] = [copula.family, f"parameters: {len(copula.parameters)}"]
    with TemporaryDirectory() as folder:
        for name in PRESETS.split():
            # The command must take up a checkpoint with the cells that the preset had at first.
            first = design(preset_grids([name], FIRST_PRESETS), 0)
            with open_checkpoint(Path(folder, name), first):
                pass
            report = run(f"study --preset {name} --minutes 0 --json --out", Path(folder, name))
            surface[f"preset {name}"] = [f"study {json.loads(report)['study']}"]
    # The refusal of an unknown name lists the known ones, at far less cost than a run.
    for name in LIBRARIES.split():
        surface[f"copulas of {name}"] = _listed(run(f"conform {name} --copula ?", status=2))
    surface["laws"] = _listed(run("conform --law ?", INPUTS / "adapter.py", status=2))
    return surface


def _pair_copula(family):
    for parameters in ((), (0.5,), (2,), (0.5, 2), (2, 2), (2, 0.5), (0.5, 0.5, 2)):
        try:
            return vc.PairCopula(family, parameters)
        except vc.InputError as error:
            refusal = error
    raise refusal


def _listed(message):
    return re.findall(r"[\w-]+", re.search(r"[\w-]+(, [\w-]+)+", message)[0])


def keys(document, name):
    """The keys of each object in a JSON document, by its path. A list's items are pooled."""
    surface = defaultdict(set)

    def visit(value, path):
        if isinstance(value, dict) and {"mean", "shape", "upper"} <= value.keys():
            # Chance decides which moments have their mean withheld, so their parts are pooled.
            surface[path].update(value)
            for key, item in value.items():
                visit(item, f"{name} moment.{key}")
        elif isinstance(value, list):
            for item in value:
                visit(item, f"{path}[]")
        elif isinstance(value, dict) and path.rpartition(".")[2] not in FREE_KEYS:
            for key, item in value.items():
                surface[path].add(f"schema={item}" if key == "schema" else key)
                visit(item, f"{path}.{key}")

    visit(document, name)
    return {path: sorted(found) for path, found in surface.items()}


def run_study(folder, *more):
    define = ["--define", INPUTS / "family.py"]
    grid = folder / "grid.toml"
    return run("", *define, "study", grid, "--workers", 1, "--json", "--out", folder, *more)


def documents():
    with TemporaryDirectory() as folder, chdir(folder):
        vine = vc.Vine.homogeneous(vc.Structure.d_vine(3), "gaussian", 0.6)
        np.save("u.npy", vine.sample(100, seed=1))
        # Too weak for the data: the report lists stored values that are off, and ones on a bound.
        weak = [[vc.PairCopula("gaussian", 0.1), vc.PairCopula("fgm", 0.1)]]
        vc.write_model(vc.Vine(vc.Structure.d_vine(3, 1), weak), "model.json")
        Path("grid.toml").write_bytes((INPUTS / "grid.toml").read_bytes())
        run_study(Path())
        report = "report --samples 100 --json"
        described = f"{report} --structure c --theta 0.5^t --n 500"
        printed = {
            "verify": run("verify --examples 10 --json", INPUTS / "claims.py"),
            "audit": AUDIT.read_text("utf-8"),
            "fit": run("fit u.npy --model model.json --margins norm --json"),
            "report(gaussian)": run(f"{described} --family gaussian --dim 5"),
            "report(fgm)": run(f"{described} --family fgm --dim 3 --margins known"),
            "report(data)": run(f"{report} model.json --data u.npy --replications 10"),
            "study": run_study(Path(), "--compare", "summary.csv"),
            "conform": run(
                "conform --law density-margins --examples 1 --json", INPUTS / "adapter.py", status=1
            ),
        }
    found = [keys(json.loads(text), name) for name, text in printed.items()]
    return {path: facts for surface in found for path, facts in surface.items()}


def contents(vine):
    """All that a model file says, and a density to show that it still means the same."""
    copulas = [copula for tree in vine.pair_copulas for copula in tree]
    edges = [
        [edge.first, edge.second, list(edge.given), x.family, x.rotation, list(x.parameters)]
        for edge, x in zip(vine.structure.edges, copulas, strict=True)
    ]
    return edges, float(vine.loglik(np.linspace(0.3, 0.7, vine.dim)[None]))


PARTS = {part.__name__: part for part in (python, claims, commands, choices, documents)}
