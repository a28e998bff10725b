"""The answer at the top of a page: the status, the figures, and what to do next."""

from __future__ import annotations

import math
from functools import partial

import streamlit as st

import solver
from pages.jobs import JobSnapshot, SolveJob
from pages.ui import objectives, paper, scrolling, solving
from pages.ui.inputs import corrections, fleet_controls, map_bar
from pages.ui.results import downloads, fleet_view
from pages.ui.state.page_state import PageState
from pages.ui.text import amount, plain
from pages.work import changes
from solver.formats import is_warning
from solver.frontend import Objective, Remedy, clock_time, counted

_ALERTS = {
    solver.Status.OPTIMAL: (st.success, ":material/verified:"),
    solver.Status.FEASIBLE: (st.info, ":material/check:"),
    solver.Status.INFEASIBLE: (st.error, ":material/block:"),
    solver.Status.UNKNOWN: (st.warning, ":material/help:"),
}
_MAX_NOTES = 6  # that are shown without scrolling


def particulars(state: PageState, snapshot: JobSnapshot) -> None:
    """What goes under the status: the figures with the downloads, the notes, and any remedies."""
    result = snapshot.result
    with st.container():
        if result:
            _figures(state, result)
            fleet_view.offer_balance(state, result)
            fleet_controls.ask_for_capacity(state, result.instance)
            fleet_view.skipped(state, result)
        elif snapshot.job.is_refused and state.method != "auto":
            st.button("Use the automatic method", on_click=state.set, kwargs={"chosen_method": "auto"})
        with st.container(horizontal=True, vertical_alignment="center"):
            _notes(state, snapshot)
            map_bar.offer(state)
        corrections.other_readings(state)
        if result:
            _remedies(state, result)


def status(snapshot: JobSnapshot, *, slot: str) -> None:
    """How the search ended, with a way to go on; or how it stands, with a way to stop."""
    with st.container():
        if snapshot.is_done:
            _ending(snapshot.job, slot)
        else:
            _live(snapshot.job, slot)


def _ending(job: SolveJob, slot: str) -> None:
    if job.error:
        st.error(plain(job.error), icon=":material/error:")
    with st.container(horizontal=True, vertical_alignment="center"):
        if job.result:
            alert, icon = _ALERTS[job.result.status]
            headline, detail = solving.verdict_on(job, job.result)
            alert(f"**{headline}.** {detail}", icon=icon)
        if job.can_go_on:
            label = "Search longer" if job.best.has_plan or job.result else "Try again"
            tip = f"Continue from the best routes so far, for up to {job.longer_limit:g} seconds."
            st.button(label, f"{slot}.longer", tip, solving.search_longer, (slot,), icon=":material/more_time:")
    for warning in filter(is_warning, job.result.notes if job.result else ()):
        st.warning(plain(warning), icon=":material/warning:")
    if job.result and job.result.stopped and job.routes and job.request.method == "paper":
        st.caption(
            "The paper's branch and bound did not finish. Until it completes a route, "
            "it keeps the stops in the order of the data."
        )


def _figures(state: PageState, result: solver.Result) -> None:
    if (schedule := result.schedule) is None:
        return
    instance, is_shared = result.instance, len(schedule.visits) > 1
    shown = partial(amount, on_map=instance.geographic)
    start = min((route[0].start for route in schedule.visits), default=0.0)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.metric("Total distance", shown(schedule.distance, Objective.DISTANCE))
        if instance.penalty:
            penalties = shown(schedule.penalty, result.minimised, with_penalties=True)
            st.metric("Penalties", penalties, help="Of the skipped stops. The search adds them to its objective.")
        if is_shared and (result.minimised is Objective.LONGEST or not instance.fleet):
            st.metric("Longest route", shown(max(schedule.lengths), Objective.LONGEST))
        if is_shared and (result.minimised is Objective.BUSIEST or instance.fleet):
            st.metric("Most work", _duration(max(schedule.working_times)), help="The longest working time.")
        else:
            st.metric("Time taken", _duration(schedule.finish - start), help="Driving, waiting and service together.")
        if start or objectives.is_time(result.minimised):
            st.metric("Finished at", clock_time(schedule.finish), help=f"The day starts at {clock_time(start)}.")
        if instance.serve_most or instance.penalty:
            customers = len(instance.customers)
            st.metric("Served", f"{customers - len(schedule.skipped):,} of {customers:,}")
        else:
            st.metric("Stops", f"{len(instance):,}", help="Including the depot.")
        if result.status is not solver.Status.OPTIMAL and result.lower_bound:
            bound = shown(result.lower_bound, result.minimised, with_penalties=bool(instance.penalty))
            st.metric("Lower bound", bound, help=_about_bound(instance))
        downloads.menu(state, result)


def _about_bound(instance: solver.Instance) -> str:
    which = " that serve as many stops as fit" * instance.serve_most
    return f"No routes{which} can do better{', penalties included' * bool(instance.penalty)}."


def _notes(state: PageState, snapshot: JobSnapshot) -> None:
    """Every guess of the reader and every remark of the solver; for no route, the reason comes first."""
    result = snapshot.result
    of_data = list((result.instance if result else snapshot.job.request.instance).notes)
    of_search = [note for note in result.notes if note not in of_data] if result else []
    if result and result.status is solver.Status.INFEASIBLE:
        for reason in of_search:
            st.markdown(plain(reason))
        of_search = []
    of_data = [note for note in of_data if not (result and is_warning(note))]  # those stand under the status
    of_paper = [] if state.variant == "mtsp" else paper.claims(state.work, result)  # there they are above the cards
    if lines := [f":material/info: {plain(note)}" for note in of_data + of_paper + of_search]:
        with scrolling.box(170, scrolls=len(lines) > _MAX_NOTES):
            st.caption("  \n".join(lines))


def _remedies(state: PageState, result: solver.Result) -> None:
    if not result.remedies or state.work.problem:
        return
    apply = partial(state.change, partial(changes.apply_remedy, solved=result.instance), seen=state.data)
    with st.container(border=True, gap="xsmall"):
        if result.status is solver.Status.UNKNOWN:
            st.markdown("**If not every stop has to be served, there is a plan.**")
        else:
            st.markdown("**Any one of these gives a route.** Each was checked by solving with it.")
        for k, remedy in enumerate(result.remedies):
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                key, tip = f"{state.name}.remedy.{k}", "There, any rules that this page drops apply too."
                if _holds_on(state.variant, remedy):
                    st.button("Apply", key, on_click=apply, args=(remedy,), icon=":material/build:")
                elif st.button("Apply in the planner", key, tip, icon=":material/build:"):
                    apply(remedy)
                    st.switch_page("pages/planner.py")
                st.text(remedy.text, width="stretch")


def _holds_on(variant: str | None, remedy: Remedy) -> bool:
    """The MTSP page has at least two salesmen, and other variants have one and no fleet, whatever a remedy says."""
    if variant == "mtsp":
        return bool(remedy.changes.get("salesmen", 2) > 1)
    return variant is None or remedy.changes.keys() <= {"windows", "precedence", "detours"}


@st.fragment(run_every=solving.REFRESH)
def _live(job: SolveJob, slot: str) -> None:
    solving.running(job, slot)
    now, minimised = job.history[-1] if job.history else None, Objective(job.request.objective)
    instance = job.request.applied
    shown = partial(amount, on_map=instance.geographic, with_penalties=bool(instance.penalty))
    best, bound = (now.objective, now.lower_bound) if now else (None, None)
    with st.container(horizontal=True):
        st.metric("Best so far", "none yet" if best is None else shown(best, minimised))
        st.metric("Lower bound", shown(bound, minimised) if bound else "none yet", help=_about_bound(instance))
        st.metric(
            "Gap",
            f"{1 - bound / best:.2%}" if best and bound and not (now and now.unserved) else "–",
            help="How much better the best possible routes could be, at most.",
        )
    if now and best is not None:
        skipping = f" They skip {counted(now.unserved, 'stop')}, and serving more comes first." * bool(now.unserved)
        penalties = " The figures include the penalties." * bool(instance.penalty)
        st.caption(f"These routes keep every rule, but are not proved best.{skipping}{penalties}")


def _duration(minutes: float) -> str:
    hours, rest = divmod(math.floor(minutes + 0.5), 60)
    return f"{hours:,} h {rest:02} min" if hours else f"{rest} min"
