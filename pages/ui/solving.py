"""How every page solves. A `slot` names the place on a page that shows the jobs, and holds them for this visitor."""

from __future__ import annotations

import time
from collections.abc import Collection, Iterable, Mapping, Sequence

import streamlit as st

import solver
from pages import jobs
from pages.jobs import JobSnapshot, Request, SolveJob
from pages.jobs.best import BestKnown
from pages.ui import objectives
from pages.ui.state import sessions
from pages.ui.text import amount, plain, verdict
from solver.exports import Verdict
from solver.frontend import OPTIMAL_GAP

REFRESH = 0.7  # seconds between refreshes of a running job

_BRIEF = 0.25  # seconds that a page waits for a worker, in case the answer comes at once
_SMALL = 20.0  # seconds that it waits for a few small requests: they take a fraction of one, on an idle machine
_FEW = 16


def submit(request: Request, *, slot: str) -> JobSnapshot:
    """The job for one request, as it stands. It is the same on every rerun, until the slot is asked for another."""
    return submit_each({slot: request})[slot]


def submit_each(requests: Mapping[str, Request]) -> dict[str, JobSnapshot]:
    """The same for several slots. Each answer has what the others found, and one that must wait has first routes."""
    asked = {slot: submit_all([request], slot=slot)[0] for slot, request in requests.items()}
    for job in asked.values():
        jobs.scheduler().refresh(job)
        jobs.scheduler().draft(job)
    snapshots = {slot: job.snapshot() for slot, job in asked.items()}
    for job in asked.values():  # again, since one may have ended meanwhile
        jobs.scheduler().refresh(job)
    return snapshots


def submit_all(requests: Sequence[Request], *, slot: str) -> list[SolveJob]:
    """One job per request, perhaps unfinished. Jobs of the slot that are no longer asked for are stopped."""
    session = sessions.current()
    held = {_identity(job.request): job for job in session.jobs.get(slot, [])}
    wanted = {_identity(request): request for request in requests}
    for identity in held.keys() - wanted.keys():
        held[identity].stop()
    batch = (session.token, slot) if len(wanted) > 1 else None
    replaced = next(iter(held.values())) if len(held) == len(wanted) == 1 else None
    scheduler = jobs.scheduler()
    new = {i: scheduler.submit(SolveJob(request), batch, replaced) for i, request in wanted.items() if i not in held}
    held |= new
    session.jobs[slot] = asked = [held[_identity(request)] for request in requests]
    _wait_briefly(new.values())
    if not all(job.is_done for job in asked):
        session.remember()
    return asked


def finished(requests: Sequence[Request], *, slot: str) -> list[SolveJob] | None:
    """The jobs, once all are done. Until then it draws their progress, and reruns the page at the end."""
    asked = submit_all(requests, slot=slot)
    if not all(job.is_done for job in asked):
        _progress(slot)
        return None
    for job in asked:
        jobs.scheduler().refresh(job)
    return asked


def offer(results: Iterable[solver.Result], *, to: solver.Result) -> None:
    """Try the routes of related problems on the same stops. If some keep the rules of `to` and beat it, rerun the page.

    Otherwise an unproved answer could stand beside a better one that suits it.
    """
    if to.status in (solver.Status.OPTIMAL, solver.Status.INFEASIBLE):
        return
    request = Request(to.instance, objective=to.minimised)
    if sum(jobs.scheduler().offer(request, result.routes) for result in results if result.routes):
        st.rerun()


def start_from(result: solver.Result) -> tuple[tuple[int, ...], ...]:
    """Its routes as the `start` of a request on the same stops, with who drives each."""
    return BestKnown.of(result).start(result.instance)


def warn_if_cut_short(done: Sequence[SolveJob]) -> bool:
    """Say how many of these jobs failed or were stopped, and return whether any was."""
    if short := [job for job in done if job.error or job.cancel.is_set()]:
        why = next((job.error for job in short if not job.cancel.is_set()), "They were stopped.")
        st.warning(f"{len(short)} of the {len(done)} solves did not run to their end. {plain(why)}")
    return bool(short)


def search_longer(slot: str) -> None:
    """Let the slot's job go on from its best routes."""
    held = sessions.current().jobs
    held[slot] = [jobs.scheduler().submit(job.longer()) if job.is_done else job for job in held.get(slot, [])]


def stop(slot: str) -> None:
    for job in sessions.current().jobs.get(slot, []):
        job.stop()


def forget(slot: str) -> None:
    """Stop and drop the slot's jobs, so that the same requests are solved anew."""
    stop(slot)
    sessions.current().jobs.pop(slot, None)


def activity(job: SolveJob) -> str:
    """What an unfinished job is doing, in words."""
    if job.cancel.is_set():
        return "Stopping…"
    if job.is_queued and not job.request.is_small and jobs.scheduler().is_compiling:
        return "Compiling the solver. That happens once, takes about a minute, and is not part of the time limit."
    if not job.is_queued:
        return f"Searching: {min(job.seconds, job.time_limit):.0f} of {job.time_limit:g} s"
    if place := jobs.scheduler().place(job):
        return f"Waiting for a free core: number {place} in the queue"
    return "Starting the solver…"


def running(job: SolveJob, key: str, remark: str = "") -> None:
    """For a fragment that refreshes: a progress bar and a button to stop. Once the job is done, the page runs again."""
    if job.is_done:
        st.rerun()
    sessions.stop_abandoned()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.progress(min(1.0, job.seconds / job.time_limit), " · ".join(filter(None, [activity(job), remark])))
        st.button("Stop", f"{key}.stop", "Keep the best so far.", job.stop, icon=":material/stop:")


def verdict_on(job: SolveJob, result: solver.Result) -> Verdict:
    """The verdict on a job's result. The paper's method keeps its own routes, which may not be the best found."""
    value = result.objective
    if job.request.method != "paper" or value is None or job.best_elsewhere >= value * (1 - OPTIMAL_GAP):
        return verdict(result)
    best, what = job.best_elsewhere, objectives.label(result.minimised).lower()
    is_proved = (result.lower_bound or 0.0) >= best * (1 - OPTIMAL_GAP)
    return Verdict(
        f"By the paper's method: {amount(value, result.minimised)}",
        f"Every rule is kept, but another search does better on {what}: {amount(best, result.minimised)}"
        + (", which is proved best." if is_proved else "."),
    )


def _identity(request: Request) -> tuple[object, ...]:
    """Instances are equal whatever their notes and the user's own columns, but a result shows them."""
    return request, request.instance.notes, request.instance.own_columns


def _wait_briefly(new: Collection[SolveJob]) -> None:
    began = time.monotonic()
    for job in new:
        patience = _SMALL if job.request.is_small and len(new) <= _FEW else _BRIEF
        job.wait(max(0.0, began + patience - time.monotonic()))


@st.fragment(run_every=REFRESH)
def _progress(slot: str) -> None:
    asked = sessions.current().jobs.get(slot, [])
    unfinished = [job for job in asked if not job.is_done]
    if not unfinished:
        st.rerun()
    sessions.stop_abandoned()
    done, busiest = len(asked) - len(unfinished), min(unfinished, key=lambda job: job.is_queued)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.progress(done / len(asked), f"{done} of {len(asked)} solved. {activity(busiest)}")
        st.button("Stop", key=f"{slot}.stop", icon=":material/stop:", on_click=stop, args=(slot,))
