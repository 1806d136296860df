"""The jobs that speed.py runs, each in a process of its own, and how they are measured."""

import resource
import subprocess
import sys
import sysconfig
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import cycle
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr

from vinecheck import PairCopula, Structure, Vine, fit, select
from vinecheck.arrays import Floats
from vinecheck.estimation.margins import pseudo_observations
from vinecheck.families.registry import family_named
from vinecheck.model import sweeps

MOST_MEMORY = 2e9
SEED = 1
# A call is repeated until it has had this many CPU seconds, the first call included.
BUDGET = 0.6
# Our search stops within 1e-13 of the maximum per observation, and rounding adds as much.
LOGLIK_TOLERANCE = 1e-8
# pyvinecopulib clips probabilities at 1e-10, and later trees magnify what that changes.
AGREEMENT = 1e-6
THETA: dict[str, Callable[[int], Any]] = {
    "gaussian": lambda t: 1 / (t + 1),
    "gumbel": lambda t: 1 + 1 / (t + 1),
    "student": lambda t: (1 / (t + 1), 4),
}
# Each family's parameters in tree t, and the floor and the aim of its fit.
BY_FAMILY: dict[str, tuple[Callable[[int], Any], int, int]] = {
    "gaussian": (lambda t: 0.7 / t, 25, 100),
    "clayton": (lambda t: 2 / t, 25, 100),
    "frank": (lambda t: 6 / t, 25, 100),
    "joe": (lambda t: 1 + 1.2 / t, 25, 100),
    "gumbel": (lambda t: 1 + 1 / t, 50, 150),
    "student": (lambda t: (0.7 / t, 4), 50, 150),
    "bb1": (lambda t: (0.5 / t, 1 + 0.5 / t), 10, 40),
    "bb6": (lambda t: (1 + 0.5 / t, 1 + 0.5 / t), 10, 40),
    "bb7": (lambda t: (1 + 0.6 / t, 0.9 / t), 10, 40),
    "bb8": (lambda t: (1 + 3 / t, 0.7), 10, 40),
    "tawn": (lambda t: (0.5, 0.8, 1 + 2 / t), 10, 40),
}

Call = Callable[[], Any]


class Setting(NamedTuple):
    threads: int
    dax: Path

    @property
    def dax_files(self) -> tuple[Path, Path]:
        return self.dax / "dax.csv", self.dax / "dax-mixed.json"


class Timing(NamedTuple):
    wall: float
    cpu: float
    first: float
    peak: float  # bytes resident in the process so far, or in a command that it ran


class Check(NamedTuple):
    text: str
    passed: bool


Entrants = tuple[Call, Call, Callable[[Any, Any], Check]]


def timed(call: Call, least: int = 1) -> tuple[Timing, Any]:
    """The median of the calls after the first, if there was time for any; and the last result."""

    def usage() -> tuple[float, float]:
        both = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
        unit = 1 if sys.platform == "darwin" else 1024
        return sum(x.ru_utime + x.ru_stime for x in both), unit * max(x.ru_maxrss for x in both)

    walls: list[float] = []
    cpus: list[float] = []
    while sum(cpus) < BUDGET or len(cpus) < least:
        result = None  # Or the last result would count toward the next call's memory.
        cpu, wall = usage()[0], perf_counter()
        result = call()
        walls.append(perf_counter() - wall)
        cpus.append(usage()[0] - cpu)
    return Timing(
        median(walls[1:] or walls), median(cpus[1:] or cpus), walls[0], usage()[1]
    ), result


@dataclass(frozen=True)
class Race:
    """`entrants` gives our call, pyvinecopulib's, and a check of their two results."""

    title: str
    floor: int
    aim: int
    entrants: Callable[[Setting], Entrants]

    def run(self, setting: Setting) -> tuple[Timing, Timing, Check]:
        first, second, check = self.entrants(setting)
        (ours, our_result), (theirs, their_result) = timed(first, least=4), timed(second)
        return ours, theirs, check(our_result, their_result)


@dataclass(frozen=True)
class Scale:
    title: str
    limit: float
    prepare: Callable[[], Call]

    def run(self, setting: Setting) -> Timing:
        return timed(self.prepare(), least=4 if self.limit < BUDGET else 1)[0]


@dataclass(frozen=True)
class Growth:
    title: str
    n: int
    prepare: Callable[[int], Call]

    def run(self, setting: Setting) -> list[tuple[Timing, int]]:
        """At n and at 10 n: the timing, and the most bytes that one call holds at once."""
        found = []
        for n in (self.n, 10 * self.n):
            call = self.prepare(n)
            timing = timed(call, least=2)[0]
            tracemalloc.start()
            call()
            found.append((timing, tracemalloc.get_traced_memory()[1]))
            tracemalloc.stop()
        return found


def model(family: str, dim: int, trunc: int | None = None) -> Vine:
    """The paper's D-vine, or its truncated C-vine."""
    structure = Structure.d_vine(dim) if trunc is None else Structure.c_vine(dim, trunc)
    return Vine.homogeneous(structure, family, THETA[family])


def rotated_model(family: str, decay: int = 1) -> Vine:
    """A 3-truncated D-vine with d = 10, whose edges take the family's rotations in turn."""
    turns, theta = cycle(family_named(family).rotations), BY_FAMILY[family][0]
    trees = [
        [PairCopula(family, theta(decay * t), rotation=next(turns)) for _ in range(10 - t)]
        for t in (1, 2, 3)
    ]
    return Vine(Structure.d_vine(10, 3), trees)


def fits(vine: Vine, u: Floats, setting: Setting) -> Entrants:
    import pyvinecopulib as pv

    u, peer = np.asfortranarray(u), vine.to_pyvinecopulib()
    controls = pv.FitControlsBicop(num_threads=setting.threads)

    def gains(fitted: Vine) -> Floats:
        """What each edge gains when it alone is refitted, on the inputs from its lower trees."""
        estimates = fitted.parameters
        found: list[float] = []
        for group, a, b in sweeps.ascend(vine, sweeps.to_points(vine, u), estimates):
            if group.parameters.size:
                kernels = group.kernels
                gain = kernels.log_density(a, b, kernels.fit(a, b)[..., None])
                found.extend((gain - kernels.log_density(a, b, group.theta(estimates))).sum(axis=1))
        return np.array(found)

    def check(ours: Vine, theirs: pv.Vinecop) -> Check:
        # Stepwise estimates do not maximise the total, so compare edge by edge, on the same inputs.
        worst = gains(Vine.from_pyvinecopulib(theirs)).min()
        is_stepwise = gains(ours).max() < LOGLIK_TOLERANCE
        total = ours.to_pyvinecopulib().loglik(u) - theirs.loglik(u)
        text = f"worst edge {worst:+.0e}, total {total:+.2g}"
        return Check(text, bool(worst > -LOGLIK_TOLERANCE and is_stepwise))

    return (
        lambda: fit(u, vine, "known", threads=setting.threads).vine,
        lambda: peer.fit(u, controls),
        check,
    )


def simulated_fits(family: str, dim: int | None, n: int, setting: Setting) -> Entrants:
    vine = rotated_model(family) if dim is None else model(family, dim)
    return fits(vine, vine.sample(n, SEED), setting)


def hard_fits(family: str, n: int, decay: int, setting: Setting) -> Entrants:
    vine = rotated_model(family, decay)
    return fits(vine, vine.sample(n, SEED), setting)


def dax_fits(setting: Setting) -> Entrants:
    from vinecheck.files.models import read_model

    data, vine = setting.dax_files
    u = pseudo_observations(np.loadtxt(data, delimiter=",", skiprows=1))
    return fits(read_model(vine), u, setting)


def dax_selections(setting: Setting) -> Entrants:
    import pyvinecopulib as pv

    u = np.asfortranarray(
        pseudo_observations(np.loadtxt(setting.dax_files[0], delimiter=",", skiprows=1))
    )
    controls = pv.FitControlsVinecop(
        family_set=pv.families.parametric, selection_criterion="bic", num_threads=setting.threads
    )

    def check(ours: Vine, theirs: pv.Vinecop) -> Check:
        bics = ours.to_pyvinecopulib().bic(u), theirs.bic(u)
        return Check(f"BIC {bics[0]:.2f} against {bics[1]:.2f}", bool(bics[0] <= bics[1]))

    return (
        lambda: select(u, threads=setting.threads),
        lambda: pv.Vinecop.from_data(u, controls=controls),
        check,
    )


def jacobians(family: str, dim: int, n: int, setting: Setting) -> Entrants:
    vine = model(family, dim)
    u, peer = np.asfortranarray(vine.sample(n, SEED)), vine.to_pyvinecopulib()
    return (
        lambda: vine.jacobian(u),
        lambda: peer.hessian(u, num_threads=setting.threads),
        lambda ours, theirs: agreement((ours - theirs.T) / np.abs(ours).max(axis=1)[:, None]),
    )


def samples(family: str, dim: int | None, n: int, setting: Setting) -> Entrants:
    vine = rotated_model(family) if dim is None else model(family, dim)
    peer, rng, dim = vine.to_pyvinecopulib(), np.random.default_rng(SEED), vine.dim
    noise = (
        ndtr(rng.standard_normal((n, dim))) if sweeps.is_gaussian(vine) else rng.random((n, dim))
    )
    return (
        lambda: vine.sample(n, SEED),
        lambda: peer.sample(n, num_threads=setting.threads, seeds=[SEED]),
        lambda ours, _: agreement(peer.rosenblatt(np.asfortranarray(ours)) - noise),
    )


def agreement(differences: Floats) -> Check:
    largest = np.abs(differences).max()
    return Check(f"agree to {largest:.0e}", bool(largest < AGREEMENT))


def fitting(family: str, dim: int, n: int, margins: str, trunc: int | None = None) -> Call:
    vine = model(family, dim, trunc)
    return partial(fit, np.ascontiguousarray(vine.sample(n, SEED)), vine, margins)


def standard_errors(family: str, dim: int, n: int) -> Call:
    call = fitting(family, dim, n, "ranks")
    return lambda: call().standard_errors


def sampling(family: str, dim: int, n: int) -> Call:
    return partial(model(family, dim).sample, n, SEED)


def command(arguments: str) -> Call:
    def run() -> None:
        program = Path(sysconfig.get_path("scripts")) / "vinecheck"
        with TemporaryDirectory() as folder:
            subprocess.run(
                [program, *arguments.split()], cwd=folder, check=True, capture_output=True
            )

    return run


# fmt: off
RACES = {
    "fit-gaussian": Race("Gaussian fit, d = 50, n = 2500", 100, 500,
                         partial(simulated_fits, "gaussian", 50, 2500)),
    "fit-gumbel": Race("Gumbel fit, d = 50, n = 2500", 50, 150,
                       partial(simulated_fits, "gumbel", 50, 2500)),
    "fit-student": Race("Student fit, d = 20, n = 1000", 50, 150,
                        partial(simulated_fits, "student", 20, 1000)),
    "jacobian": Race("J of a Gumbel vine, d = 30, n = 1000", 15, 100,
                     partial(jacobians, "gumbel", 30, 1000)),
    "sample-gaussian": Race("Gaussian sample, d = 50, n = 2500", 20, 100,
                            partial(samples, "gaussian", 50, 2500)),
    "sample-gumbel": Race("Gumbel sample, d = 50, n = 2500", 8, 30,
                          partial(samples, "gumbel", 50, 2500)),
    "fit-dax": Race("mixed fit to DAX returns, d = 15, n = 1158", 15, 50, dax_fits),
    "select-dax": Race("selection for DAX returns", 8, 25, dax_selections),
    **{f"family-fit-{name}": Race(f"fit: {name}", floor, aim,
                                  partial(simulated_fits, name, None, 2000))
       for name, (_, floor, aim) in BY_FAMILY.items()},
    "hard-fit-small": Race("fit: clayton, n = 300", 1, 100, partial(hard_fits, "clayton", 300, 1)),
    "hard-fit-weak": Race("fit: tawn, nearly independent", 1, 40,
                          partial(hard_fits, "tawn", 2000, 20)),
    **{f"family-sample-{name}": Race(f"sample: {name}", 8, 30, partial(samples, name, None, 2000))
       for name in BY_FAMILY},
}
SCALE = {
    "scale-known": Scale("Gaussian fit, d = 200, n = 5000, known margins", 0.5,
                         partial(fitting, "gaussian", 200, 5000, "known")),
    "scale-ranks": Scale("Gaussian fit, d = 200, n = 5000, ranks", 0.5,
                         partial(fitting, "gaussian", 200, 5000, "ranks")),
    "scale-truncated-known": Scale("2-truncated Gaussian fit, d = 2000, n = 5000, known margins",
                                   0.5, partial(fitting, "gaussian", 2000, 5000, "known", 2)),
    "scale-truncated-ranks": Scale("2-truncated Gaussian fit, d = 2000, n = 5000, ranks",
                                   0.5, partial(fitting, "gaussian", 2000, 5000, "ranks", 2)),
    "scale-errors": Scale("Gaussian standard errors for ranks, d = 50, n = 2500", 60,
                          partial(standard_errors, "gaussian", 50, 2500)),
    "scale-report": Scale("`vinecheck report`: Gaussian (A3) and (A4), d = 200", 120, partial(
        command, "report --structure d --family gaussian --dim 200 --theta 1/(t+1)")),
    "scale-help": Scale("`vinecheck --help`", 0.5, partial(command, "--help")),
}
GROWTH = {
    "growth-gaussian": Growth("Gaussian fit, d = 200, known margins", 5000,
                              partial(fitting, "gaussian", 200, margins="known")),
    "growth-gumbel": Growth("Gumbel fit, d = 20, ranks", 2500,
                            partial(fitting, "gumbel", 20, margins="ranks")),
    "growth-sample": Growth("Gumbel sample, d = 20", 2500, partial(sampling, "gumbel", 20)),
    "growth-errors": Growth("Gaussian standard errors for ranks, d = 20", 2500,
                            partial(standard_errors, "gaussian", 20)),
}
# fmt: on
