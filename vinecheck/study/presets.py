"""The design of Gauss and Nagler's simulation study, as grids in the form of a TOML file's."""

from typing import Any

Grid = dict[str, Any]

_FULL: Grid = {
    "structure": ["c", "d"],
    "theta": ["0.5^t", "1/(t+1)", "0.5/sqrt(t+1)"],
    "dim": [10, 25, 50, 75, 100, 150, 200],
    "n": [100, 500, 1000, 2500, 5000],
    "margins": "known",
    "replications": 100,
}
_RANKS: Grid = _FULL | {"margins": "ranks", "dim": [10, 25, 50, 200], "n": [100, 1000, 5000]}
_STUDENT: Grid = {"family": "student", "dim": [10, 25, 50], "replications": 50}
_TRUNCATED: Grid = {
    "family": "gaussian",
    "structure": "c",
    "trunc": 2,
    "theta": "1/(t+1)",
    "dim": [100, 200, 300, 400, 500, 750, 1000, 1500, 1750, 2000],
    "margins": ["known", "ranks"],
}
_KNOWN = {
    "gaussian": _FULL | {"family": "gaussian"},
    "gumbel": _FULL | {"family": "gumbel"},
    "student": _FULL | _STUDENT,
    "mixture": _FULL | {"family": "gumbel-mixture"},
}

PRESETS: dict[str, list[Grid]] = {
    **{name: [grid] for name, grid in _KNOWN.items()},
    **{f"{name}-regimes": [grid | {"n": "regimes"}] for name, grid in _KNOWN.items()},
    "gaussian-ranks": [_RANKS | {"family": "gaussian"}],
    "gumbel-ranks": [_RANKS | {"family": "gumbel"}],
    "student-ranks": [_RANKS | _STUDENT],
    "truncated": [_RANKS | _TRUNCATED],
}
PRESETS["paper"] = [grid for grids in PRESETS.values() for grid in grids]
