import math

import pytest
from streamlit.testing.v1 import AppTest

from ruinboard.site.session import work
from ruinboard.site.workers.worker import Worker
from tests.site.driving import answer, checked, figures, open_page, sliders


def page():
    import streamlit as st

    from ruin_core import NoAnswer
    from ruinboard.site.session import work

    def square(number, progress):
        st.session_state.log.append("worked")
        if number < 0:
            raise NoAnswer("negative")
        return number**2

    st.session_state.setdefault("log", [])
    work.begin()
    if "waits" in st.session_state:
        work.later_here("Squaring", square, st.session_state.numbers[0])
        work.wait_a_moment()
    st.session_state.log.append(
        [str(work.later_here("Squaring", square, number)) for number in st.session_state.numbers]
    )
    work.finish()


def run(app, numbers):
    app.session_state["numbers"], app.session_state["log"] = numbers, []
    return app.run(timeout=60).session_state["log"]


def test_the_page_is_drawn_before_slow_work_and_quick_pieces_are_drawn_together():
    log = run(AppTest.from_function(page), [3, -1])
    assert log == [["Squaring…", "Squaring…"], "worked", "worked", ["9", "negative"]]


def test_a_result_does_not_wait_long_for_the_next(monkeypatch):
    monkeypatch.setattr("ruinboard.site.session.work._REDRAW_SECONDS", -1)
    log = run(AppTest.from_function(page), [3, -1])
    assert log == [["Squaring…", "Squaring…"], "worked", ["9", "Squaring…"], "worked", ["9", "negative"]]


@pytest.mark.parametrize(("moment", "log"), [(60, ["worked", ["9"]]), (-1, [["Squaring…"], "worked", ["9"]])])
def test_work_that_ends_within_a_moment_needs_no_second_drawing(moment, log, monkeypatch):
    monkeypatch.setattr("ruinboard.site.session.work._MOMENT_SECONDS", moment)
    app = AppTest.from_function(page)
    app.session_state["waits"] = True
    assert run(app, [3]) == log


@pytest.mark.parametrize(("name", "is_sent"), [("dependent", True), ("company", False)])
def test_theory_that_has_proved_slow_leaves_the_server_and_gives_the_same_page(name, is_sent, monkeypatch):
    def after_a_move(slow_seconds):
        monkeypatch.setattr("ruinboard.site.session.work._SLOW_SECONDS", slow_seconds)
        app = checked(sliders(open_page(name))["margin"].set_value(12.0).run())
        return answer(app), figures(app)

    sent, do = [], Worker.do
    monkeypatch.setattr(Worker, "do", lambda *asked: sent.append(asked[2].func) or do(*asked))
    here = after_a_move(math.inf)
    assert work._unheeding not in sent
    assert after_a_move(-1) == here
    assert (work._unheeding in sent) == is_sent


def test_results_are_remembered_for_one_visitor_only():
    first, second = AppTest.from_function(page), AppTest.from_function(page)
    run(first, [3])
    assert run(first, [3]) == [["9"]]
    assert "worked" in run(second, [3])


def test_old_results_are_forgotten(monkeypatch):
    monkeypatch.setattr("ruinboard.site.session.work._MOST_RESULTS", 2)
    app = AppTest.from_function(page)
    assert run(app, [1, 2, 3])[-1] == ["1", "4", "9"]
    run(app, [4])
    assert "worked" in run(app, [1])


def test_work_stops_at_its_next_progress_report_once_a_newer_run_has_begun():
    def interrupted():
        import streamlit as st
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        from ruinboard.site.session import work

        def long_work(progress):
            log = st.session_state.log
            log.append("began")
            get_script_run_ctx().script_requests.request_stop()  # What a moved slider does to the run before it.
            progress(0.5)
            log.append("went on")

        work.begin()
        work.later_here("Working", long_work)
        work.finish()

    assert run(AppTest.from_function(interrupted), []) == ["began"]


def test_theory_stops_at_its_next_pause_once_a_newer_run_has_begun():
    def interrupted():
        import streamlit as st
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        from ruin_core import Classical, Lognormal
        from ruinboard.site.session import work

        log = st.session_state.log
        work.begin()
        get_script_run_ctx().script_requests.request_stop()
        log.append("began")
        Classical(premium_rate=3.21, claim_rate=1, claim_size=Lognormal(0.123, 1.234)).ruin_probability(100)
        log.append("went on")

    assert run(AppTest.from_function(interrupted), []) == ["began"]
