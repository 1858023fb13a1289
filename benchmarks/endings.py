"""What ending a safe run early adds to a chance, beside the same runs followed much further."""

import itertools

from benchmarks.random_scenarios import random_scenarios
from benchmarks.timing import show
from solver import Monitor, examples
from solver.animals.simulator import Simulator, Trial
from solver.files.scenarios.scenario_file import kinds_of_animal
from solver.search.rough import rough_plan
from solver.studies.recommending import by_simulation

_RUNS, _FURTHER, _RANDOM_SCENARIOS = 1500, 5, 30


def measure() -> None:
    """For the eight kinds, the examples with a species, and random scenarios."""
    cases = kinds_of_animal() | {name: each for name, each in examples().items() if each.species}
    cases |= {each.name: each for each in itertools.islice(random_scenarios(), _RANDOM_SCENARIOS)}
    gains = {}
    for name, scenario in cases.items():
        if scenario.map:
            programme = by_simulation(scenario, 0.8, Monitor(), brief=True).programme
        elif rough := rough_plan(scenario, Monitor()):
            programme = rough[1]
        else:
            continue
        simulator, trials = Simulator(scenario), [Trial(programme, _RUNS)]
        (early,), (late,) = simulator.chances(trials), simulator.ending_at(_FURTHER).chances(trials)
        gains[name] = 100 * (early.value - late.value)
    print(" " + "; ".join(f"{name}: {gain:.2f}" for name, gain in gains.items() if gain))
    show(f"points gained in {len(gains)} scenarios, at worst", max(gains.values()), most=0.5)
