"""Tasks that another process can find by name."""

import os
import time
from pathlib import Path

from ruin_core import NoAnswer


def whereabouts(progress):
    return os.getpid(), os.nice(0)


def policy(progress):
    return os.sched_getscheduler(0)


def work_on(core, seconds, progress):
    os.sched_setaffinity(0, {core})
    until = time.process_time() + seconds
    while time.process_time() < until:
        progress(0.5)
    return policy(progress)


def refuse(progress):
    raise NoAnswer("There is none.")


def divide_by_zero(progress):
    return 1 / 0


def die(progress):
    os._exit(1)


def count_visits(shared_results, progress):
    shared_results["visits"] = shared_results.get("visits", 0) + 1
    return shared_results["visits"]


def wait_for(file, shared_results, progress):
    visits = count_visits(shared_results, progress)
    while not Path(file).exists():
        progress(0.5, "Waiting")
        time.sleep(0.01)
    return visits


def never_stop(progress):
    progress(0.5)
    time.sleep(600)


def use_law(model, progress):
    had_caches = "_caches" in vars(model.claim_size)
    return had_caches, model.ruin_probability(30).value, model.with_loading(0.3)
