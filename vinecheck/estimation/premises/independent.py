"""Whether the rows are independent: not levels, not clustered, not drifting, and not copies."""

from dataclasses import replace

import numpy as np

from vinecheck.arrays import Floats, Ints
from vinecheck.estimation.estimates import Estimates
from vinecheck.estimation.labels import edge_label
from vinecheck.estimation.long_run import inflation, levels_and_sizes, usual_cosines
from vinecheck.estimation.margins import rank_points
from vinecheck.estimation.premises.memory import Memory, memory, slow_variation
from vinecheck.estimation.premises.record import Premise, Status, per_cent, some_of, status_of
from vinecheck.estimation.taus import tau_effects
from vinecheck.model import graph

# Chances of an alarm on independent rows, for all columns and estimates together.
FAILS_BELOW, DOUBT_BELOW = 0.004, 0.012
# From a column's memory: that of a lag-1 correlation of 0.2.
MOST_INFLATION = 1.08
# Measured on the estimates' own terms. It takes a 95 % interval to 90 %.
MOST_MEASURED_INFLATION = 1.4
# With fewer independent rows' worth, a long-run variance is too short to rely on.
LEAST_EFFECTIVE_ROWS = 100
# The edges tested, lowest first, times the rows.
MOST_CELLS = 10_000_000
HAC = 'use the long-run standard errors of --errors hac (in Python, errors="hac")'
SHUFFLE = "If the rows are not in time order but merely sorted, shuffle them."


def independent_rows(fit: Estimates) -> Premise:
    ranks = rank_points(fit._points.T, in_normal_scores=False)
    found = _copies(ranks) or _sorted(fit, ranks) or _in_time(fit, ranks)
    if found.status in ("holds", "untested"):
        return found
    return replace(found, edges=tuple(range(graph.n_edges(fit.vine.structure))))


def _copies(ranks: Floats) -> Premise | None:
    """Rows that repeat another in full, where coarse values cannot explain that."""
    n = ranks.shape[1]
    if any(len(np.unique(column)) == n for column in ranks):
        return None
    _, which, counts = np.unique(ranks, axis=1, return_inverse=True, return_counts=True)
    shares = np.sort([_tie_sizes(column) / n for column in ranks], axis=0)
    copies = np.where(n * shares[0] * shares[1] < 0.02 * counts[which] ** 2, counts[which], 1)
    # If that many rows were copies by chance, as many again would be tied in one column alone.
    alone = n * shares[0] > counts[which] + 0.5
    factor = float(np.where(alone, 1, copies).mean())
    if factor < MOST_INFLATION or alone.mean() > (copies > 1).mean():
        return None
    return Premise(
        "independent",
        "fails",
        "Many rows are exact copies of others",
        f"Only {len(counts):,} of the {n:,} rows are distinct. A copy adds no information, so the "
        f"standard errors are about {np.sqrt(factor):.1f} times too small.",
        "Drop the repeated rows, unless they are separate observations.",
        figure=float(np.sqrt(factor)),
        harm=_as_bias(factor),
        blocks_tests=True,
    )


def _tie_sizes(column: Floats) -> Ints:
    _, which, counts = np.unique(column, return_inverse=True, return_counts=True)
    return np.asarray(counts[which])


def _sorted(fit: Estimates, ranks: Floats) -> Premise | None:
    """In a sorted sample a row is no closer to the next than to one a few places on."""
    steps = np.diff(ranks, axis=1)
    keys = np.flatnonzero((steps >= 0).all(axis=1) | (steps <= 0).all(axis=1))
    if not len(keys):
        return None
    # Rows with the same key may have been sorted by another column.
    key, name = ranks[keys[0]], fit.names[keys[0]]
    order = np.lexsort((np.random.default_rng(0).random(fit.n), key))
    others = np.delete(ranks, keys, axis=0)[:, order]
    near, far = (
        ((others[:, k:] - others[:, :-k]) ** 2).mean(axis=1) for k in (1, min(5, fit.n - 1))
    )
    if (near < far * (1 - max(0.2, 4.5 / np.sqrt(fit.n)))).any():
        return None
    # A key that explains nothing, such as a counter, leaves the order in time to be seen.
    if (
        len(others)
        and np.abs(levels_and_sizes(others)[0] @ (key[order] - 0.5)).max() * 12 / fit.n < 0.15
    ):
        found = _in_time(fit, ranks, keys)
        if found.status == "fails":
            return found
    remedy = " Drop the long-run standard errors, which need time order." * (fit.errors == "hac")
    return Premise(
        "independent",
        "in doubt" if remedy else "untested",
        f"The rows are sorted by column '{name}'",
        "Sorting changes no estimate, and neighbouring rows are no more alike than it explains. "
        "But it hides the order of observation, so dependence in time cannot be tested.",
        "If the rows were observed over time, give them in that order." + remedy,
        columns=(name,),
    )


def _in_time(fit: Estimates, ranks: Floats, keys: Ints | None = None) -> Premise:
    """The rows are sorted by any `keys`, which then tell nothing, and neither do the estimates."""
    levels, sizes = levels_and_sizes(ranks)
    if keys is not None:
        levels[keys] = sizes[keys] = 0.0
    in_level, in_size = memory(levels), memory(sizes)
    effects = tau_effects(fit, MOST_CELLS // fit.n)
    edges = np.flatnonzero(effects.any(axis=1))
    effects = effects[edges]
    # The third test is of the estimates themselves, and sees a change in the dependence alone.
    chances, factors = slow_variation(effects) if len(effects) else (np.ones(1), np.ones(1))
    drift = np.where(factors > MOST_MEASURED_INFLATION, chances * 3 * len(chances), 1.0)
    drift = drift if keys is None else np.ones(1)
    p_level, p_size = (
        np.where(each.inflation > MOST_INFLATION, each.p_value * 3 * len(ranks), 1.0)
        for each in (in_level, in_size)
    )
    status = status_of(min(p_level.min(), p_size.min(), drift.min()), FAILS_BELOW, DOUBT_BELOW)
    cosines = fit.degrees_of_freedom or usual_cosines(fit.n)
    measured = inflation(effects, cosines) if len(effects) else np.ones(1)
    figure = float(np.sqrt(measured.mean()))
    if status == "holds":
        text = "No column or estimate shows dependence in time that would matter, at any lag tried."
        return Premise("independent", status, "The rows look independent", text, figure=figure)

    limit = FAILS_BELOW if status == "fails" else DOUBT_BELOW
    wanders = (in_level.slow_share > 0.4) | (in_level.strongest > 0.95)
    if (chosen := wanders & (p_level < limit)).any():
        columns, evidence = _worst(fit, in_level, np.flatnonzero(chosen), "values")
        return Premise(
            "independent",
            status,
            "The data look like levels or trends, not like independent observations",
            f"In {some_of('column', columns)} each value stays close to the ones before it. "
            f"{evidence} Such series seem dependent even when they are unrelated, so neither the "
            "estimates nor their standard errors mean anything.",
            f"Take returns or differences, or remove the trend, and fit those. {SHUFFLE}",
            figure=figure,
            harm=np.inf,
            blocks_tests=True,
            columns=columns,
        )
    if p_level.min() < limit:
        columns, evidence = _worst(fit, in_level, np.flatnonzero(p_level < limit), "values")
        title, remedy = "The rows are autocorrelated", "the residuals of an ARMA model"
        text = f"A value depends on earlier ones in {some_of('column', columns)}. {evidence}"
    elif p_size.min() < limit:
        columns, evidence = _worst(fit, in_size, np.flatnonzero(p_size < limit), "sizes")
        title, remedy = "Volatility clusters in time", "the residuals of a GARCH model"
        text = f"Large values follow large values in {some_of('column', columns)}. {evidence}"
    else:
        labels = [edge_label(fit.vine, fit.names, e) for e in edges[np.argsort(drift)].tolist()]
        columns, title, remedy = (), "The dependence changes along the rows", "each period apart"
        named = some_of("edge", labels[: np.count_nonzero(drift < limit)])
        text = f"Stretches of rows disagree about {named} by more than chance allows."
    found = Premise("independent", status, title, text, figure=figure, columns=columns)
    worth = fit.n / max(inflation(np.concatenate([levels, sizes]), cosines).max(), measured.max())
    return _with_remedy(fit, found, measured, remedy, worth)


def _with_remedy(
    fit: Estimates, found: Premise, measured: Floats, remedy: str, worth: float
) -> Premise:
    """`worth` is the number of independent rows that would tell as much."""
    typical, most = np.sqrt([measured.mean(), measured.max()])
    size = (
        f"Allowing for it, the standard errors of tau are typically {typical:.2f} times the usual "
        f"ones, and up to {most:.2f} times."
    )
    if found.status == "in doubt":
        size += " The evidence is weak, and may be chance."
    found = replace(found, text=f"{found.text} {size}", harm=_as_bias(max(typical**2, 1.2)))
    if fit.errors == "independent":
        return replace(found, advice=f"Either {HAC}, or fit {remedy}. {SHUFFLE}")
    if worth >= LEAST_EFFECTIVE_ROWS:
        status: Status = "fails"
        title = f"{found.title}, and the standard errors allow for that"
        return replace(found, status=status, title=title, harm=0.0, remedied=True)
    return replace(
        found,
        text=f"{found.text} But the memory is so long that the {fit.n:,} rows tell as much as "
        f"{worth:.0f} independent ones, which is too few for long-run standard errors.",
        advice=f"Fit {remedy}, or collect a longer series.",
    )


def _worst(fit: Estimates, found: Memory, chosen: Ints, what: str) -> tuple[tuple[str, ...], str]:
    """The chosen columns' names, worst first, and a sentence on that one."""
    order = chosen[np.argsort(-found.inflation[chosen])]
    first = order[0]
    evidence = (
        f"The {what} of '{fit.names[first]}' have a rank autocorrelation of "
        f"{found.strongest[first]:.2f} at lag {found.lag[first]:.0f}."
    )
    if found.slow_share[first] > 0.4:
        evidence += f" Slow swings make up {per_cent(found.slow_share[first])} of their variance."
    return tuple(fit.names[column] for column in order), evidence


def _as_bias(factor: float) -> float:
    """The bias, in standard errors, that adds as much to the squared error."""
    return float(np.sqrt(max(factor - 1, 0)))
