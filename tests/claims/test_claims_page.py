"""The claims page without a browser."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from ruin_core import Classical, Company, ExcessOfLoss, Exponential, Line, Scenario
from ruin_core.claims import Bootstrap
from ruin_core.precision import round_up
from ruinboard import wording
from ruinboard.content.claims import provenance
from ruinboard.content.company.examples import MUTUAL
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.site.claims.open_file import ClaimsFile, FileSlot
from tests.site.driving import answer, checked, figures, open_page, workspace

TABS = ("The tail", "By year", "Lines", "How sure are we?", "The fits", "The file")
OURS = Scenario(
    Classical(premium_rate=12_500, claim_rate=10, claim_size=Exponential(1_000)),
    capital=70_000,
    name="Ours",
    currency="EUR",
    time_unit="month",
    target=0.01,
    reinsurance=ExcessOfLoss(3_000, 0.3),
)
LIGHT = stats.gamma(2, scale=500).rvs(120, random_state=1)
HEAVY = 100 * stats.pareto(1.5).rvs(600, random_state=4)


@pytest.fixture(autouse=True)
def redraws(monkeypatch):
    """They are slow, and tested elsewhere. Here they are only listed, and answered."""

    def interval(found, terms, treaty, days, progress):
        interval.asked.append((terms.loading, terms.target, treaty, days))
        return Bootstrap((0.001, 0.02), (11_000, 99_000), 0.0, 199, 0)

    interval.asked = []
    monkeypatch.setattr("ruinboard.content.claims.study.interval", interval)
    return interval.asked


def opened(text, scenario=POLISH_INSURER):
    file = ClaimsFile("ours.csv", text.encode(), target=0.005)
    return open_page("claims", scenario, kept={"claims": FileSlot(file)})


def ledger(amounts, days):
    return "date,amount\n" + "".join(
        f"{np.datetime64('2020-01-01') + day},{amount:.2f}\n" for day, amount in zip(days, amounts, strict=True)
    )


def press(app, *keys):
    for key in keys:
        checked(app.button(key=key).click().run())
    return app


def enter(app, key, text, tab=None):
    if tab:
        app.session_state["claims_tab"] = tab
    return checked(app.text_input(key=key).set_value(text).run())


def open_tab(app, tab):
    app.session_state["claims_tab"] = tab
    checked(app.run())
    app.session_state["claims_tab"] = tab
    return app


def shown_capital(scenario):
    return wording.money(round_up(scenario.answer(scenario.limited("required_capital")).value), "EUR")


def test_the_sample_is_labelled_as_invented_and_an_examples_capital_is_pointed_out():
    app = press(open_page("claims"), "claims_sample")
    assert figures(app)["Invented claims read"] == "3,207"
    press(app, "claims_review")
    assert "that of the example “Polish insurer”" in app.warning[0].value
    assert "The file is in EUR" in app.warning[1].value
    press(enter(app, "claims_wish_capital", "2m"), "claims_labels")
    assert not app.warning
    adopted = workspace(press(app, "claims_adopt")).base
    assert (adopted.name, adopted.currency, adopted.capital) == ("Invented insurer", "EUR", 2e6)


def test_adopting_changes_only_the_claims_records_their_source_and_can_be_undone(redraws):
    app = opened(ledger(LIGHT, np.linspace(0, 729, 120).astype(int)), OURS)
    before, needed = workspace(app), figures(app)["Capital needed"]
    assert workspace(press(app, "claims_review")) == before
    after = workspace(press(app, "claims_adopt"))
    assert replace(after.base, model=OURS.model) == OURS
    assert (after.insurer.claim_rate, after.insurer.loading) == pytest.approx((5, 0.25))
    assert after.insurer.claim_size.mean == pytest.approx(LIGHT.round(2).mean())
    assert needed == figures(app)["Capital needed"] == shown_capital(after.base)
    note = provenance.note(after.source, after.base)
    assert "“ours.csv” (120 claims, January 2020 to December 2021)" in note
    assert "95% interval of the capital needed is 11,000 to 99,000 EUR" in note
    assert redraws == [(0.25, 0.01, OURS.reinsurance, None)]
    assert app.success
    assert workspace(press(app, "undo")) == before
    assert not app.success


def test_the_tail_is_a_choice_that_moves_the_capital_and_is_adopted():
    app = opened(ledger(HEAVY, np.repeat(np.arange(0, 1_000, 25), 15)), replace(OURS, reinsurance=None))
    assert "Depending on the tail" in answer(app)
    assert any("Uneven arrivals" in text.value for text in app.warning)
    checked(app.selectbox(key="claims_law").select("empirical").run())
    without_tail = figures(app)["Capital needed"]
    checked(app.selectbox(key="claims_law").select("spliced").run())
    assert "largest" in enter(app, "claims_largest", "5").error[0].value
    enter(enter(app, "claims_tail_from_typed", "300"), "claims_largest", "1m")
    needed = figures(app)["Capital needed"]
    after = workspace(press(app, "claims_review", "claims_adopt"))
    law = after.insurer.claim_size
    assert law.largest == pytest.approx(1e6)
    assert law.law.threshold == pytest.approx(300, rel=0.3)  # It moves with the scaling to the file's average.
    assert without_tail != needed == shown_capital(after.base)
    assert len(after.source.capitals) >= 3


def test_claims_can_be_indexed_and_taken_at_todays_volume():
    years = np.repeat(np.arange(4), [60, 90, 130, 200])
    days = np.concatenate([np.linspace(0, 364, count).astype(int) for count in np.bincount(years)]) + 365 * years
    amounts = stats.gamma(20, scale=50).rvs(480, random_state=2) * 1.1**years
    app = open_tab(opened(ledger(amounts, days), OURS), "By year")
    assert figures(app)["Claims a year"] == "120"
    open_tab(press(app, "claims_index"), "By year")
    checked(app.toggle(key="claims_recent").set_value(True).run())
    after = workspace(press(app, "claims_review", "claims_adopt"))
    assert 12 * after.insurer.claim_rate == pytest.approx(200, rel=0.02)
    assert after.insurer.claim_size.mean == pytest.approx(1_331, rel=0.06)
    assert len(after.source.books[0].adjustments) >= 2


def test_a_column_of_lines_fills_a_companys_lines_and_keeps_what_they_had():
    fire = Line(name="Fire", premium=90_000, expenses=0.2, claim_rate=5, claim_size=Exponential(9_000), reserves=400)
    company = Scenario(Company(lines=(fire, replace(fire, name="Marine")), tax=0.2), 60_000, "Ours", "EUR")
    rows = ledger(LIGHT, np.linspace(0, 364, 120).astype(int)).splitlines()
    text = "\n".join(f"{row},{line}" for row, line in zip(rows, ["line", *["Fire", "Motor"] * 60], strict=True))
    app = open_tab(opened(text, company), "Lines")
    needed = figures(app.selectbox(key="claims_match_0").select("Motor").run())["Capital needed"]
    after = workspace(press(app, "claims_review", "claims_adopt"))
    new_fire, marine, motor = after.company.lines
    assert replace(new_fire, claim_rate=5, claim_size=fire.claim_size, frequency_cv=0) == fire
    amounts = LIGHT[::2]
    doubt = np.sqrt(np.sum(amounts**2)) / np.sum(amounts)
    assert new_fire.frequency_cv == pytest.approx(np.hypot(0.06, doubt), rel=0.01)
    assert (marine, after.company.tax, after.base.capital) == (company.model.lines[1], 0.2, 60_000)
    assert (new_fire.claim_rate, motor.claim_rate) == pytest.approx((60, 60))
    assert motor.claim_size.mean == pytest.approx(LIGHT[1::2].round(2).mean())
    assert needed == shown_capital(after.board_scenario())
    assert provenance.note(after.source, after.board_scenario()).startswith("The claims of “Fire”, “Motor” come from")

    checked(app.selectbox(key="claims_into").select("line:Marine").run())
    after = workspace(press(app, "claims_review", "claims_adopt"))
    assert after.company.lines[1].claim_rate == pytest.approx(120)
    assert len(after.source.in_force(after.board_scenario())) == 3


def test_above_a_threshold_the_files_own_trend_is_not_offered_as_inflation():
    amounts = 1_000 + stats.expon(scale=500).rvs(300, random_state=3) * np.linspace(1, 2, 300)
    app = open_tab(opened(ledger(amounts, 10 * np.arange(300))), "By year")
    assert "reporting threshold of 1,000" in app.info[0].value
    assert any("span 8 years" in warning.value for warning in app.warning)
    assert "claims_index" not in [button.key for button in app.button]


def test_a_year_without_claims_and_a_pile_at_a_limit_are_shown():
    app = open_tab(opened(ledger(LIGHT.clip(0, 1_500), [*range(60), *range(1_100, 1_160)])), "By year")
    assert "censored" in app.info[0].value
    assert "smallest claim" in enter(open_tab(app, "The fits"), "claims_threshold", "900").error[0].value
    assert not enter(app, "claims_limit", "", "The fits").info


def test_without_dates_the_period_is_asked_for_before_adopting():
    app = opened("amount\n" + "\n".join(map(str, range(100, 4_000, 70))))
    assert "How many days" in app.warning[0].value
    assert "claims_review" not in [button.key for button in app.button]
    assert "from 1 to" in enter(app, "claims_days", "-5").error[0].value
    assert figures(enter(app, "claims_days", "365"))["Claims a year"] == "56"


def test_a_question_is_answered_with_a_button_and_a_guess_can_be_changed():
    app = opened("Paid;Reserve\n1.200;5\n2.400;7\n")
    assert "decimals or thousands" in answer(app)
    app.session_state["claims_tab"] = "The file"
    press(app, "claims_reply_1")
    assert figures(app)["Total of claims"] == "3,600"
    app.session_state["claims_tab"] = "The file"
    checked(app.selectbox(key="claims_amount").select("Reserve").run())
    assert figures(app)["Total of claims"] == "12"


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


def test_a_file_that_does_not_open_leaves_the_ledger_and_its_choices():
    app = enter(open_tab(opened(ledger(LIGHT, range(0, 1_200, 10))), "By year"), "claims_inflation", "4", "By year")
    slot, before = app.session_state["visit"].kept["claims"], figures(app)
    file = slot.file
    slot.file, slot.last = ClaimsFile("empty.csv", b"", 0.005), file
    assert "empty.csv" in checked(app.run()).error[0].value
    assert (slot.file, file.shared, figures(app)) == (file, {"inflation": 0.04}, before)
    slot.file, slot.last = ClaimsFile("words.csv", b"a,b\nx,y\nz,w\n", 0.005), file
    assert figures(press(checked(app.run()), "claims_last")) == before


def test_the_choices_outlast_another_reading_and_the_split_into_lines():
    rows = ledger(LIGHT, range(0, 1_200, 10)).splitlines()
    app = opened("\n".join(map(",".join, zip(rows, ["line", *["Fire", "Motor"] * 60], strict=True))), OURS)
    enter(app, "claims_largest", "6000")
    checked(app.selectbox(key="claims_law").select("lognormal").run())
    enter(open_tab(app, "By year"), "claims_inflation", "4", "By year")
    checked(open_tab(app, "The file").selectbox(key="claims_decimal").select_index(1).run())
    checked(app.selectbox(key="claims_into").select("lines").run())
    after = workspace(press(app, "claims_review", "claims_adopt"))
    assert [(line.claim_size.law.name, line.claim_size.largest) for line in after.company.lines] == 2 * [
        ("lognormal", 6_000)
    ]
    assert after.company.lines[0].claim_size.mean > 1.04 * LIGHT[::2].mean()


def test_lines_under_other_names_are_matched_before_they_can_be_adopted():
    ledger = (Path(__file__).parent / "ledgers" / "other_line_names.csv").read_text(encoding="utf-8")
    app = opened(ledger, replace(MUTUAL, horizon=1))
    for own in ("Motor liability", "Homes", "Homes"):
        assert "claims_review" not in [button.key for button in app.button]
        assert figures(app)["Capital needed"] == "Not known"
        checked(next(box for box in app.selectbox if box.value == "" and "match" in box.key).select(own).run())
    found = app.session_state["visit"].kept["claims"].file.reading.ledger
    lines = workspace(press(app, "claims_review", "claims_adopt")).company.lines
    assert [(line.name, line.premium) for line in lines] == [(line.name, line.premium) for line in MUTUAL.model.lines]
    assert lines[0].claim_rate + lines[2].claim_rate == pytest.approx(365 * len(found.amounts) / found.days)


def test_an_absurd_capital_is_not_shown_until_the_largest_claim_is_given():
    app = opened((Path(__file__).parent / "ledgers" / "advised_law_certain_ruin.csv").read_text(encoding="utf-8"))
    assert figures(app)["Capital needed"] == "Not known"
    assert figures(enter(app, "claims_end", "500k"))["Capital needed"][0].isdigit()
