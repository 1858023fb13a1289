"""Everything that has been worked out for one scenario."""

import dataclasses
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from solver.animals.workers import TooManyAnimalsError
from solver.equations.backends.protocol import Backend
from solver.equations.comparison import NoPlan, compare
from solver.equations.plan import Plan
from solver.equations.rings import Ring
from solver.inputs.scenario import Scenario
from solver.search.years import last_release_year
from solver.studies.alternatives import Outcome
from solver.studies.cautions import unchecked_warnings
from solver.studies.check import Check
from solver.studies.feasibility import require_answerable, require_reachable, require_sound
from solver.studies.recommendation import OWN, Recommendation
from solver.studies.recommending import rounded, unfolding, with_minimum
from solver.studies.removals import SourceFate
from solver.studies.sensitivity import Sensitivity
from solver.support.errors import CannotRestoreError, StoppedError, UndecidedError
from solver.support.phrases import in_calendar
from solver.support.progress import Monitor

# A shape must save this share of the cost before it is preferred to a simpler one.
_WORTHWHILE = 0.001


@dataclass(frozen=True, eq=False)
class Results:
    """The methods' plans in the order found, and the release that is recommended.

    `own` is the check of the user's own plan. The work was cut short if it was `stopped`. A
    `rough` answer stands in while the real one is found, and is never saved or reported. So does
    one that `is_early`. `actions` and the `source` come last, from `further.py`.
    """

    scenario: Scenario
    plans: tuple[Plan, ...] = ()
    failures: tuple[NoPlan, ...] = ()
    recommendation: Recommendation | None = None
    sensitivity: Sensitivity | None = None
    own: Check | None = None
    stopped: bool = False
    rough: bool = False
    actions: tuple[Outcome, ...] = ()
    source: SourceFate | None = None

    @property
    def cheapest(self) -> Plan | None:
        """The cheapest plan that fits any pen, or the first that costs about the same."""
        plans = [plan for plan in self.plans if plan.fits_pen] or self.plans
        lowest = min((plan.cost for plan in plans), default=0)
        return next((plan for plan in plans if plan.cost <= lowest * (1 + _WORTHWHILE)), None)

    @property
    def is_early(self) -> bool:
        """Whether the sentence is final, and the rest is on its way."""
        return bool(self.recommendation and self.recommendation.is_early)

    @property
    def has_answer(self) -> bool:
        """Whether there is any release to show."""
        return bool(self.plans or self.recommendation)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those that bear on the answer."""
        advice = self.recommendation
        # The equations have no part in an answer that was simulated.
        sources = (advice,) if advice and advice.chance else (advice, self.cheapest)
        found = tuple(warning for source in sources if source for warning in source.warnings)
        found = unchecked_warnings(self.scenario) + found + self._late_warnings()
        found += self.source.warnings if self.source else ()
        aside = (each for each in self.actions if each.problem)
        return (
            *(in_calendar(each, self.scenario.first_year) for each in found),
            *(f"The action “{each.action.name}” is set aside. {each.problem}" for each in aside),
        )

    def _late_warnings(self) -> tuple[str, ...]:
        """A plan that was saved in format 2 may release right up to the count."""
        found = self.recommendation
        if not found or found.method == OWN or not found.chance or found.standing:
            return ()
        if found.programme.last_year <= (last := last_release_year(self.scenario)):
            return ()
        return (
            f"This saved plan releases after year {last}, so it may only stock the count. Press "
            "Run for one that ends by then.",
        )

    def plan(self, method: str) -> Plan | None:
        """One method's plan, if it has one."""
        return next((plan for plan in self.plans if plan.method == method), None)

    def restated(self, scenario: Scenario) -> "Results":
        """The same answers for a scenario that `asks_the_same_as` this one."""
        recommendation = self.recommendation if scenario.field_scale else None
        # One that was only set aside may have room now, or its input.
        kept = (each for each in self.actions if not each.problem or scenario == self.scenario)
        return Results(
            scenario,
            tuple(dataclasses.replace(plan, scenario=scenario) for plan in self.plans),
            self.failures,
            recommendation and dataclasses.replace(recommendation, scenario=scenario),
            self.sensitivity if scenario.units.field == self.scenario.units.field else None,
            self.own and dataclasses.replace(self.own, scenario=scenario)
            if scenario.field_scale
            else None,
            self.stopped,
            self.rough,
            tuple(each for each in kept if each.action in scenario.actions),
            self.source if scenario.source == self.scenario.source else None,
        )

    def of_own_plan(self) -> "Results":
        """The user's own plan in the recommendation's place, to be shown as that would be."""
        own = self.own
        assert own
        assert own.release.programme
        programme = own.release.programme
        females, males = (round(each) for each in programme.totals)
        rings = (Ring(0.0, programme.reach, females, males),)
        found = Recommendation(
            self.scenario, OWN, rings, 0, own.chance, fan=own.fan, warnings=own.warnings
        )
        found = dataclasses.replace(
            found, schedule=programme, forecast=own.forecast, standing=own.standing
        )
        return Results(self.scenario, recommendation=found)


def solve(
    scenario: Scenario,
    methods: Iterable[str],
    chance: float | None,
    backend: str | Backend,
    monitor: Monitor,
    known: Recommendation | None = None,
) -> Iterator[Results]:
    """Growing results. The recommendation follows the first method, and waits for no other.

    With a `chance`, luck is simulated, and any budget of the scenario's takes its place. A
    recommendation that is already `known` is not searched for again.
    """
    if scenario.is_for_simulation_alone:  # without it there would be nothing
        target, budget = chance or scenario.chance.target, scenario.chance.budget
        for found in unfolding(scenario, target, monitor, budget):
            yield Results(
                scenario, recommendation=found, stopped=found.stopped, rough=found.is_early
            )
        return
    # A mistake here should not wait until a method has finished.
    if chance is not None:
        require_answerable(scenario, chance, scenario.chance.budget)
    elif scenario.needs_simulation:
        require_sound(scenario)
        require_reachable(scenario)
    results = None
    try:
        for results in _grown(scenario, methods, chance, backend, monitor, known):
            yield results
    except StoppedError:
        if results:
            yield dataclasses.replace(results, stopped=True)
        raise


def _grown(
    scenario: Scenario,
    methods: Iterable[str],
    chance: float | None,
    backend: str | Backend,
    monitor: Monitor,
    known: Recommendation | None,
) -> Iterator[Results]:
    results, too_many = Results(scenario, recommendation=known), None
    for number, outcome in enumerate(_outcomes(scenario, methods, chance, backend, monitor)):
        if isinstance(outcome, Plan):
            results = dataclasses.replace(results, plans=(*results.plans, outcome))
        else:
            results = dataclasses.replace(results, failures=(*results.failures, outcome))
        yield results
        if number == 0 and chance is not None and known is None:
            try:
                for found in unfolding(scenario, chance, monitor, scenario.chance.budget):
                    if found.is_early:
                        yield dataclasses.replace(results, recommendation=found, rough=True)
            except TooManyAnimalsError as error:
                if scenario.needs_simulation:
                    raise
                too_many = error
            else:
                results = dataclasses.replace(results, recommendation=found)
                yield results
    if monitor.stopped:
        raise StoppedError("Stopped.")
    if results.cheapest and (scenario.species or chance is not None):
        yield _with_whole_animals(results, results.cheapest, too_many, monitor)


def _outcomes(
    scenario: Scenario,
    methods: Iterable[str],
    chance: float | None,
    backend: str | Backend,
    monitor: Monitor,
) -> Iterator[Plan | NoPlan]:
    """As `compare`. But where mates are searched for, the equations' no is not the last word."""
    methods = list(methods)
    try:
        yield from compare(scenario, methods, backend=backend, monitor=monitor)
    except (CannotRestoreError, UndecidedError) as error:
        if chance is None or not scenario.searches_for_mates:
            raise
        reason = "The equations, which leave out the males' search, find no bare minimum."
        for method in methods:
            yield NoPlan(method, reason, isinstance(error, CannotRestoreError))


def _with_whole_animals(
    results: Results, least: Plan, too_many: TooManyAnimalsError | None, monitor: Monitor
) -> Results:
    if results.recommendation:
        found = with_minimum(results.recommendation, least, monitor)
        return dataclasses.replace(results, recommendation=found)
    try:
        return dataclasses.replace(results, recommendation=rounded(least, monitor, too_many))
    except CannotRestoreError as error:
        plans = (dataclasses.replace(p, warnings=(str(error), *p.warnings)) for p in results.plans)
        return dataclasses.replace(results, plans=tuple(plans))
