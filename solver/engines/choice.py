"""Which engines work on a problem, by what the problem shows and what each engine declares."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from importlib import import_module

from solver.engines.common import doors
from solver.engines.common.deliveries import customers_per_route, is_two_way_fleet
from solver.engines.declarations import (
    COLUMNS,
    CONFLICTS,
    CUTS,
    CUTS_WITH_UNSERVED,
    FLEET_CONFLICTS,
    FLEET_HEURISTICS,
    HEURISTICS,
    LABELS,
    MAX_PARTITIONED_CUSTOMERS,
    MAX_PRICED_CUSTOMERS,
    PAPER,
    PARTITIONS,
    SUBSETS,
    Ability,
    Declaration,
    is_tiny,
)
from solver.model.errors import InputError
from solver.model.features import Feature
from solver.model.options import Measure, Method
from solver.model.problem import Problem
from solver.model.result import Result
from solver.runtime.derived_searches import AllServedSearch, DerivedSearch, RelaxedSearch
from solver.runtime.search import Search, Task
from solver.text import listed

_BY_METHOD = {Method.PAPER: PAPER, Method.LABELS: LABELS, Method.CUTS: CUTS, Method.COLUMNS: COLUMNS}
_MAX_SHORT_ROUTE = 15  # customers for each salesman, up to which no bound beats that of pricing
_MIN_LONG_ROUTE = 20  # customers for each route, from which capacity cuts prove what pricing is slow even to bound


def choose(problem: Problem, method: Method = Method.AUTO, *, any_routes: bool = False) -> list[Declaration]:
    """The engines that work together on a problem. With `any_routes`, the first routes found will do.

    Raises:
        InputError: The method cannot express the problem.
    """
    if method is Method.AUTO:
        wanted = _fastest(problem, any_routes=any_routes)
    else:
        _check_method(problem, method)
        wanted = [PAPER] if method is Method.PAPER else [*_finders(problem), _BY_METHOD[method]]
    if not any(engine.ability(problem) is Ability.SOLVES for engine in wanted):
        raise InputError(_cannot_express(problem, method))
    if not is_tiny(problem):
        wanted.append(CONFLICTS if CONFLICTS.ability(problem) is Ability.SOLVES else FLEET_CONFLICTS)
    return [each for each in wanted if each.ability(problem) is not Ability.NOTHING or _needs_all_served(each, problem)]


def tasks(engines: Sequence[Declaration], search: Search) -> dict[str, Task]:
    """The work of some engines on one search, by name. Each does what it has declared for this problem, and no more."""
    search.limits = replace(search.limits, provers=max(1, sum(engine.takes_memory for engine in engines)))

    @cache
    def all_served() -> Search:
        return AllServedSearch(search, _with_all_served(search.problem))

    @cache
    def relaxed(whole: Search, dropped: frozenset[Feature]) -> Search:
        return RelaxedSearch(whole, whole.problem.without(dropped))

    found: dict[str, Task] = {}
    for engine in engines:
        own = all_served() if _needs_all_served(engine, search.problem) else search
        if engine.ability(own.problem) is Ability.BOUNDS:
            own = relaxed(own, own.problem.features - engine.solves)
        if engine.ability(own.problem) is Ability.SOLVES:
            for name, task in import_module(engine.module).tasks(own).items():
                found[name] = own.while_of_use(task) if isinstance(own, DerivedSearch) else task
    return found


def break_ties(engines: Sequence[Declaration], search: Search) -> None:
    """A proof of `longest` or `finish` looks at the worst route alone, so shorten the others afterwards."""
    engine = heuristics_for(search.problem)
    if engine in engines and engine.ability(search.problem) is Ability.SOLVES and not search.cancel.is_set():
        import_module(engine.module).break_ties(search)


def with_calls_merged(engines: Sequence[Declaration], result: Result) -> Result:
    """No objective tells two calls at one door from one, so merge them afterwards. The paper's routes stay its own."""
    if not result.schedule or PAPER in engines:
        return result
    merged = doors.with_calls_merged(result.instance, result.schedule, result.minimised)
    return replace(result, schedule=merged, lower_bound=min(result.lower_bound or 0.0, merged.value(result.minimised)))


def _with_all_served(problem: Problem) -> Problem:
    return Problem(problem.instance.replace(serve_most=False), problem.objective)


def _needs_all_served(engine: Declaration, problem: Problem) -> bool:
    """Whether an exact engine that cannot skip stops may work on the problem in which all of them are served."""
    unknown = problem.features - engine.solves - engine.bounds
    if problem.salesmen == 1:
        unknown -= {Feature.AT_MOST}  # to serve all, the only salesman must drive
    return engine.takes_memory and problem.objective in engine.objectives and unknown == {Feature.SERVE_MOST}


def _fastest(problem: Problem, *, any_routes: bool) -> list[Declaration]:
    if is_tiny(problem):
        for engine in (CONFLICTS, SUBSETS) if any_routes else (SUBSETS,):
            if engine.ability(problem) is Ability.SOLVES:
                return [engine]
    exact = _exact_engines(problem)
    if any_routes:  # a bound is of no use
        exact = [engine for engine in exact[:1] if engine.ability(problem) is Ability.SOLVES]
    elif Feature.SERVE_MOST in problem.features:
        exact.append(CUTS_WITH_UNSERVED)
    return [*_finders(problem), *exact]


def heuristics_for(problem: Problem) -> Declaration:
    return HEURISTICS if HEURISTICS.ability(problem) is Ability.SOLVES else FLEET_HEURISTICS


def _finders(problem: Problem) -> list[Declaration]:
    """The engines that find routes. Where first routes are hard to find, the fleet search stands by."""
    main, instance = heuristics_for(problem), problem.instance
    if main is HEURISTICS and problem.has_deadlines and problem.salesmen > 1 and not is_tiny(problem):
        has_several_windows = any(len(windows) > 1 for windows in problem.windows)
        if problem.pairs or has_several_windows or instance.traffic or instance.lacks_roads:
            return [HEURISTICS, FLEET_HEURISTICS]
    return [main]


def _exact_engines(problem: Problem) -> list[Declaration]:
    """Those that `auto` runs beside the heuristics, the most promising first."""
    others = _engines_without_pricing(problem)
    if not _gains_from_pricing(problem):
        return others
    if is_two_way_fleet(problem) and customers_per_route(problem) >= _MIN_LONG_ROUTE:
        return [CUTS]
    if problem.salesmen == 1 or problem.is_min_max:
        return [*others, COLUMNS]
    has_short_routes = len(problem.customers) <= _MAX_SHORT_ROUTE * problem.salesmen
    return [COLUMNS, CUTS] if has_short_routes and not problem.pairs else [COLUMNS, *others]


def _gains_from_pricing(problem: Problem) -> bool:
    """Under rules for fleets it is always tried. Otherwise it needs several salesmen, and a limit on their routes."""
    customers = len(problem.customers)
    if customers > MAX_PRICED_CUSTOMERS:
        return False
    if LABELS.ability(problem) is not Ability.SOLVES:
        return True
    if problem.salesmen == 1 or problem.pairs or problem.objective.measure is not Measure.LENGTH:
        return False
    is_in_reach = MAX_PARTITIONED_CUSTOMERS < customers <= 2 * _MAX_SHORT_ROUTE * problem.salesmen
    return is_in_reach and (problem.has_deadlines or problem.is_min_max)


def _engines_without_pricing(problem: Problem) -> list[Declaration]:
    if problem.is_min_max:
        return [PARTITIONS, CUTS]
    seen = problem.side_constraints & LABELS.solves  # the other rules are left out of what these engines work on
    if not seen and problem.objective.measure is Measure.LENGTH:
        return [CUTS]
    if problem.salesmen == 1 and _share_in_narrow_windows(problem) > 0.8:
        return [LABELS] if LABELS.ability(problem) is Ability.SOLVES else [LABELS, CUTS]
    is_timed = problem.has_deadlines or problem.objective.measure is not Measure.LENGTH
    both = [LABELS, CUTS] if is_timed else [CUTS, LABELS]
    return both if problem.salesmen == 1 else [*both, PARTITIONS]


def _share_in_narrow_windows(problem: Problem) -> float:
    """Of the customers. A window that spans most of the day says little about the order of the stops."""
    spans = [problem.windows[node][-1].close - problem.windows[node][0].open for node in problem.customers]
    closes = [windows[-1].close for windows in problem.windows if windows[-1].close < math.inf]
    day = max(closes, default=0.0) - problem.departure
    return sum(span < 0.6 * day for span in spans) / len(spans)


def _check_method(problem: Problem, method: Method) -> None:
    engine = _BY_METHOD[method]
    if engine.ability(problem) is not Ability.SOLVES:
        raise InputError(_cannot_express(problem, method))
    if engine is COLUMNS and len(problem.customers) > MAX_PRICED_CUSTOMERS:
        raise InputError(f"The method '{method}' takes up to {MAX_PRICED_CUSTOMERS} customers. Use the method 'auto'.")
    if unseen := problem.features & engine.weak_with.get(problem.objective, frozenset()):
        has_others = engine is CUTS and LABELS.ability(problem) is Ability.SOLVES
        advice = "'auto' or 'labels', or another objective" if has_others else "'auto'"
        raise InputError(
            f"The method '{method}' cannot minimise the {problem.objective} with "
            f"{' and '.join(sorted(feature.value for feature in unseen))}. "
            f"Use the method {advice}."
        )


def _cannot_express(problem: Problem, method: Method) -> str:
    """Name just what the method does not know."""
    engine = _BY_METHOD.get(method, SUBSETS if is_tiny(problem) else HEURISTICS)
    unknown = sorted(feature.value for feature in problem.features - engine.solves)
    if problem.objective not in engine.objectives:
        unknown.insert(0, f"the objective '{problem.objective}'")
    advice = "" if method is Method.AUTO else " Use the method 'auto', which takes every rule."
    return f"The method '{method}' cannot express {listed(unknown)}.{advice}"
