"""How long a manager waits: beside commit ee344c9, and with every default on."""

import math
import statistics
import tempfile
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from benchmarks.cat import BAD_YEARS
from benchmarks.released import COMMIT, released
from benchmarks.timing import seconds, show
from solver import (
    Batch,
    Monitor,
    Programme,
    Recommendation,
    Scenario,
    examples,
    load_scenario,
    plan,
)
from solver.animals.simulator import Simulator, Trial
from solver.files.scenarios.scenario_file import kinds_of_animal
from solver.studies.live import rough_recommendation
from solver.studies.recommending import unfolding

_TRUE_RUNS, _OWN_STREAM = 6000, 99
_ANNEALED, _ANNEALINGS = "paper-equal-sexes", 9
# Few of these live through their release, as with captive-bred voles or head-started toads.
_THOUSANDS = {"female_release_survival": 0.08, "male_release_survival": 0.08}


class Waited(NamedTuple):
    """The seconds until the final sentence, and until the frontier and all else that follows."""

    sentence: float
    whole: float
    found: Recommendation


def waited(scenario: Scenario) -> Waited:
    """For one answer."""
    start = time.perf_counter()
    steps = [
        (time.perf_counter() - start, each)
        for each in unfolding(scenario, scenario.chance.target, Monitor())
    ]
    return Waited(steps[0][0], *steps[-1])


def measure() -> None:
    """The maps are timed in `maps`."""
    with released() as old:
        _beside_the_release(old)
        ratios = (
            seconds(plan, examples()[_ANNEALED], "anneal", backend="cpu", repeats=1)
            / old("anneal", _ANNEALED)
            for _ in range(_ANNEALINGS)
        )
        show(f"the annealing's time over that of {COMMIT}", statistics.median(ratios), most=1.05)
    _with_defaults()


def _beside_the_release(old: Callable[..., Any]) -> None:
    """On its own eight kinds, as it saves them. Its sentence came only with all the rest."""
    to_sentence, to_whole, costs, chances = [], [], [], []
    with tempfile.TemporaryDirectory() as folder:
        for name, path in old("kinds", folder, BAD_YEARS).items():
            scenario, (before, batches) = load_scenario(path), old("recommend", path)
            now, was = waited(scenario), Programme(tuple(Batch(*each) for each in batches))
            to_sentence.append(before / now.sentence)
            to_whole.append(before / now.whole)
            costs.append(now.found.cost / scenario.cost_of(was))
            trials = [Trial(p, _TRUE_RUNS, (_OWN_STREAM,)) for p in (was, now.found.programme)]
            chances.append([100 * each.value for each in Simulator(scenario).chances(trials)])
            print(
                f" {name}: {before:.1f} s for {was.totals} at {chances[-1][0]:.1f}%; now "
                f"{now.sentence:.1f} and {now.whole:.1f} s for {now.found.programme.totals} at "
                f"{chances[-1][1]:.1f}%"
            )
    show("times as fast to the sentence", statistics.geometric_mean(to_sentence), least=3)
    show("times as fast to the frontier too", statistics.geometric_mean(to_whole), least=3)
    show("the cost of our plans over its plans'", statistics.geometric_mean(costs), most=1.05)
    show("points of chance above its plans'", statistics.mean(new - was for was, new in chances))
    show("true chance, at worst, %", min(new for _, new in chances), least=88)


def _with_defaults() -> None:
    kinds, sentences, roughs = kinds_of_animal(), [], []
    for name, scenario in kinds.items():
        roughs.append(seconds(rough_recommendation, scenario, Monitor(), repeats=1))
        sentences.append((now := waited(scenario)).sentence)
        print(f" {name}: {roughs[-1]:.2f}, {now.sentence:.1f} and {now.whole:.1f} s")
    show("every default: the sentence of the middle kind, s", statistics.median(sentences), most=3)
    show("that of the slowest, s", max(sentences), most=15)
    show("the rough answer of the middle kind, s", statistics.median(roughs), most=0.5)
    show("that of the slowest, s", max(roughs), most=0.5)
    (small,) = (each for name, each in kinds.items() if name.startswith("Small mammal"))
    now = waited(small.with_values(_THOUSANDS))
    animals = math.floor(sum(now.found.programme.totals))
    show(f"a release of {animals:,} small mammals: the sentence, s", now.sentence, most=60)
    show("and all the rest, s", now.whole, most=60)
