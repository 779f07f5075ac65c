"""The claims page without a browser."""

import numpy as np
import pytest
from scipy import stats

from ruinboard.site.claims.open_file import ClaimsFile, FileSlot
from tests.site.driving import answer, checked, figures, open_page, workspace

TABS = ("How sure are we?", "The fits", "Arrivals", "The file")


def opened(text):
    return open_page("claims", kept={"claims": FileSlot(ClaimsFile("ours.csv", text.encode(), target=0.005))})


def ledger(amounts, days):
    return "date,amount\n" + "".join(
        f"{np.datetime64('2020-01-01') + day},{amount:.2f}\n" for day, amount in zip(days, amounts, strict=True)
    )


def test_the_sample_is_labelled_as_invented_and_can_be_adopted():
    app = checked(open_page("claims").button(key="claims_sample").click().run())
    assert figures(app)["Invented claims read"] == "3,207"
    checked(app.selectbox(key="claims_law").select("gamma").run())
    checked(app.text_input(key="claims_rate").set_value("730").run())
    checked(app.button(key="claims_adopt").click().run())
    assert workspace(app).base.name == "Polish insurer"
    checked(app.button(key="accept_offer").click().run())
    adopted = workspace(app).base
    assert (adopted.name, adopted.currency, adopted.model.claim_size.name) == ("Invented insurer", "EUR", "gamma")
    assert adopted.model.claim_rate == pytest.approx(2)


def test_a_missed_tail_and_clustering_are_pointed_out():
    app = opened(ledger(stats.pareto(1.5).rvs(600, random_state=4), np.repeat(np.arange(0, 1_000, 25), 15)))
    assert "misses the largest claims" in answer(app)
    assert "lognormal law is best by AIC but misses the tail" in app.warning[0].value
    assert app.selectbox(key="claims_law").value == "empirical"
    assert any("Uneven arrivals" in text.value for text in app.main.markdown)


def test_without_dates_the_period_is_asked_for_before_adopting():
    app = opened("amount\n" + "\n".join(map(str, range(100, 4_000, 70))))
    assert "How many days" in app.warning[0].value
    assert "claims_adopt" not in [button.key for button in app.button]
    checked(app.text_input(key="claims_days").set_value("-5").run())
    assert "from 1 to" in app.error[0].value
    checked(app.text_input(key="claims_days").set_value("365").run())
    assert figures(app)["Claims a year"] == "56"


def test_a_question_is_answered_with_a_button_and_a_guess_can_be_changed():
    app = opened("Paid;Reserve\n1.200;5\n2.400;7\n")
    assert "decimals or thousands" in answer(app)
    app.session_state["claims_tab"] = "The file"
    checked(app.button(key="claims_reply_1").click().run())
    assert figures(app)["Total paid"] == "3,600"
    app.session_state["claims_tab"] = "The file"
    checked(app.selectbox(key="claims_amount").select("Reserve").run())
    assert figures(app)["Total paid"] == "12"


@pytest.mark.parametrize(
    "amounts",
    [[500] * 40, [1, 2], stats.lomax(0.6).rvs(60, random_state=1) + 0.01, np.geomspace(0.01, 1e15, 40)],
    ids=["all equal", "two claims", "no average", "seventeen orders of magnitude"],
)
def test_every_tab_copes_with_odd_claims(amounts):
    app = opened(ledger(amounts, 3 * np.arange(len(amounts))))
    for tab in TABS:
        app.session_state["claims_tab"] = tab
        assert f"{len(amounts)} claims" in answer(checked(app.run()))
        assert not app.error


@pytest.mark.parametrize(
    ("text", "cause"), [("", "empty"), ("name\nAda\n", "No column holds amounts"), ("7\n", "at least 2")]
)
def test_a_file_that_cannot_be_used_says_why(text, cause):
    assert cause in answer(opened(text))
