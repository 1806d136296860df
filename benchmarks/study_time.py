"""Estimates the CPU hours of a study's preset from single replications of some of its cells.

python benchmarks/study_time.py [PRESET]
"""

import sys

import numpy as np

from vinecheck.study.cost import guessed_seconds
from vinecheck.study.design import design, preset_grids
from vinecheck.study.replication import Task, run_task

CELLS_PER_FAMILY = 12


def main(preset: str = "paper") -> None:
    study, total = design(preset_grids([preset]), seed=0), 0.0
    print("| family | CPU hours |\n|---|--:|")
    for family in sorted({cell.family for cell in study.cells}):
        cells = [cell for cell in study.cells if cell.family == family]
        guesses = np.array([guessed_seconds(x) * study.replications[x] for x in cells])
        # Evenly spaced in guessed time, so that a cell's chance is its share of the whole.
        shares = (
            np.arange(CELLS_PER_FAMILY) + np.random.default_rng(0).random()
        ) / CELLS_PER_FAMILY
        paces = []
        for place in np.searchsorted(guesses.cumsum(), shares * guesses.sum()):
            cell = cells[place]
            # The first task compiles and plans, which a cell pays for once.
            run_task(Task(study.seed, cell._replace(n=100), [0]))
            paces.append(run_task(Task(study.seed, cell, [0])).cpu_seconds / guessed_seconds(cell))
        hours = guesses.sum() * np.mean(paces) / 3600
        total += hours
        print(f"| {family} | {hours:.1f} |", flush=True)
    print(f"| all | {total:.1f} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
