"""What other sums would buy."""

import dataclasses
import math

import numpy as np

from solver.animals.simulator import Simulator
from solver.inputs.timeline import NO_RELEASE
from solver.search.options import Option
from solver.search.stages import Search
from solver.studies.recommendation import Recommendation

_CURVE_FACTORS = np.array([0.25, 0.4, 0.55, 0.7, 0.85, 1.2, 1.5, 2.0])
# Each point has the most runs, or fewer in proportion where each takes more than this work.
_FEWEST_RUNS, _MOST_RUNS, _WORK_PER_FULL_RUN = 160, 400, 1200
# Luck matters less to a release above this size, so its curve is steeper and is drawn closer in.
_CURVE_ANIMALS = 25


def with_frontier(
    found: Recommendation, simulator: Simulator, search: Search, chosen: Option
) -> Recommendation:
    """The best programmes for less and for more money, and the recommendation among them."""
    assert found.chance
    scenario = found.scenario
    steepness = min(1.0, math.sqrt(_CURVE_ANIMALS / (chosen.females + chosen.males)))
    if scenario.risks.has_any or scenario.doubts or scenario.has_genes or found.standing:
        steepness = 1.0
    others = [
        search.options.programme(each)
        for each in search.frontier(chosen, _CURVE_FACTORS**steepness)
    ]
    others = [each for each in others if not math.isclose(scenario.cost_of(each), found.cost)]
    runs = simulator.affordable(found.programme, _MOST_RUNS, _WORK_PER_FULL_RUN)
    runs = min(
        max(runs, _FEWEST_RUNS),
        simulator.affordable(found.programme, _MOST_RUNS),
        found.chance.runs,
    )
    chances = [simulator.reported(each, runs)[0] for each in others]
    points = [*zip(others, chances, strict=True), (found.programme, found.chance)]
    if found.standing and found.programme.batches:
        points.append((NO_RELEASE, found.standing.now))
    points.sort(key=lambda point: scenario.cost_of(point[0]))
    return dataclasses.replace(
        found,
        curve=np.array([(sum(each.totals), c.value, *c.interval) for each, c in points]),
        curve_costs=np.array([scenario.cost_of(each) for each, _ in points]),
        frontier=tuple(each for each, _ in points),
        curve_overall=tuple(c.overall for _, c in points if c.overall is not None),
    )
