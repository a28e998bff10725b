"""Switch off each optional part of an engine in turn, and print what that costs.

    python -m benchmarks.ablation labels
    python -m benchmarks.ablation cuts --try combs=False --days --folder FOLDER --cases LIST --match 'rbg|ESC'

The parts are the true-or-false fields of the engine's parameter class; --try sets any others. The cases are generated
days, and the files of a list such as benchmarks/cases.csv. An exact engine runs beside the heuristics alone. Each
search has one thread and is timed by processor time, so other work on the machine disturbs it little.
"""

from __future__ import annotations

import argparse
import ast
import csv
import math
import re
import statistics
import time
from collections.abc import Iterator
from dataclasses import fields, replace
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

import solver
from benchmarks.days import Day, VanDay
from solver.engines import choice
from solver.engines.common import time_windows
from solver.engines.declarations import COLUMNS, CUTS, FLEET_HEURISTICS, HEURISTICS, LABELS, Declaration
from solver.model.options import Objective, Variant
from solver.model.problem import Problem
from solver.model.variants import as_variant
from solver.runtime import runner
from solver.runtime.limits import Limits
from solver.runtime.search import Search

ENGINES = {engine.name: engine for engine in (HEURISTICS, LABELS, CUTS, COLUMNS)}
_BY_DEFAULT = {
    "few-windows": Day(50),
    "traffic": Day(50, share=0.7, traffic=True),
    "several-windows": Day(50, share=1, width=45, windows_per_stop=3),
    "salesmen": Day(40, share=0.7, width=90, salesmen=3),
    "longest": Day(30, share=0, salesmen=3, objective="longest"),
    "finish": Day(40, share=0.7, traffic=True, objective="finish"),
    "precedence": Day(40, share=0, pairs=15, one_way=True),
    "long-day": Day(200, share=0.5, traffic=True, salesmen=5),
}
_ON_REQUEST: dict[str, Day | VanDay] = {
    **{f"vans-{stops}": VanDay(stops) for stops in (30, 45, 60, 90)},
    "scattered": Day(60, share=0.2, scattered=True),
    "tight": Day(150, share=1, width=45, windows_per_stop=3, traffic=True),
    "large-longest": Day(5000, share=0, salesmen=5, objective="longest"),
    "large-windows": Day(5000, share=0.005, width=3000),
    "large-precedence": Day(3000, share=0, pairs=20),
    "large-finish": Day(2000, share=0, objective="finish"),
}
DAYS = _BY_DEFAULT | _ON_REQUEST
_SHIFT = 0.1  # seconds, so that the quickest cases do not rule the geometric mean


class Outcome(NamedTuple):
    upper: float
    lower: float
    seconds: float
    is_proved: bool


class _ByProcessorTime(Search):
    def __init__(self, problem: Problem, limits: Limits, params: object) -> None:
        super().__init__(problem, limits, params=[params])
        self._began = time.process_time()

    @property
    def seconds(self) -> float:
        return time.process_time() - self._began


def run(engine: Declaration, params: object, problem: Problem, limits: Limits) -> Outcome:
    search = _ByProcessorTime(problem, limits, params)
    runner.run(search, choice.tasks(list(dict.fromkeys([choice.heuristics_for(problem), engine])), search))
    if "failures" in search.counts:
        raise RuntimeError(" ".join(search.notes))
    return Outcome(search.upper, search.lower, search.seconds, search.is_closed)


def trials(engine: Declaration, settings: list[str]) -> dict[str, Any]:
    """The default parameters, then one set for each setting such as `a=1,b=False`."""
    default = getattr(import_module(f"{engine.module}.params"), f"{engine.name.title()}Params")()
    settings = settings or [f"{field.name}=False" for field in fields(default) if field.default is True]
    found = {"default": default}
    for setting in settings:
        changes = dict(change.split("=") for change in setting.split(","))
        found[setting] = replace(default, **{name: ast.literal_eval(value) for name, value in changes.items()})
    return found


def cases(given: argparse.Namespace) -> Iterator[tuple[str, Problem]]:
    for name in given.days:
        for seed in range(given.repeats):
            yield f"{name} {seed}", Problem(DAYS[name].instance(seed), Objective(DAYS[name].objective))
    paths = {path.name: path for path in given.folder.rglob("*")} if given.folder else {}
    for case in csv.DictReader(given.cases.read_text(encoding="utf-8").splitlines()):
        title = f"{Path(case['file']).name} m={case['salesmen']} {case['objective']}"
        if (path := paths.get(Path(case["file"]).name)) and re.search(given.match, title):
            instance = as_variant(solver.read(path), Variant(case["variant"]), int(case["salesmen"]))
            yield title, Problem(instance, Objective(case["objective"]))


def report(table: list[dict[str, Outcome]], limit: float) -> None:
    """Excess and gap are both measured from the best routes that any trial found."""
    table = [row for row in table if min(outcome.upper for outcome in row.values()) < math.inf]
    bests = [min(outcome.upper for outcome in row.values()) for row in table]
    print("| Parameters | Routed | Proved | Time, s | Mean excess | Mean gap |\n" + "| --- " * 6 + "|")
    for name in table[0] if table else ():
        own = [(row[name], best) for row, best in zip(table, bests, strict=True)]
        excess = [outcome.upper / best - 1 for outcome, best in own if outcome.upper < math.inf]
        seconds = statistics.geometric_mean(min(outcome.seconds, limit) + _SHIFT for outcome, _ in own) - _SHIFT
        gap = statistics.fmean(1 - outcome.lower / best for outcome, best in own)
        proved = sum(outcome.is_proved for outcome, _ in own)
        mean_excess = statistics.fmean(excess or [math.nan])
        print(f"| {name} | {len(excess)} | {proved} | {seconds:.2f} | {mean_excess:.3%} | {gap:.2%} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("engine", choices=list(ENGINES))
    parser.add_argument("--try", dest="settings", action="append", default=[], metavar="NAME=VALUE,...")
    parser.add_argument(
        "--days", nargs="*", choices=list(DAYS), default=list(_BY_DEFAULT), help="the kinds to generate"
    )
    parser.add_argument("--repeats", type=int, default=2, help="days of each kind")
    parser.add_argument("--folder", type=Path, help="where the listed files are")
    parser.add_argument("--cases", type=Path, default=Path(__file__).with_name("cases.csv"))
    parser.add_argument("--match", default="", help="a regular expression for the files to take")
    parser.add_argument("--limit", type=float, default=3, help="seconds of processor time for each search")
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    engine, limits = ENGINES[given.engine], Limits(seconds=given.limit, seed=given.seed)
    for each in (HEURISTICS, FLEET_HEURISTICS, engine):
        import_module(each.module).warm_up()
    time_windows.warm_up()
    table: list[dict[str, Outcome]] = []
    for title, problem in cases(given):
        table.append({})
        for name, params in trials(engine, given.settings).items():
            table[-1][name] = outcome = run(engine, params, problem, limits)
            print(title, name, *(f"{value:.6g}" for value in outcome[:3]), sep="\t", flush=True)
    report(table, given.limit)


if __name__ == "__main__":
    main()
