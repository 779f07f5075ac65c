import time
from concurrent.futures import ThreadPoolExecutor
from threading import Event, Thread

from ruin_core.decisions.advice import insurer_of
from ruin_core.decisions.calculator import AtOnce, Sampling
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.site.session import precedence


def passes_within(seconds, work=precedence.give_way):
    other = Thread(target=work, daemon=True)
    other.start()
    other.join(seconds)
    return other, not other.is_alive()


def test_others_wait_until_the_answer_is_given(monkeypatch):
    monkeypatch.setattr(precedence, "_LONGEST_SECONDS", 600)
    precedence.claim()
    try:
        precedence.give_way()
        other, passed = passes_within(0.1)
    finally:
        precedence.release()
    other.join(30)
    assert (passed, other.is_alive()) == (False, False)


def test_an_answer_that_never_comes_holds_nobody_up():
    precedence.claim()
    time.sleep(0.1)
    _, passed = passes_within(30)
    precedence.release()
    assert passed


def test_a_claim_that_has_run_out_does_not_prolong_the_wait_for_a_newer_one(monkeypatch):
    monkeypatch.setattr(precedence, "_LONGEST_SECONDS", 0)
    precedence.claim("forgotten")
    monkeypatch.setattr(precedence, "_LONGEST_SECONDS", 600)
    precedence.claim("connection")
    other, passed = passes_within(0.1)
    precedence.release("connection")
    other.join(30)
    precedence.release("forgotten")
    assert (passed, other.is_alive()) == (False, False)


def test_an_answer_that_takes_too_long_gives_way_like_any_other_work(monkeypatch):
    def slow_answer():
        precedence.claim()
        precedence.give_way()
        precedence.release()

    monkeypatch.setattr(precedence, "_LONGEST_SECONDS", 600)
    precedence.claim("connection")
    monkeypatch.setattr(precedence, "_LONGEST_SECONDS", 0)
    other, passed = passes_within(0.1, slow_answer)
    precedence.release("connection")
    other.join(30)
    assert (passed, other.is_alive()) == (False, False)


def test_one_visitors_slow_figure_holds_up_no_other():
    entered, may_finish = Event(), Event()

    class Slow(AtOnce):
        def now(self, function, *args):
            entered.set()
            may_finish.wait(60)
            return super().now(function, *args)

    with ThreadPoolExecutor(2) as pool:
        slow = pool.submit(lambda: insurer_of(POLISH_INSURER, Slow(Sampling())).ruin)
        entered.wait(60)
        try:
            quick = pool.submit(lambda: insurer_of(POLISH_INSURER, AtOnce(Sampling())).ruin).result(20)
        finally:
            may_finish.set()
    assert quick.value == slow.result().value
