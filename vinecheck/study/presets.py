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
_STUDENT_DIMS, _MIXTURE_DIMS = [10, 25, 50, 75, 100], [10, 25, 50, 75, 100, 150]
_TRUNCATED: Grid = {
    "family": "gaussian",
    "structure": "c",
    "trunc": 2,
    "theta": "1/(t+1)",
    "dim": [100, 200, 300, 400, 500, 750, 1000, 1500, 1750, 2000],
    "margins": ["known", "ranks"],
}


def _presets(student_dims: list[int], mixture_dims: list[int]) -> dict[str, list[Grid]]:
    known = {
        "gaussian": _FULL | {"family": "gaussian"},
        "gumbel": _FULL | {"family": "gumbel"},
        "student": _FULL | _STUDENT | {"dim": student_dims},
        "mixture": _FULL | {"family": "gumbel-mixture", "dim": mixture_dims},
    }
    return {
        **{name: [grid] for name, grid in known.items()},
        **{f"{name}-regimes": [grid | {"n": "regimes"}] for name, grid in known.items()},
        "gaussian-ranks": [_RANKS | {"family": "gaussian"}],
        "gumbel-ranks": [_RANKS | {"family": "gumbel"}],
        "student-ranks": [_RANKS | _STUDENT],
        "truncated": [_RANKS | _TRUNCATED],
    }


PRESETS = _presets(_STUDENT_DIMS, _MIXTURE_DIMS)
# The authors interpolate along the regimes. Running those cells too is cheap only if Gaussian.
_NOT_IN_THE_PAPER = ("gumbel-regimes", "student-regimes", "mixture-regimes")
PRESETS["paper"] = [x for name in PRESETS if name not in _NOT_IN_THE_PAPER for x in PRESETS[name]]

# As in release 0.1.0, whose checkpoints resume with their own cells.
FIRST_PRESETS = _presets(_STUDENT["dim"], _FULL["dim"])
FIRST_PRESETS["paper"] = [grid for grids in FIRST_PRESETS.values() for grid in grids]
