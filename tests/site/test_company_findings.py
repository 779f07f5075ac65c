"""What is said about a company, and what a claim-by-claim verdict says that it leaves out."""

import re
from dataclasses import replace

import pytest

from ruin_core import Classical, Company, Cover, Exponential, Line, Lognormal, Pareto, Scenario, Solvency
from ruin_core.company import Dividends, Investments
from ruin_core.decisions.advice import advice_on_limit
from ruin_core.decisions.appetite import Aim
from ruin_core.decisions.calculator import AtOnce, Sampling, outcome
from ruin_core.decisions.company_insurer import CompanyInsurer
from ruin_core.decisions.insurer import Prices
from ruin_core.decisions.treaty_values import value_treaties
from ruinboard.content import ruin
from ruinboard.content.board import proposal
from ruinboard.content.board.views import view_of
from ruinboard.content.company import dividends_and_growth, projection, requirement, shortfall, sources, verdict
from tests.site.driving import answer, checked, open_page, workspace

NOW = AtOnce(Sampling(paths=1000))
LINE = Line(
    name="Homes",
    segment="property",
    premium=110,
    claim_rate=100,
    claim_size=Exponential(1),
    frequency_cv=0.1,
    reserves=50,
    reserve_cv=0.1,
)
COMPANY = Company(
    lines=[LINE], requirement=40, solvency=Solvency(floor=0), investments=Investments(amount=100, volatility=0.03)
)
SOUND = Scenario(COMPANY, 100, "Sound", "EUR", horizon=2)
MID_SIZE = Scenario(
    Classical(premium_rate=84e6, claim_rate=25_000, claim_size=Lognormal(6.654299417, 1.683215181)),
    40e6,
    time_unit="year",
)


def changed(capital=SOUND.capital, **fields):
    return replace(SOUND, capital=capital, model=replace(COMPANY, **fields))


def said_of(scenario):
    return verdict.answer(CompanyInsurer(scenario, NOW))


def amount(text):
    return float(text.replace("−", "-").replace(",", "") or 0)


@pytest.mark.parametrize(
    ("scenario", "status", "unmet"),
    [
        (SOUND, "inside", []),
        (changed(requirement=60), "inside", []),
        (replace(SOUND, target_ratio=3), "unsure", [Aim.TARGET_RATIO]),
        (replace(SOUND, breach_limit=1e-4), "outside", [Aim.BREACH]),
        (changed(solvency=Solvency(floor=101)), "outside", [Aim.BREACH, Aim.TARGET_RATIO]),
        (changed(solvency=None), "outside", [Aim.BREACH, Aim.TARGET_RATIO]),  # The legal floor is 2.7 million euros.
        (changed(300, requirement=100), "unsure", []),  # The model holds half of that risk.
        (changed(300, lines=[replace(LINE, premium=95)]), "unsure", []),
        (changed(lines=[replace(LINE, frequency_cv=0)]), "unsure", []),
        (changed(10, requirement=0), "outside", [Aim.RUIN, Aim.BREACH]),
    ],
)
def test_only_a_company_with_nothing_to_worry_about_gets_an_all_clear(scenario, status, unmet):
    found = CompanyInsurer(scenario, NOW)
    assert (verdict.answer(found).status, shortfall.answer(found).status, found.unmet) == (status, status, unmet)


def test_the_verdict_names_the_risks_that_were_not_entered():
    assert "Not counted" not in said_of(changed(other_risk=1)).scope
    bare = said_of(changed(lines=[replace(LINE, reserves=0)], investments=None))
    assert "Not counted, as no risk was entered for them: reserves, investments and other risks" in bare.scope


def test_the_fan_starts_at_todays_ratio_and_shows_capital_without_a_requirement():
    [chart] = projection.years_ahead(replace(SOUND, target_ratio=1.8), NOW).charts
    assert chart.series[2].y[0] == 2.5
    assert {marker.label: marker.y for marker in chart.markers}["Target 180%"] == 1.8
    without = projection.years_ahead(changed(requirement=0), NOW)
    assert without.charts[0].series[2].y[0] == 100
    assert "no requirement" in without.notes[0]


def ways(scenario):
    return {
        x.lever: x for x in advice_on_limit(CompanyInsurer(replace(scenario, target_ratio=1), NOW), Prices()).remedies
    }


@pytest.mark.parametrize("scenario", [changed(45), changed(20, requirement=0)])
def test_a_way_back_brings_the_all_clear_and_then_leaves_no_room(scenario):
    assert said_of(scenario).status != "inside"
    found = ways(scenario)
    assert all(said_of(way.proposal).status == "inside" for way in found.values() if way.proposal)
    for lever in ("capital", "premium"):
        room = ways(found[lever].proposal)["capital"]
        assert (room.capital, room.proposal, room.obstacle) == (pytest.approx(0, abs=0.5), None, None)


def test_the_room_in_capital_stops_well_above_the_requirement():
    least = SOUND.capital + ways(SOUND)["capital"].capital
    assert COMPANY.breach_by_horizon(least, 2).value == pytest.approx(0.05, rel=0.02)


def test_a_plan_that_loses_money_is_offered_no_dividend_or_growth():
    assert dividends_and_growth.levers(SOUND, NOW).tables
    assert not dividends_and_growth.levers(changed(300, lines=[replace(LINE, premium=95)]), NOW).tables


def test_the_parts_of_the_requirement_say_whose_they_are():
    rows = requirement.finding(changed(solvency=Solvency(default=3, floor=0), growth=0.1), NOW).tables[0].rows
    shown = {title: (source, *map(amount, amounts)) for title, source, *amounts in rows}
    assert shown["Counterparty default"] == ("entered", 3, 3.3, 3.6)
    assert shown["SCR"] == ("entered", 40, 44, 48.4)
    assert shown["Market"][:2] == ("estimated", 7.7)
    assert "Premium and reserve risk" in shown
    filed = requirement.finding(changed(solvency=Solvency(non_life=5, floor=0)), NOW).tables[0].rows
    assert filed[0][:2] == ("Non-life, together", "entered")


def test_the_accounts_and_the_shares_add_up_as_shown():
    rows = projection.accounts(changed(tax=0.2, dividends=Dividends(payout=0.5)), NOW).tables[0].rows
    opening, *items, result, tax, dividends, closing, required = (amount(row[1]) for row in rows[:-2])
    assert amount(rows[-2][1].rstrip("%")) == pytest.approx(100 * closing / required, abs=1)
    assert sum(items) == pytest.approx(result, abs=0.2)
    assert opening + result + tax + dividends == pytest.approx(closing, abs=0.2)
    *parts, gain, total, _, capital = sources.in_one_year(CompanyInsurer(SOUND, NOW)).tables[1].rows
    for column in (1, 2):
        assert sum(amount(row[column]) for row in (*parts, gain)) == pytest.approx(amount(total[column]), abs=0.3)
    assert amount(capital[2]) == pytest.approx(COMPANY.required_capital(0.005, 1).value, abs=0.1)


def test_lines_of_one_name_keep_a_bar_each():
    twins = CompanyInsurer(changed(lines=[LINE, LINE], investments=None), NOW)
    assert len(sources.over_the_plan(twins).charts[0].categories) == 2


def test_a_treaty_without_which_the_ceiling_must_go_pays():
    cover = Cover(kind="excess_of_loss", retention=5, loading=0.1)
    storms = Line(name="Storms", premium=20, claim_rate=0.5, claim_size=Pareto(1.5, 10), reinsurance=[cover])
    scenario = changed(lines=[LINE, storms], dividends=Dividends(ceiling=100))
    found = value_treaties(CompanyInsurer(scenario, NOW), Prices())
    bare = replace(COMPANY, lines=[LINE, replace(storms, reinsurance=[])])
    assert found.in_force[0].without.for_ruin == pytest.approx(bare.required_capital(0.005, 2).value)
    assert (found.in_force[0].pays, found.in_force[0].without.lifts_ceiling) == (True, True)


def test_a_company_beside_another_model_says_how_far_each_looks():
    other = Scenario(Classical(premium_rate=110, claim_rate=100, claim_size=Exponential(1)), 50, time_unit="year")
    names = [series.name for series in proposal.chart(other, SOUND, NOW.sampling).series]
    assert names == ["Pinned, ever (classical)", "Proposal, within 2 years (whole company)"]


@pytest.mark.parametrize(("capital", "status"), [(40e6, "inside"), (10e6, "unsure")])
def test_a_claim_by_claim_verdict_gives_the_capital_for_bad_years(capital, status):
    scenario = replace(MID_SIZE, capital=capital)
    alone = ruin.answer(scenario, outcome(NOW, scenario, "ruin_probability"))
    said = view_of(scenario, NOW).verdict()
    assert (alone.status, said.status) == ("inside", status)
    assert re.search(r"Only the luck of claims is counted.* 13(\.1)? million", said.scope)
    assert ("more than you hold" in said.scope) == (status == "unsure")


def test_an_insurer_that_the_company_model_refuses_keeps_its_verdict_and_the_caveat():
    scenario = Scenario(Classical(premium_rate=2e6, claim_rate=1e6, claim_size=Exponential(1)), 50)
    said = view_of(scenario, NOW).verdict()
    assert said.verdict == "That is inside your 0.5% limit."
    assert "no figure for bad years" in said.scope


@pytest.mark.parametrize("lever", ["capital", "premium"])
def test_trying_a_remedy_on_the_summary_cures_the_company_and_pins_it(lever):
    app = open_page("summary", changed(62))
    assert "Outside" in answer(app)
    checked(app.button(f"try_{lever}").click().run())
    assert said_of(workspace(app).board_scenario()).status == "inside"
    assert workspace(app).pinned == changed(62)
