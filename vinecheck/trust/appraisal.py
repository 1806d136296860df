"""Everything that is found out about one fit."""

from collections.abc import Callable
from dataclasses import dataclass

from vinecheck.estimation.records import Summary
from vinecheck.estimation.stepwise import Fit
from vinecheck.files.tables import Table
from vinecheck.model.vine import Vine
from vinecheck.trust.advice import Advice, advise
from vinecheck.trust.amplification import Amplification, amplification
from vinecheck.trust.calibration import Calibration, calibrate
from vinecheck.trust.notes import summary_with_data_notes
from vinecheck.trust.stored import StoredCheck, check_stored


@dataclass(frozen=True, eq=False)
class Appraisal:
    """All but `stored` is about the refitted values. That is None if the vine was selected."""

    fit: Fit
    summary: Summary
    stored: StoredCheck | None
    amplification: Amplification
    calibration: Calibration
    advice: Advice
    seed: int


def appraise(
    table: Table,
    fit: Fit,
    stored: Vine | None = None,
    *,
    seed: int = 0,
    budget: float | None = None,
    replications: int | None = None,
    workers: int = 1,
    progress: Callable[[int], None] = lambda done: None,
) -> Appraisal:
    """`fit` is that of `stored`, or of a selected vine, to `table`."""
    summary = summary_with_data_notes(table, fit)
    calibration = calibrate(
        fit, seed=seed, budget=budget, replications=replications, workers=workers, progress=progress
    )
    return Appraisal(
        fit=fit,
        summary=summary,
        stored=None if stored is None else check_stored(stored, fit),
        amplification=amplification(fit),
        calibration=calibration,
        advice=advise(fit, calibration),
        seed=seed,
    )
