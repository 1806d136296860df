"""A pair-copula family from one formula."""

import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np
import sympy as sp

from vinecheck.arrays import real_array
from vinecheck.calculus.copula_check import (
    TOLERANCE,
    Candidate,
    is_proved,
    require_strict,
    search,
    u,
    v,
)
from vinecheck.errors import InputError
from vinecheck.families.base import Parameter
from vinecheck.families.defined import GRID_SIZES, DefinedFamily, Programs
from vinecheck.families.registry import ALIASES, FAMILIES
from vinecheck.kernels.program import Program

t, s = sp.symbols("t s", positive=True, cls=sp.Dummy)

# Factoring a longer expression can take minutes.
MOST_OPERATIONS = 250
PROBES = 200
SLOW_SHARE = 0.5


def define_family(
    name: str,
    *,
    parameters: Mapping[sp.Symbol, tuple[float, float]],
    cdf: sp.Expr | None = None,
    generator: sp.Expr | None = None,
    inverse: sp.Expr | None = None,
) -> DefinedFamily:
    """Derive a family from a SymPy formula, or refuse it with a point where it is no copula.

    Give a `cdf` in symbols named u and v, or an Archimedean `generator`, which is 0 at 1 and
    infinite at 0. Its `inverse` is derived unless given. `parameters` maps each parameter's symbol
    to its closed range. Where the formula is 0 / 0, its limit is taken.
    """
    _check_name(name)
    ranges = _ranges(parameters)
    # Fresh symbols, free of assumptions that the ranges may not bear out.
    own = {symbol: sp.Symbol(symbol.name, real=True) for symbol in parameters}
    if (cdf is None) == (generator is None) or (cdf is not None and inverse is not None):
        raise InputError("Give either a cdf, or a generator with or without its inverse.")
    candidate = Candidate(sp.S.Zero, tuple(own.values()), ranges)
    if cdf is not None:
        formula = _in_own_symbols("cdf", cdf, own, {"u": u, "v": v})
    else:
        formula = _archimedean(candidate, generator, inverse, own)
    candidate = replace(candidate, cdf=formula)
    for symbol in candidate.symbols:
        if not formula.has(symbol):
            raise InputError(f"The copula does not depend on {symbol}. Drop that parameter.")

    points, is_exact = search(candidate), is_proved(candidate)
    scope = ", ".join(map(str, ranges))
    if is_exact:
        evidence = f"for {scope}, its margins are uniform and its density is not negative."
    else:
        evidence = (
            f"for {scope}, no fault in its margins or its density at {points:,} points "
            f"(seed 0, tolerance {TOLERANCE:g}). That is not a proof."
        )
    programs = _programs(candidate, formula)
    _warn_of_slow_ends(name, candidate, programs.log_density)
    mirrored = formula.xreplace({u: v, v: u})
    return DefinedFamily(
        name=name,
        parameters=ranges,
        definition=f"{formula} for {scope}",
        verdict="proved" if is_exact else "tested",
        evidence=evidence,
        _programs=programs,
        _transposed_programs=programs if mirrored == formula else _programs(candidate, mirrored),
    )


def _check_name(name: str) -> None:
    if not isinstance(name, str) or not re.fullmatch(r"[a-z][a-z0-9-]{0,39}", name):
        raise InputError(
            f"{name!r} cannot name a family. Use up to 40 small letters, digits and hyphens, "
            'as in "amh".'
        )
    if name in FAMILIES or name in ALIASES:
        raise InputError(f"{name!r} names a built-in family. Call yours 'my-{name}', say.")


def _ranges(parameters: Mapping[sp.Symbol, tuple[float, float]]) -> tuple[Parameter, ...]:
    if (
        not isinstance(parameters, Mapping)
        or len(parameters) not in GRID_SIZES
        or not all(isinstance(symbol, sp.Symbol) for symbol in parameters)
        or len({"u", "v", *(symbol.name for symbol in parameters)}) < len(parameters) + 2
    ):
        raise InputError(
            f"parameters must map 1 to {max(GRID_SIZES)} SymPy symbols to their ranges, as in "
            "{theta: (-1, 1)}. Their names must differ, and not be u or v."
        )
    ranges = []
    for symbol, span in parameters.items():
        refusal = (
            f"The range of {symbol} must be two finite numbers, the lesser first, not {span!r}. "
            "If it has no end, stop where the dependence is stronger than you will meet."
        )
        ends = real_array(span, refusal)
        if ends.shape != (2,) or not np.isfinite(ends).all() or ends[0] >= ends[1]:
            raise InputError(refusal)
        ranges.append(Parameter(symbol.name, float(ends[0]), float(ends[1]), closed=True))
    return tuple(ranges)


def _in_own_symbols(
    role: str,
    formula: object,
    own: Mapping[sp.Symbol, sp.Symbol],
    arguments: Mapping[str, sp.Symbol] | sp.Symbol,
) -> sp.Expr:
    """`arguments` are by name, or else one symbol that stands for a variable of any name."""
    if not isinstance(formula, sp.Expr):
        raise InputError(f"The {role} must be a SymPy expression, not a {type(formula).__name__}.")
    free = sorted(formula.free_symbols - set(own), key=str)
    names = [symbol.name for symbol in free]
    wanted = arguments if isinstance(arguments, Mapping) else {(names or ["t"])[0]: arguments}
    if names != list(wanted):
        needed = "u and v" if wanted is arguments else "one variable"
        raise InputError(
            f"Besides its parameters, the {role} must hold {needed}, but it holds "
            f"{', '.join(names) or 'nothing'}. Give every other symbol a range in `parameters`."
        )
    decimals = {x: sp.Rational(repr(float(x))) for x in formula.atoms(sp.Float) if x.is_finite}
    renamed = formula.xreplace({**own, **{x: wanted[x.name] for x in free}, **decimals})
    return renamed.rewrite([sp.sinh, sp.cosh, sp.tanh], sp.exp)


def _archimedean(
    candidate: Candidate, generator: object, inverse: object, own: Mapping[sp.Symbol, sp.Symbol]
) -> sp.Expr:
    forward = _in_own_symbols("generator", generator, own, t)
    points = candidate.random_points(12)
    candidate.program(at_u := forward.xreplace({t: u}))

    require_strict(candidate, forward, t)

    def first_miss(backward: sp.Expr) -> str | None:
        found = candidate.cells(candidate.program(backward.xreplace({s: at_u})), points).values()
        for point, value in zip(points.T.tolist(), found, strict=True):
            if not abs(value - point[0]) <= TOLERANCE:
                where = re.sub(r", v = [^,]*", "", candidate.describe(point))
                return f"at {where}, inverse(generator(u)) is {value:.12g}"
        return None

    if inverse is not None:
        backward = _in_own_symbols("inverse", inverse, own, s)
        if miss := first_miss(backward):
            raise InputError(f"The inverse does not undo the generator: {miss}. Correct it.")
    else:
        backward = None
        for solution in _solutions(forward):
            with suppress(InputError):
                if not first_miss(solution):
                    backward = solution
                    break
        if backward is None:
            raise InputError(
                "No elementary inverse of the generator was found. Check that it falls from "
                "infinity at 0 to 0 at 1 over the whole range, and give `inverse`."
            )
    return backward.xreplace({s: at_u + forward.xreplace({t: v})})


def _solutions(generator: sp.Expr) -> Iterator[sp.Expr]:
    """Candidates for the inverse. SymPy does not take a symbolic power off by itself."""
    target = s
    if generator.is_Pow and not generator.exp.has(t):
        generator, target = generator.base, s ** (1 / generator.exp)
    with suppress(NotImplementedError):
        for solution in sp.solve(generator - s, t, simplify=False, check=False):
            yield solution.xreplace({s: target})


def _programs(candidate: Candidate, cdf: sp.Expr) -> Programs:
    h = cdf.diff(v)
    densities = [_logarithm(form) for form in _forms(h.diff(u))]
    return Programs(
        _steadiest(candidate, [sp.log(h.diff(u)), *densities], is_probability=False),
        *(_steadiest(candidate, [x, *_forms(x)], is_probability=True) for x in (h, 1 - h)),
    )


def _warn_of_slow_ends(name: str, candidate: Candidate, log_density: Program) -> None:
    for row, parameter in enumerate(candidate.parameters, start=2):
        for end in (parameter.lower, parameter.upper):
            points = candidate.random_points(PROBES)
            points[row] = end
            if candidate.cells(log_density, points).share_needing_digits() > SLOW_SHARE:
                warnings.warn(
                    f"Near {parameter.name} = {end:g}, {name} needs high precision, and a fit "
                    "there can take minutes. End the range a little earlier to avoid that.",
                    stacklevel=3,
                )


def _forms(expression: sp.Expr) -> list[sp.Expr]:
    """Factoring cancels removable singularities and differences such as 1 - (1 - a)(1 - b)."""
    forms = [sp.factor_terms(expression)]
    if sp.count_ops(forms[0]) <= MOST_OPERATIONS:
        with suppress(sp.PolynomialError):
            forms.append(sp.factor(forms[0]))
    return forms


def _logarithm(product: sp.Expr) -> sp.Expr:
    """With exponentials and symbolic powers taken out, since those are what overflows."""
    terms, rest = [], []
    for factor in sp.Mul.make_args(product):
        base, exponent = factor.as_base_exp()
        if exponent.is_number:
            rest.append(factor)
        else:
            terms.append(exponent * sp.log(base))
    return sp.Add(*terms, sp.log(sp.Mul(*rest)))


def _steadiest(candidate: Candidate, forms: list[sp.Expr], *, is_probability: bool) -> Program:
    """Of the forms that agree with the first, the one that needs the fewest repairs."""
    points = candidate.random_points(PROBES)
    for row, parameter in zip(points[2:], candidate.parameters, strict=True):
        row[:20] = np.linspace(parameter.lower, parameter.upper, 5).repeat(4)
        row[20:24] = np.clip([0, 0, 1, 1], parameter.lower, parameter.upper)
    points[0, -8:] = [1e-8, 1 - 1e-5] * 4
    options = []
    for form in dict.fromkeys(forms):
        with suppress(InputError):
            cells = candidate.cells(candidate.program(form), points, is_probability=is_probability)
            options.append(cells)
    exact = options[0].values()
    options.sort(key=lambda cells: (cells.share_needing_digits(), len(cells.program)))
    return next(
        cells.program
        for cells in options
        if np.allclose(cells.values(), exact, TOLERANCE, TOLERANCE, equal_nan=True)
    )
