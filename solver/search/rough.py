"""A moment's search, for an answer while the user types."""

import math

import numpy as np

from solver.animals.chance import Chance
from solver.animals.simulator import Simulator
from solver.inputs.programme import Programme
from solver.inputs.scenario import Scenario
from solver.search.effort import ROUGH, ROUGH_WITH_GENES
from solver.search.guess import quick_guess
from solver.search.options import Option, Options
from solver.search.stages import SURE_ENOUGH, Search
from solver.support.progress import Monitor

_FEWEST_REPORTED, _MOST_REPORTED, _WORK_TO_REPORT = 10, 200, 120_000
_HASTY_SHARE = 0.6  # the search counts a run as won much sooner than a report does
# With a mate search, the equations' guess is no better than this, and takes time.
_FEW = Option(6, 4, 0.0)


def rough_plan(scenario: Scenario, monitor: Monitor) -> tuple[Option, Programme, Chance] | None:
    """Its chance comes from ordinary runs that the search never saw. None if nothing succeeded."""
    options = Options(scenario, budget=scenario.chance.budget or math.inf)
    aim = SURE_ENOUGH if scenario.chance.budget else scenario.chance.target
    simulator = Simulator(scenario, monitor.child())
    effort = ROUGH_WITH_GENES if scenario.has_genes else ROUGH
    search = Search(simulator.ending_at(_HASTY_SHARE), options, aim, monitor.child(), effort)
    start = _FEW if scenario.searches_for_mates else quick_guess(scenario, monitor)
    option = search.cheapest(start).option
    if not search.ledger.has_success:
        return None
    runs = np.clip(
        _WORK_TO_REPORT / search.ledger.sampler.work_per_run, _FEWEST_REPORTED, _MOST_REPORTED
    )
    programme = options.programme(option)
    return option, programme, simulator.reported(programme, int(runs))[0]
