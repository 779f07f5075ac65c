"""The Polish insurer's page, run without a browser."""

import pytest

from ruin_core import Exponential, Lognormal
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.content.seven_questions import QUESTIONS
from tests.site.driving import answer, chart_elements, checked, figures, open_page, sliders, tables, workspace
from tests.site.reading import CALCULATOR, changed

EXPONENTIAL = changed(POLISH_INSURER, 0.25, claim_size=Exponential(16_000))


def open_question(number, scenario=EXPONENTIAL):
    tab = f"{number}\u2002{QUESTIONS[number - 1].title}"
    return open_page("polish_insurer", scenario, {"tabs_polish": tab}, sampling=CALCULATOR.sampling)


def test_it_opens_on_the_chance_of_ruin_and_follows_the_sliders():
    app = open_question(1, POLISH_INSURER)
    assert figures(app)["Chance of ruin, ever"] == "0.351%"
    assert app.button(key="make_pdf").label == "All seven answers (PDF)"
    assert "the chance of ruin is 90.9%" in answer(checked(sliders(app)["capital"].set_value(0).run()))


@pytest.mark.parametrize(
    ("number", "expected"),
    [
        (2, "With your own claim sizes it is 0.154%."),  # exp(−6.25) / 1.25
        (3, "the true chance of ruin is 0.154%"),
        (4, "(i) gives 0.154%"),
        (6, "the average deficit is 16,000 PLZ"),
        (7, "On average it lends 16,000 PLZ at first"),
    ],
)
def test_each_tab_answers_its_own_question(number, expected):
    app = open_question(number)
    assert [header.value for header in app.main.header] == [QUESTIONS[number - 1].text]
    assert expected in answer(app)
    assert "…" not in tables(app)


def test_the_visitor_picks_further_laws_for_the_waits():
    app = open_question(5)
    assert "Like clockwork" not in tables(app)
    app.session_state["tabs_polish"] = "5\u2002Uneven arrivals"
    checked(app.multiselect(key="more_waits").set_value(["Like clockwork", "Your own law"]).run())
    assert "Like clockwork" in tables(app)
    app.session_state["tabs_polish"] = "5\u2002Uneven arrivals"
    checked(app.selectbox(key="waits_law").set_value("exponential").run())
    assert "Your own law</th><td>1</td><td>0.154%" in tables(app)


def test_presenting_keeps_the_open_question_and_one_chart():
    app = checked(open_question(3).button(key="present").click().run())
    assert "the true chance of ruin is 0.154%" in answer(app)
    assert len(chart_elements(app)) == 1
    assert not tables(app)


def test_a_button_brings_the_polish_insurer_back():
    app = open_question(2, changed(POLISH_INSURER, -0.1, claim_size=Lognormal(9, 1)))
    assert "ruin is certain" in answer(app)
    checked(app.button(key="load_polish").click().run())
    assert workspace(checked(app.button(key="accept_offer").click().run())).scenario() == POLISH_INSURER
