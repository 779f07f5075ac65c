"""The stress and reverse-stress findings, and their tabs."""

import math
from dataclasses import replace

import pytest

from ruin_core import Classical, Company, Cover, Exponential, Line, NoAnswer, Pareto, QuotaShare, Renewal, Scenario
from ruin_core.company import Investments, expected_accounts
from ruin_core.decisions.advice import insurer_of
from ruin_core.decisions.calculator import AtOnce, Sampling
from ruin_core.decisions.move_search import move_to_limit
from ruin_core.decisions.reverse_stress import reverse_stress
from ruin_core.decisions.stress import Stress
from ruin_core.estimate import computed_number
from ruin_core.results import is_hopeless
from ruinboard.content.board import stresses
from ruinboard.content.board.views import view_of
from ruinboard.content.presets import POLISH_INSURER
from tests.site.driving import checked, open_page, workspace

NOW = AtOnce(Sampling(paths=300))
SMALL = Scenario(Classical(premium_rate=125, claim_rate=100, claim_size=Exponential(1)), 40, time_unit="year")
LOSING = replace(POLISH_INSURER, model=POLISH_INSURER.model.with_loading(-0.01), capital=3e6)
LARGE = replace(SMALL, model=Classical(premium_rate=105e3, claim_rate=1e5, claim_size=Pareto(2.2, 1.2)), capital=5000)
LINE = Line(
    name="Homes",
    segment="property",
    premium=150,
    expenses=0.2,
    claim_rate=100,
    claim_size=Exponential(1),
    reserves=100,
    reinsurance=[Cover(kind="excess_of_loss", retention=4, limit=20, loading=0.3)],
)
COMPANY = Scenario(
    Company(lines=[LINE], investments=Investments(amount=200, volatility=0.03), requirement=0), 60, horizon=2
)


def said(app, key):
    return " ".join(element.value for element in app.markdown if key in element.value)


def test_the_standard_stresses_tell_the_polish_insurers_board_something():
    today, *found = stresses.rows(insurer_of(POLISH_INSURER, NOW), stresses.STANDARD_STRESSES)
    assert len(found) == 3
    for row in found:
        assert today.ruin_ever.value < row.ruin_by_horizon.value <= row.ruin_ever.value < 0.5
        assert today.required_capital.value < row.required_capital.value


def test_the_verdict_follows_the_span_of_the_limit():
    tested = [Stress("Price war", premium=0.8)]
    ever = stresses.finding(view_of(SMALL, NOW), tested)
    assert ever.answer.status == "outside"
    assert "“Price war, for good”: the chance of ruin is 100%" in ever.answer.sentence
    soon = stresses.finding(view_of(replace(SMALL, capital=50, limit_applies="horizon"), NOW), tested)
    assert soon.answer.status == "inside"
    assert "the chance of ruin within a year is" in soon.answer.sentence


def test_where_ruin_is_certain_already_the_horizon_tells_the_stresses_apart():
    found = stresses.finding(view_of(LOSING, NOW), stresses.STANDARD_STRESSES)
    assert found.answer.status == "outside"
    assert "Ruin is certain in the end before any stress" in found.answer.verdict
    assert "100%" not in found.charts[0].alt
    assert all(row[-1].startswith("none is enough; ") for row in found.tables[0].rows)


def test_a_loss_making_book_that_lasts_the_horizon_gets_no_all_clear():
    found = stresses.finding(view_of(replace(LOSING, limit_applies="horizon"), NOW), [Stress("", premium=0.99)]).answer
    assert (found.status, found.verdict) == (
        "unsure",
        "Above your 0.5% limit: none of 1 case. But the business makes no profit.",
    )


def test_stresses_of_one_name_keep_a_row_each():
    tested = [Stress("No stress", capital_loss=loss) for loss in (1, 2)]
    assert stresses.finding(view_of(SMALL, NOW), tested).charts[0].categories == [
        "No stress (3)",
        "No stress (2)",
        "No stress",
    ]


def test_a_stress_on_what_the_company_lacks_does_not_count_as_passed():
    bare = replace(COMPANY, model=Company(lines=[replace(LINE, reserves=0)]))
    assert not any(map(insurer_of(bare, NOW).feels, [Stress("", reserves=1.5), Stress("", investments=0.5)]))


def test_a_company_is_offered_four_scenarios_and_may_change_one():
    scenario = replace(COMPANY, model=replace(COMPANY.model, requirement=30))
    app = open_page("decisions", scenario, {"tabs_company_decisions": "Stresses"}, stresses=())
    for change in (
        lambda: app.selectbox(key="add_scenario").set_value("Soft market"),
        lambda: app.text_input(key="stress_0_capital_None_2").set_value("-9"),
    ):
        app.session_state["tabs_company_decisions"] = "Stresses"
        checked(change().run())
    insurer = insurer_of(scenario, NOW)
    before, after = (
        {row.name: row.check.ratios for row in stresses.rows(insurer, each)} for each in ((), workspace(app).stresses)
    )
    assert (len(before), len(after)) == (5, 5)
    soft = scenario.model.with_steps(workspace(app).stresses[0].all_steps)
    required = expected_accounts(soft, 60, 2)[1].solvency_requirement
    assert after["Soft market"][2] == pytest.approx(before["Soft market"][2] - 9 / required)


@pytest.mark.parametrize(
    ("scenario", "one_year", "drivers"),
    [
        (replace(POLISH_INSURER, reinsurance=QuotaShare(0.8, 0.15)), True, 4),
        (replace(SMALL, capital=10), True, 4),
        (replace(SMALL, model=Renewal.like(SMALL.model)), True, 4),
        (LARGE, False, 4),
        (LOSING, True, 3),
        (COMPANY, True, 8),
        (replace(COMPANY, capital=20), True, 7),
    ],
)
def test_each_reverse_move_lands_on_the_limit(scenario, one_year, drivers):
    insurer = insurer_of(scenario, NOW)
    moved = [move for move in reverse_stress(insurer, one_year).moves if move.reached]
    assert len(moved) == drivers
    assert [abs(move.share) for move in moved] == sorted(abs(move.share) for move in moved)
    for move in moved:
        if move.driver == "capital_loss":
            chance = insurer.under(replace(scenario, capital=scenario.capital + move.amount)).ruin
        else:
            value = move.amount if move.driver == "catastrophe" else 1 + move.share
            stress = Stress("", one_year=bool(move.one_year), **{move.driver: value})
            chance = insurer.stressed(stress).check().strain
        assert chance.value == pytest.approx(scenario.target, rel=2e-3)


def test_the_limit_is_found_short_of_a_premium_that_cannot_pay_for_the_treaty():
    def chance(fall):
        if fall > 0.5:
            raise NoAnswer("The treaty costs more than all the premium.")
        return computed_number(0.005 * math.exp(20 * (fall - 0.45)), 0.0, "exact")

    assert move_to_limit(chance, 0.005, 0.02, 0.99).size == pytest.approx(0.45, rel=1e-4)


def test_a_lasting_move_in_the_premium_matches_the_closed_form_within_its_error():
    [row] = [row for row in reverse_stress(insurer_of(SMALL, NOW), one_year=False).moves if row.driver == "premium"]

    def chance(move):
        load = 100 / (125 * (1 + move))
        return load * math.exp(-(1 - load) * 40)

    assert chance(row.share + 1.01 * row.error) < 0.005 < chance(row.share - 1.01 * row.error)
    assert row.error < 1e-3 * abs(row.share)


def test_the_reverse_stress_says_when_a_driver_cannot_reach_the_limit():
    losing = reverse_stress(insurer_of(LOSING, NOW))
    assert (losing.is_outside, losing.moves[0].one_year) == (True, False)
    assert (losing.moves[-1].driver, is_hopeless(losing.moves[-1].basis)) == ("capital_loss", True)
    covered = replace(LINE, reinsurance=[Cover(kind="excess_of_loss", retention=4, loading=0.3)])
    last = reverse_stress(
        insurer_of(replace(COMPANY, model=Company(lines=[covered], requirement=0), horizon=1), NOW)
    ).moves[-1]
    assert (last.driver, last.reached, last.amount) == ("catastrophe", False, 15_000)


def test_a_stress_is_edited_and_keeps_only_a_name_of_the_users_own():
    tested = Stress("Premium −5%", premium=0.95), Stress("*Ours*", claim_size=1.01)
    app = open_page("decisions", SMALL, {"tabs_decisions": "Stresses"}, stresses=tested)

    def run(widget):
        app.session_state["tabs_decisions"] = "Stresses"
        checked(widget.run())

    run(app.text_input(key="stress_0_premium").set_value("-25"))
    assert "“Premium −25%, for good”: the chance of ruin is 100%" in said(app, "worst case").replace("\\", "")
    run(app.selectbox(key="stress_chosen").set_value(1))
    run(app.selectbox(key="stress_1_one_year").set_value(True))
    run(app.text_input(key="stress_1_premium").set_value("-200"))
    assert "−99%" in app.error[0].value
    assert workspace(app).stresses == (Stress("", premium=0.75), Stress("*Ours*", claim_size=1.01, one_year=True))
