"""All that is reported of one programme: its chance, its growth, its milestones and its risks."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import scipy
from numpy.typing import NDArray

from solver.animals.chance import RELEASE, Chance
from solver.animals.forecast import (
    Failures,
    Forecast,
    Lines,
    Milestone,
    Stopping,
    decline_of,
    failures_of,
)
from solver.animals.goal import stated_goal
from solver.animals.heredity import genes_of
from solver.animals.simulator import Simulator
from solver.inputs.programme import Programme
from solver.inputs.scenario import Scenario
from solver.studies.exit_plan import ExitPlan
from solver.studies.recommendation import Recommendation
from solver.support.arrays import Array, IntArray
from solver.support.progress import Monitor

# After the present. The rest are round years, at most so many, and the last is the goal's.
_FIRST_MILESTONES, _STEPS, _MOST_LATER = (2, 5, 10), (5, 10, 20, 50, 100, 250), 4
_PERCENTILES = (10, 50, 90)
_FEWEST_BELOW = 10  # runs, for an alarm
_DOUBTFUL = 0.3  # either side of an even chance


def early(found: Recommendation, simulator: Simulator) -> Iterator[Recommendation]:
    """An answer ahead of its forecast, unless that would add a warning to its very sentence."""
    assert found.chance
    if not decline_of(simulator, found.programme, found.chance):
        yield replace(found, is_early=True)


def measure(
    simulator: Simulator,
    programme: Programme,
    runs: int,
    monitor: Monitor,
    wanted: float | None = None,
) -> tuple[Chance, Array, Forecast]:
    """The chance to report, the fan of growth and the forecast, all from the same runs."""
    scenario = simulator.scenario
    chance, won = simulator.reported(programme, simulator.affordable(programme, runs))
    if simulator.past:  # taking a risk away would also change what the counts had meant
        is_poor = simulator.mixed(programme, chance.runs).is_poor
        at_good, to_site = (float((~won & among).mean()) for among in (~is_poor, is_poor))
        failures, to_inbreeding = Failures(at_good, 0, 0), 0.0
    else:
        failures, to_inbreeding = failures_of(scenario, programme, chance, monitor)
        to_site = 0.0 if chance.overall is None else max(chance.value - chance.overall, 0.0)
    wanted, most = (
        wanted or scenario.chance.target,
        math.ceil(2 * simulator.most_watched(programme, chance)),
    )
    milestones, lines, stopping = _milestones(simulator, programme, chance, won, wanted, most)
    decline = decline_of(simulator, programme, chance)
    genes = genes_of(simulator, programme, chance) if scenario.has_genes else None
    risks = failures, decline, to_inbreeding, to_site
    forecast = Forecast(milestones, *risks, genes, stopping, most, lines)
    return chance, simulator.fan(programme, chance), forecast


def _years(scenario: Scenario, horizon: float) -> list[int]:
    timeline, last = scenario.timeline, math.floor(horizon)
    now = timeline.counts[-1].year if timeline.counts else timeline.start
    first = [now + each for each in _FIRST_MILESTONES if now + each < horizon]
    if not stated_goal(scenario):  # it has no year
        return first
    step = next(each for each in _STEPS if last - now - _FIRST_MILESTONES[-1] <= _MOST_LATER * each)
    later = (year for year in range(0, last, step) if year >= max(first, default=last) + step / 2)
    return sorted({*first, *later, last} - {now})


def _milestones(
    simulator: Simulator,
    programme: Programme,
    chance: Chance,
    won: NDArray[np.bool_],
    wanted: float,
    most: int,
) -> tuple[tuple[Milestone, ...], tuple[Lines, ...], Stopping | None]:
    if not (years := _years(simulator.scenario, chance.horizon)):
        return (), (), None
    census = simulator.adults(programme, chance.runs, np.array(years, float), most)
    census = np.minimum(census, most)
    if not np.percentile(census, _PERCENTILES[-1], axis=0).any():  # there is nothing to count
        return (), (), None
    found = []
    for year, adults in zip(years, census.T, strict=True):
        levels = np.percentile(adults, _PERCENTILES, method="nearest").tolist()
        low, expected, high = (float(each) if each < most else math.inf for each in levels)
        found.append(Milestone(year, low, expected, high, _alarm(adults, won, most)))
    # A plan that is not advised needs no way out, and advice on counts needs a stated goal.
    if chance.advice(wanted) != RELEASE or not stated_goal(simulator.scenario):
        return tuple(found), (), None
    exit_plan = ExitPlan(simulator, programme, won, wanted)
    lines = {year: exit_plan.lines(year, each) for year, each in zip(years, census.T, strict=True)}
    return tuple(found), tuple(lines.values()), exit_plan.stopping(lines, census)


def _alarm(adults: IntArray, won: NDArray[np.bool_], most: float) -> float:
    """The least count at which success is as likely as not, if more adults never do harm."""
    counts, kinds, runs = np.unique(adults, return_inverse=True, return_counts=True)
    chances = scipy.optimize.isotonic_regression(np.bincount(kinds, won) / runs, weights=runs).x
    unlikely = int((chances < 0.5).sum())
    if runs[:unlikely].sum() < _FEWEST_BELOW:
        return 0.0
    if runs[unlikely:].sum() < _FEWEST_BELOW or counts[unlikely - 1] >= most:
        return math.inf
    # Each count has few runs, so a line through all the doubtful ones places the crossing better.
    doubtful = np.abs(chances - 0.5) < _DOUBTFUL
    if np.unique(chances[doubtful]).size > 2:
        sizes = np.log1p(counts[doubtful])
        slope, level = np.polyfit(sizes, chances[doubtful], 1, w=np.sqrt(runs[doubtful]))
        return float(math.ceil(math.expm1(np.clip((0.5 - level) / slope, sizes[0], sizes[-1]))))
    return float(counts[unlikely - 1] + 1)
