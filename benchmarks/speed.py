"""Speed beside pyvinecopulib, and time and memory at scale. Prints the tables of docs/speed.md.

    python benchmarks/speed.py [JOB ...] [--threads T] [--dax FOLDER]

A JOB selects every job whose name holds it. The exit status is 1 if a check or a target fails.
"""

import argparse
import os
import platform
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version
from multiprocessing import get_context
from pathlib import Path
from typing import TypeVar

from speed_jobs import GROWTH, MOST_MEMORY, RACES, SCALE, Growth, Race, Scale, Setting, Timing

LIBRARIES = ("vinecheck", "pyvinecopulib", "numpy", "scipy", "numba")
# "About tenfold": sorting for ranks alone makes it 12.9 from n = 2500.
MOST_TIME_GROWTH = 13
MOST_MEMORY_GROWTH = 10

Result = TypeVar("Result")
Row = tuple[dict[str, str], bool]


def in_fresh_process(job: Callable[[Setting], Result], setting: Setting) -> Result:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(job, setting).result()


def race_row(race: Race, setting: Setting) -> Row:
    ours, theirs, check = in_fresh_process(race.run, setting)
    ratio = theirs.wall / ours.wall
    cells = {
        "job": race.title,
        "vinecheck": seconds(ours),
        "first call": f"{ours.first:.2g}",
        "pyvinecopulib": seconds(theirs),
        "times faster": f"**{ratio:.{ratio < 10:d}f}** ({theirs.cpu / ours.cpu:.{ratio < 10:d}f})",
        "floor": f"{race.floor}",
        "aim": f"{race.aim}" + ("" if ratio >= race.aim else ", not reached"),
        "peak MB": f"{ours.peak / 1e6:.0f}",
        "check": check.text,
    }
    return cells, check.passed and ratio >= race.floor and ours.peak < MOST_MEMORY


def scale_row(job: Scale, setting: Setting) -> Row:
    timing = in_fresh_process(job.run, setting)
    cells = {
        "job": job.title,
        "seconds": seconds(timing),
        "first call": f"{timing.first:.3g}",
        "limit": f"{job.limit:g}",
        "peak MB": f"{timing.peak / 1e6:.0f}",
    }
    return cells, timing.wall <= job.limit and timing.peak < MOST_MEMORY


def growth_row(job: Growth, setting: Setting) -> Row:
    (small, few), (large, many) = in_fresh_process(job.run, setting)
    growth = large.wall / small.wall
    cells = {
        "job": job.title,
        "n": f"{job.n}",
        "seconds at n": seconds(small),
        "at 10 n": seconds(large),
        "time grows": f"{growth:.1f} ({large.cpu / small.cpu:.1f})",
        "MB allocated": f"{few / 1e6:.0f} to {many / 1e6:.0f}",
        "memory grows": f"{many / few:.1f}",
        "peak MB": f"{large.peak / 1e6:.0f}",
    }
    is_linear = growth <= MOST_TIME_GROWTH and many <= MOST_MEMORY_GROWTH * few
    return cells, is_linear and large.peak < MOST_MEMORY


def seconds(timing: Timing) -> str:
    return f"{timing.wall:.3g} ({timing.cpu:.3g})"


def print_table(heading: str, rows: Iterable[Row]) -> bool:
    """Print each row as it is measured, and say whether all met their targets."""
    all_met = True
    for index, (cells, met) in enumerate(rows):
        if not index:
            print(f"\n### {heading}\n\n| {' | '.join(cells)} | met |\n{'|---' * (len(cells) + 1)}|")
        print(f"| {' | '.join(cells.values())} | {'yes' if met else '**no**'} |", flush=True)
        all_met &= met
    return all_met


def vector_size(_: Setting) -> int:
    from vinecheck.kernels.machine import lanes

    return lanes()


def machine(setting: Setting) -> str:
    # Loading LLVM here would count toward the peak memory of every job.
    lanes, threads = in_fresh_process(vector_size, setting), setting.threads
    processor, info = platform.processor() or platform.machine(), Path("/proc/cpuinfo")
    if info.exists():
        lines = [line for line in info.read_text().splitlines() if line.startswith("model name")]
        processor = lines[0].partition(":")[2].strip() if lines else processor
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    libraries = ", ".join(f"{name} {version(name)}" for name in LIBRARIES)
    return (
        f"{processor} with vectors of {lanes} doubles, {os.cpu_count()} logical cores, "
        f"{memory / 1e9:.0f} GB, {platform.system()}; "
        f"load average {os.getloadavg()[0]:.1f} at the start. Threads for each library: {threads}."
        f"\nPython {platform.python_version()}, {libraries}."
    )


def chosen(jobs: Mapping[str, Result], words: Sequence[str]) -> list[Result]:
    return [job for name, job in jobs.items() if not words or any(w in name for w in words)]


def main() -> int:
    names = [*RACES, *SCALE, *GROWTH]
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("jobs", nargs="*", metavar="JOB", help=f"part of: {', '.join(names)}")
    parser.add_argument("--threads", type=int, default=1, help="for each library (default: 1)")
    parser.add_argument(
        "--dax",
        type=Path,
        default=Path(__file__).resolve().parents[2] / "shared" / "data",
        metavar="FOLDER",
        help="holds dax.csv and dax-mixed.json; without them that job is left out",
    )
    options = parser.parse_args()
    for word in options.jobs:
        if not any(word in name for name in names):
            parser.error(f"No job's name holds {word!r}. The jobs are {', '.join(names)}.")
    if options.threads < 1:
        parser.error(f"--threads must be at least 1, not {options.threads}.")
    setting, races = Setting(options.threads, options.dax), chosen(RACES, options.jobs)
    # The jobs' processes read these when they load BLAS.
    for library in ("OMP", "OPENBLAS", "MKL"):
        os.environ[f"{library}_NUM_THREADS"] = str(options.threads)
    os.environ["VECLIB_MAXIMUM_THREADS"] = str(options.threads)

    print(machine(setting))
    on_dax = [race for name, race in RACES.items() if "dax" in name and race in races]
    if on_dax and not all(path.is_file() for path in setting.dax_files):
        races = [race for race in races if race not in on_dax]
        print("The DAX jobs were left out, because their files were not found: see `--dax`.")
    tables = {
        "Beside pyvinecopulib": (race_row(race, setting) for race in races),
        "Scale": (scale_row(job, setting) for job in chosen(SCALE, options.jobs)),
        "Ten times the n": (growth_row(job, setting) for job in chosen(GROWTH, options.jobs)),
    }
    met = [print_table(heading, rows) for heading, rows in tables.items()]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
