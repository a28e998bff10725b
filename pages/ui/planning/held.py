"""A plan that the visitor holds in place of the solver's: one changed by hand, or a kept one that they went back to."""

from __future__ import annotations

import math

import pandas as pd
import streamlit as st

import solver
from pages.jobs import JobSnapshot, SolveJob
from pages.ui import solving, tables
from pages.ui.results import answer
from pages.ui.state.page_state import PageState
from pages.ui.text import plain, verdict
from pages.work import plan_changes
from pages.work.work import Work
from solver.formats import is_warning
from solver.frontend import Objective
from solver.what_if import hand_result

_MAX_BROKEN = 5  # rules that are listed in a verdict
_UNUSABLE = (
    "**Your plan changed by hand is set aside**, since it needs a road or a salesman that the data lacks. "
    "Undo the last edit to get it back. Below is the solver's answer."
)


def result(work: Work, searched: JobSnapshot) -> solver.Result | None:
    """None if the solver's answer is the plan."""
    if (plan := work.hand_schedule) and plan.distance < math.inf:
        return hand_result(work.instance, plan, Objective(work.objective), searched.result)
    kept, found = work.kept_result, searched.result
    return None if kept and found and found.schedule == kept.schedule else kept


def status(state: PageState, searched: JobSnapshot, own: solver.Result | None) -> None:
    """The verdict on the plan, and under one that is held, how the search stands."""
    work, key = state.work, f"{state.name}.held"
    if own is None:
        answer.status(searched, slot=state.name)
    else:
        show_verdict(own, key=key)
        _solvers_plan(state, searched, key)
        for warning in filter(is_warning, own.notes):
            st.warning(plain(warning), icon=":material/warning:")
    if work.hand_plan and own is None:
        st.warning(_UNUSABLE, icon=":material/back_hand:")
        _give_up(state, key)
    if start := work.starting_plan:
        if start.warning:
            st.warning(plain(start.warning), icon=":material/warning:")
        if start.origin and not work.hand_plan:
            st.caption(f":material/bookmark: {plain(start.origin)}")


def show_verdict(own: solver.Result, *, key: str) -> None:
    """With every rule that the plan breaks."""
    broken = [" ".join(violation.text.split()) for violation in own.schedule.violations] if own.schedule else []
    lines = ["**{}.** {}".format(*verdict(own)), "", *(f"- {plain(text)}" for text in broken[:_MAX_BROKEN])]
    icon = ":material/back_hand:" if own.is_by_hand else ":material/bookmark:"
    (st.warning if broken else st.info)("\n".join(lines), icon=icon)
    if len(broken) > _MAX_BROKEN:
        with st.expander(f"All {len(broken):,} broken rules"):
            tables.show(pd.DataFrame({"Broken rule": broken}), "The broken rules", key=f"{key}.broken")


def _solvers_plan(state: PageState, searched: JobSnapshot, key: str) -> None:
    job = searched.job
    with st.container(horizontal=True, vertical_alignment="center"):
        if not searched.is_done:
            _searching(job, key)
        elif searched.result:
            st.caption(
                f"**The solver's answer:** {solving.verdict_on(job, searched.result).headline}.", width="content"
            )
        _give_up(state, key)
    if job.error:
        st.error(plain(job.error), icon=":material/error:")


def _give_up(state: PageState, key: str) -> None:
    st.button(
        "Use the solver's plan",
        f"{key}.give_up",
        on_click=state.change,
        args=(plan_changes.use_solvers_plan,),
        icon=":material/restart_alt:",
        type="tertiary",
    )


@st.fragment(run_every=solving.REFRESH)
def _searching(job: SolveJob, key: str) -> None:
    solving.running(job, key, "Your plan stays as it is.")
