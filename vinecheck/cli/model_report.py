"""The work behind `vinecheck report` on a model, with or without data."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from vinecheck.assumptions.assessment import STEPS, Assessment, Progress, Settings, assess
from vinecheck.assumptions.box import weights_by_tree
from vinecheck.assumptions.effort import Size
from vinecheck.cli.fitting import Job
from vinecheck.cli.progress import progress
from vinecheck.cores import local_cores
from vinecheck.report.document import Document
from vinecheck.report.model.conditions import conditions_part
from vinecheck.report.model.page import assumption_parts, model_report
from vinecheck.report.model.parts import Part
from vinecheck.report.model.trust_page import trust_report
from vinecheck.trust.appraisal import appraise
from vinecheck.trust.calibration import ENOUGH_REPLICATIONS
from vinecheck.trust.limits import check_size

Report = tuple[Document, dict[str, Any]]

# Each worker holds a fit of its own, and more of them would mostly wait for memory.
MOST_WORKERS = 8


def on_model(
    assess_with: Callable[[Settings, Progress], Assessment],
    settings: Settings,
    margins: str,
    title: str,
    given: dict[str, Any],
) -> Report:
    with progress(STEPS + 1) as step:
        found = assess_with(settings, step)
        return model_report(found, title, given, _assumptions(found, margins, step))


def on_data(
    job: Job,
    settings: Settings,
    title: str,
    given: dict[str, Any],
    budget: float | None,
    replications: int | None,
) -> Report:
    # Before the fit, which may be long.
    most_trees = min(job.trunc or len(job.table.columns), len(job.table.columns) - 1)
    weights_by_tree(settings.alpha, job.vine.structure.trunc if job.vine else most_trees)
    with progress(STEPS + 2) as step:
        step(job.step)
        fit = job.fit()
        size, settings = Size.of(fit.vine), replace(settings, n=fit.n)
        check_size(size, fit.n, replications)
        is_assessed = not size.excess or size.is_gaussian or size.is_fgm
        assessment = assess(fit.vine, settings, step) if is_assessed else Assessment(size, settings)
        assumptions = _assumptions(assessment, fit.margins, step)
    with progress(replications or ENOUGH_REPLICATIONS) as step:
        found = appraise(
            job.table,
            fit,
            job.vine,
            seed=settings.seed,
            budget=budget,
            replications=replications,
            workers=min(local_cores(), MOST_WORKERS),
            progress=lambda _: step("simulating and refitting"),
        )
    return trust_report(found, assessment, title, given, assumptions)


def _assumptions(found: Assessment, margins: str, step: Progress) -> list[Part]:
    parts, settings = assumption_parts(found), found.settings
    step("the other assumptions")
    if found.vine is None:
        return [*parts, Part([], [], {"conditions": None})]
    others = conditions_part(
        found.vine, n=settings.n, margins=margins, seed=settings.seed, samples=settings.samples,
        alpha=settings.alpha,
    )  # fmt: skip
    return [*parts, others]
