"""Slow work in processes of its own."""

import os
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pytest

from ruin_core import Classical, Empirical, NoAnswer
from ruinboard.site.workers import priority, worker
from ruinboard.site.workers.worker import Pause, Worker
from tests.workers import tasks

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Elsewhere the server does the work itself.")


class Replaced(BaseException):
    """As Streamlit stops a run."""


@pytest.fixture(scope="module", autouse=True)
def processes():
    with worker.available():
        yield


def do(helper, task, *args, key="any", progress=lambda *said: None):
    return helper.do(key, partial(task, *args), progress)


def pid(helper):
    return do(helper, tasks.whereabouts, key="pid")[0]


def interrupt(helper, signal_kind, task, *args):
    def progress(fraction, *words):
        if fraction:
            raise signal_kind(*words)

    with pytest.raises(signal_kind) as raised:
        do(helper, task, *args, progress=progress)
    return raised.value.args


def ends(process):
    deadline = time.monotonic() + 30
    while Path(f"/proc/{process}").exists() and time.monotonic() < deadline:
        time.sleep(0.01)
    return not Path(f"/proc/{process}").exists()


def test_each_worker_has_its_own_process_which_gives_way_to_the_server():
    first, second = Worker(), Worker()
    assert pid(first) == pid(first)
    assert len({pid(first), pid(second), os.getpid()}) == 3
    assert do(first, tasks.whereabouts)[1] == min(os.nice(0) + 10, 19)
    assert [do(each, tasks.count_visits, each.shared_results) for each in (first, first, second)] == [1, 2, 1]
    assert first.shared_results == {}


def test_a_worker_keeps_to_idle_cores_until_other_programs_leave_it_none(monkeypatch):
    monkeypatch.setattr(worker._source, "crowded_until", 0)
    monkeypatch.setattr(priority, "_OVER_SECONDS", 0.7)
    helper, core = Worker(), min(os.sched_getaffinity(0))
    assert do(helper, tasks.policy) == os.SCHED_IDLE
    with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as other_program:
        try:
            os.sched_setaffinity(other_program.pid, {core})
            assert do(helper, tasks.work_on, core, 0.1) == os.SCHED_OTHER
        finally:
            other_program.kill()
    assert do(Worker(), tasks.policy) == os.SCHED_OTHER


def test_a_process_that_only_waits_is_not_starved(monkeypatch):
    monkeypatch.setattr(priority, "_OVER_SECONDS", 0.1)
    with subprocess.Popen(["sh", "-c", "echo; read word"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as waiting:
        waiting.stdout.readline()
        gauge = priority.Gauge(waiting.pid)
        assert not gauge.is_starved()
        time.sleep(0.3)
        assert not gauge.is_starved()


def test_a_refusal_is_a_result_and_a_fault_is_raised_with_its_cause():
    helper = Worker()
    refusal = do(helper, tasks.refuse)
    assert (type(refusal), str(refusal)) == (NoAnswer, "There is none.")
    with pytest.raises(RuntimeError, match="ZeroDivisionError"):
        do(helper, tasks.divide_by_zero)
    assert do(helper, tasks.count_visits, helper.shared_results) == 1


@pytest.mark.parametrize(("interruption", "starts"), [(Pause, 1), (Replaced, 2)])
def test_a_paused_task_goes_on_and_a_stopped_one_starts_again(interruption, starts, tmp_path):
    helper, file = Worker(patience=30), tmp_path / "go"
    assert interrupt(helper, interruption, tasks.wait_for, file, helper.shared_results) == ("Waiting",)
    file.touch()
    assert do(helper, tasks.wait_for, file, helper.shared_results) == starts


def test_the_result_of_an_abandoned_task_is_never_taken_for_the_next_ones(tmp_path):
    helper, file = Worker(patience=30), tmp_path / "go"
    before = pid(helper)
    interrupt(helper, Pause, tasks.wait_for, file, helper.shared_results)
    file.touch()
    time.sleep(0.1)
    assert pid(helper) == before


def test_a_task_that_will_not_stop_loses_its_process():
    helper = Worker(patience=0.05)
    before = pid(helper)
    interrupt(helper, Replaced, tasks.never_stop)
    assert pid(helper) != before
    assert ends(before)


def test_a_process_ends_when_it_is_dismissed_or_its_visitor_is_forgotten():
    dismissed, forgotten = Worker(), Worker()
    processes = pid(dismissed), pid(forgotten)
    dismissed.dismiss()
    del forgotten
    assert all(map(ends, processes))


def test_a_lost_process_is_replaced_and_a_task_that_kills_it_gets_a_plain_reason():
    helper = Worker()
    os.kill(before := pid(helper), signal.SIGKILL)
    assert pid(helper) != before
    assert "lack of memory" in str(do(helper, tasks.die))


def test_observed_claims_keep_their_caches_over_there_and_are_not_copied_back():
    helper = Worker()
    model = Classical(premium_rate=4, claim_rate=1, claim_size=Empirical((1, 2, 2.5, 7)))
    expected = model.ruin_probability(30).value
    (cached_at_first, chance, repriced), (cached_later, _, _) = (do(helper, tasks.use_law, model) for _ in range(2))
    assert (cached_at_first, cached_later) == (False, True)
    assert chance == expected
    assert repriced == model.with_loading(0.3)
    assert repriced.claim_size is model.claim_size
