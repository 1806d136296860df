"""Runs what a checkpoint still lacks, the cheapest cells first."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile
from time import monotonic

from vinecheck.arrays import chunks
from vinecheck.cores import local_cores
from vinecheck.families.registry import DEFINED
from vinecheck.study.cells import Cell
from vinecheck.study.checkpoint import Checkpoint
from vinecheck.study.cost import guessed_seconds, seconds_left
from vinecheck.study.replication import Task
from vinecheck.study.workers import on_cluster, on_cores

# About what a kill loses on each worker.
TASK_SECONDS = 1.0
# Workers take a second or two to start, so less work than this stays in one process.
SECONDS_WORTH_A_POOL = 4.0


@dataclass(frozen=True)
class Progress:
    done: int
    total: int
    share: float
    """Of the CPU time, spent and expected."""
    seconds_left: float
    """By the clock."""


def run(
    checkpoint: Checkpoint,
    cells: Sequence[Cell],
    show: Callable[[Progress], None] = lambda progress: None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    seconds: float = math.inf,
    say: Callable[[str], None] = lambda text: None,
) -> None:
    """No task is handed out after `seconds`. `say` is told why a cluster keeps it waiting."""
    start, spent, shown = monotonic(), 0.0, -math.inf
    if not (seconds and (expected := seconds_left(checkpoint, cells))):
        return
    workers = workers or (local_cores() if expected > SECONDS_WORTH_A_POOL else 1)
    tasks = takewhile(lambda _: monotonic() - start < seconds, _tasks(checkpoint, cells))
    show(_progress(checkpoint, cells, workers))
    if scheduler is None:
        batches = on_cores(tasks, workers)
    else:
        batches = on_cluster(tasks, scheduler, start + seconds, say)
    for batch in batches:
        checkpoint.add(batch)
        spent += batch.cpu_seconds
        if (now := monotonic()) > shown + 0.5:
            # Until the workers' start has been outweighed, their number is the better guide.
            speed = (spent + 10 * workers) / (now - start + 10)
            show(_progress(checkpoint, cells, speed))
            shown = now


def _tasks(checkpoint: Checkpoint, cells: Sequence[Cell]) -> Iterator[Task]:
    study = checkpoint.study
    for cell in sorted(cells, key=lambda cell: guessed_seconds(cell) * study.replications[cell]):
        missing = checkpoint.missing(cell)
        for part in chunks(len(missing), int(TASK_SECONDS / guessed_seconds(cell))):
            yield Task(study.seed, cell, missing[part], DEFINED.get(cell.family))


def _progress(checkpoint: Checkpoint, cells: Sequence[Cell], speed: float) -> Progress:
    """`speed` is CPU seconds for each second of the clock."""
    left = seconds_left(checkpoint, cells)
    spent = sum(checkpoint.cpu_seconds.get(cell, 0.0) for cell in cells)
    return Progress(
        sum(len(checkpoint.outcomes[cell]) for cell in cells),
        sum(checkpoint.study.replications[cell] for cell in cells),
        spent / (spent + left) if left else 1.0,
        left / speed,
    )
