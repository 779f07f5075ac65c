"""Advice in money, against closed forms for exponential claims that share no code with the product."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

from ruin_core import (
    Classical,
    Company,
    Cover,
    Exponential,
    Gamma,
    InvalidInput,
    Line,
    Pareto,
    QuotaShare,
    Renewal,
    Scenario,
    Solvency,
    advise,
    best_retention,
)
from ruin_core.company import Dividends
from ruin_core.decisions import remedies
from ruin_core.decisions.advice import Position, advice_on_limit, insurer_of
from ruin_core.decisions.calculator import AtOnce, Sampling
from ruin_core.decisions.company_insurer import CompanyInsurer
from ruin_core.decisions.insurer import Prices
from ruin_core.decisions.treaty_values import Objection, value_treaties
from ruin_core.errors import NothingSuffices
from ruin_core.precision import round_up
from ruinboard import wording
from ruinboard.content.board import treaties
from ruinboard.content.board.advice import AdviceWords
from ruinboard.content.board.remedy_words import WHO_PAYS
from ruinboard.content.board.views import view_of
from ruinboard.content.claim_by_claim import frontier
from ruinboard.content.company import shortfall
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.workspace import Workspace
from tests.site.driving import checked, open_page, sliders, workspace

TARGET, MARGIN, USUAL = 0.005, 0.2, Prices()


START = Workspace(POLISH_INSURER)
NOW = AtOnce(Sampling(paths=500))


def insurer(claims_a_year, capital, margin=MARGIN, **fields):
    """Claims of mean 1, counted by the month so that a slip between time units shows."""
    rate = claims_a_year / 12
    model = Classical(premium_rate=(1 + margin) * rate, claim_rate=rate, claim_size=Exponential(1))
    return Scenario(model, capital, time_unit="month", **fields)


def capital_ever(kept=1.0, reinsurer=0.0, margin=MARGIN):
    """From ψ(u) = exp(−θu / ((1 + θ)μ)) / (1 + θ), for the share kept."""
    net = (margin - reinsurer * (1 - kept)) / kept
    return kept * (1 + net) / net * math.log(1 / ((1 + net) * TARGET)) if net > 0 else math.inf


def ruin_within(capital, claims, margin):
    """While so many claims are expected: Asmussen and Albrecher, Ruin Probabilities, proposition V.1.3."""
    beta, time = 1 / (1 + margin), claims * (1 + margin)
    root = math.sqrt(beta)

    def term(angle):
        size = beta * math.exp(
            2 * root * time * math.cos(angle) - (1 + beta) * time + capital * (root * math.cos(angle) - 1)
        )
        phase = capital * root * math.sin(angle)
        return size * (math.cos(phase) - math.cos(phase + 2 * angle)) / (1 + beta - 2 * root * math.cos(angle))

    return min(beta * math.exp(-(1 - beta) * capital), 1) - integrate.quad(term, 0, math.pi, limit=200)[0] / math.pi


def advised(scenario, prices=USUAL):
    return advice_on_limit(insurer_of(scenario, NOW), prices)


def valued(scenario, prices=USUAL):
    return value_treaties(insurer_of(scenario, NOW), prices)


def by_lever(scenario, *prices):
    return {remedy.lever: remedy for remedy in advised(scenario, *prices).remedies}


def is_inside(scenario):
    return insurer_of(scenario, NOW).keeps_limit


def colour(scenario):
    return view_of(scenario, NOW).verdict().status


@settings(max_examples=6, deadline=None, derandomize=True, database=None)
@given(reinsurer=st.floats(0.21, 0.5), cost_of_capital=st.floats(0.02, 0.5))
def test_the_retention_chosen_has_the_least_total_cost(reinsurer, cost_of_capital):
    def total(kept):
        return reinsurer * 10 * (1 - kept) + cost_of_capital * capital_ever(kept, reinsurer)

    model = Classical(premium_rate=12, claim_rate=10, claim_size=Exponential(1))
    best = best_retention(model, QuotaShare, reinsurer, cost_of_capital=cost_of_capital).best
    assert total(best.treaty.retention) == pytest.approx(min(map(total, np.linspace(0.05, 1, 951))), rel=1e-4)


def test_a_treaty_pays_in_a_small_book():
    found = valued(insurer(10, 40), Prices(0.1, 0.21))
    share = next(treaty for treaty in found.offers if treaty.change.kind == "quota_share")
    gains = [0.1 * (capital_ever() - capital_ever(kept, 0.21)) - 2.1 * (1 - kept) for kept in np.linspace(0.05, 1, 951)]
    kept = share.change.new.retention
    assert share.freed == pytest.approx(capital_ever() - capital_ever(kept, 0.21), rel=1e-6)
    assert share.profit_given_up == pytest.approx(2.1 * (1 - kept))
    assert (share.pays, share.gain) == (True, pytest.approx(max(gains), rel=1e-3))
    assert found.change.cost == pytest.approx(-max(treaty.gain for treaty in found.offers))
    assert is_inside(found.change.proposal)


def test_none_pays_in_a_large_book_though_it_frees_as_much():
    found = valued(insurer(1000, 40), Prices(0.1, 0.21))
    assert [(treaty.loses, treaty.freed > 10) for treaty in found.offers] == [(True, True)] * 2
    assert (found.change, found.to_try) == (None, None)


def test_a_treaty_in_force_that_does_not_pay_is_dropped_for_capital():
    scenario = insurer(1000, 28, reinsurance=QuotaShare(0.6, 0.21))
    found = valued(scenario)
    loss = 0.21 * 400 - 0.1 * (capital_ever() - capital_ever(0.6, 0.21))
    assert found.in_force[0].gain == pytest.approx(-loss, rel=1e-6)
    assert (found.change.proposal.reinsurance, found.change.proposal.capital) == (None, 30.7)


def test_a_large_heavy_tailed_book_buys_only_the_top_layer():
    model = Classical(premium_rate=1, claim_rate=100_000, claim_size=Pareto(1.6, 1800)).with_loading(0.05)
    found = advised(Scenario(model, 60e6, time_unit="year"))
    retention = found.advised.proposal.reinsurance.retention
    assert model.claim_size.isf(1e-5) < retention <= 30e6
    assert found.advised.cost == pytest.approx(0.15 * 1e5 * 3000 * (1800 / (1800 + retention)) ** 0.6, rel=1e-6)
    assert is_inside(found.advised.proposal)


@pytest.mark.parametrize(
    ("claims", "cost_of_capital", "order"),
    [(1000, 0.1, ["capital", "reinsurance", "premium"]), (10, 0.3, ["reinsurance", "premium", "capital"])],
)
def test_the_ways_back_are_ranked_by_their_cost_a_year(claims, cost_of_capital, order):
    found = advised(insurer(claims, 25), Prices(cost_of_capital, 0.15))
    assert [way.lever for way in found.remedies] == order
    assert found.advised is found.remedies[0]
    assert all(is_inside(way.proposal) for way in found.remedies)
    costs = {way.lever: way.cost for way in found.remedies}
    margin = optimize.brentq(lambda margin: capital_ever(margin=margin) - 25, 0.1, 1)
    kept = optimize.brentq(lambda kept: capital_ever(kept, 0.15) - 25, 0.3, 1)
    assert costs["capital"] == pytest.approx(cost_of_capital * (math.ceil(10 * capital_ever()) / 10 - 25))
    assert costs["premium"] == pytest.approx(claims * (math.ceil(1000 * margin) / 1000 - MARGIN))
    assert 0 < costs["reinsurance"] <= 0.15 * claims * (1 - kept + 0.001)


def test_a_loss_is_ended_most_cheaply_by_a_smaller_price_rise_with_capital():
    found = advised(insurer(1000, 25, margin=-0.05))
    margins = np.linspace(0.001, 0.3, 600)
    least = min(1000 * (margin + 0.05) + 0.1 * (capital_ever(margin=margin) - 25) for margin in margins)
    assert [way.lever for way in found.remedies if way.proposal] == ["premium_and_capital", "premium"]
    assert least <= found.advised.cost <= 1.03 * least
    assert is_inside(found.advised.proposal)


def test_a_price_rise_says_who_pays():
    words = START.loaded(insurer(1000, 25)).advice(NOW)
    assert [remedy.lever for remedy, text in words.rows if WHO_PAYS in text] == ["premium"]


def test_the_ways_follow_a_limit_on_the_horizon():
    ways = by_lever(insurer(10, 8, limit_applies="horizon"))
    capital = optimize.brentq(lambda capital: ruin_within(capital, 10, MARGIN) - TARGET, 5, 30)
    margin = optimize.brentq(lambda margin: ruin_within(8, 10, margin) - TARGET, MARGIN, 3)
    assert capital < capital_ever() / 2
    assert ways["capital"].proposal.capital == pytest.approx(math.ceil(10 * capital) / 10)
    assert ways["premium"].proposal.model.loading == pytest.approx(round_up(margin))
    assert all(is_inside(way.proposal) for way in ways.values())
    treaty = valued(insurer(10, 8, limit_applies="horizon")).offers[0]
    assert treaty.without.amount == pytest.approx(capital, rel=1e-3)
    curve = frontier.trace(insurer(10, 0, limit_applies="horizon"), (MARGIN,), NOW.sampling)
    assert curve[MARGIN].value == pytest.approx(capital, rel=1e-3)


def test_a_book_that_loses_money_inside_a_horizon_limit_is_told_so():
    scenario = insurer(10, 60, margin=-0.1, limit_applies="horizon")
    said = frontier.answer(insurer_of(scenario, NOW))
    assert is_inside(scenario)
    assert said.status == "unsure"
    assert insurer_of(scenario, NOW).yearly_loss == pytest.approx(1)
    best = advised(scenario).advised
    assert (best.lever, best.cost) == ("premium", pytest.approx(1.01))


def test_a_simulated_way_back_is_confirmed_before_it_is_offered():
    model = Renewal(premium_rate=1.2, waits=Gamma(2, 2), claim_size=Exponential(1))
    scenario = Scenario(model, 3, horizon=10, target=0.05, limit_applies="horizon")
    offered = [way for way in by_lever(scenario).values() if way.proposal]
    assert {"capital", "premium"} <= {way.lever for way in offered}
    assert all(is_inside(way.proposal) for way in offered)


def test_no_room_is_offered_that_bad_years_would_take():
    scenario = insurer(10_000, 100)
    assert "spare" not in frontier.answer(insurer_of(scenario, NOW)).verdict
    thin = insurer(10_000, 200, margin=0.05)
    found = advised(thin)
    assert is_inside(thin)
    assert found.position == Position.SHORT_FOR_BAD_YEARS
    assert [colour(way.proposal) for way in found.remedies] == ["inside", "inside"]


LINE = Line(name="Homes", premium=110, claim_rate=100, claim_size=Exponential(1))


def company(capital, horizon=1, line=LINE, requirement=0, **fields):
    """Unless it is given a requirement, only ruin binds."""
    model = Company(lines=[line], requirement=requirement, solvency=Solvency(floor=0), **fields)
    return Scenario(model, capital, horizon=horizon, target_ratio=1)


def claims_passed_with(chance):
    """A year's claims are a Poisson mixture of gamma laws."""
    counts = np.arange(1, 250)
    return optimize.brentq(lambda x: stats.poisson.pmf(counts, 100) @ stats.gamma.sf(x, counts) - chance, 50, 250)


@pytest.mark.parametrize(("loading", "pays"), [(0.02, True), (0.15, False)])
def test_a_companys_treaty_is_valued_at_the_capital_it_frees(loading, pays):
    line = replace(LINE, reinsurance=[Cover(kind="quota_share", retention=0.6, loading=loading)])
    held = valued(company(50, line=line)).in_force[0]
    freed = 0.4 * claims_passed_with(TARGET) - 40 * (1 + loading)
    ours = insurer_of(company(50, line=line), NOW)
    assert (held.pays, held.loses, bool(treaties.on_those_in_force(ours, USUAL))) == (pays, not pays, not pays)
    assert ours.treaties()[held.change] == pytest.approx((40 * (1 + loading), 40))
    assert held.freed == pytest.approx(freed, rel=2e-3)
    assert held.gain == pytest.approx(0.1 * freed - 40 * loading, rel=5e-3)


def test_a_treaty_that_would_turn_the_profit_into_a_loss_is_not_advised():
    found = valued(company(50, line=replace(LINE, premium=100.005)), Prices(cost_of_capital=1))
    assert any(treaty.pays for treaty in found.offers)
    assert (found.change, found.objection) == (None, Objection.LEAVES_A_LOSS)


def test_no_retention_is_raised_until_one_claim_could_take_most_of_the_capital():
    dear = Cover(kind="excess_of_loss", retention=2, loading=1)
    line = Line(name="Few", premium=4, claim_rate=1, claim_size=Exponential(1), reinsurance=[dear])
    for capital, required, is_offered in ((40, 12, True), (5, 3, False)):
        covers = [
            treaty.change.new
            for treaty in valued(
                company(capital, line=line, requirement=required, other_risk=required / 3), Prices(0.02)
            ).offers
        ]
        assert (replace(dear, retention=4) in covers) == is_offered


def test_the_requirement_sets_a_companys_need_where_it_asks_for_more():
    need = insurer_of(company(50, requirement=40), NOW).need()
    assert need.for_ruin == pytest.approx(claims_passed_with(TARGET) - 110, rel=1e-3)
    assert need.amount == pytest.approx(40 + claims_passed_with(0.05) - 110, rel=1e-3)


def test_new_cover_is_a_companys_cheapest_way_back_from_a_heavy_tail():
    storms = replace(LINE, claim_size=Pareto(1.8, 0.8), frequency_cv=0.05)
    found = advised(company(60, line=storms))
    [cover] = found.advised.proposal.model.lines[0].reinsurance
    assert cover.kind == "excess_of_loss"
    assert found.advised.profit_given_up == pytest.approx(15 * (0.8 / (0.8 + cover.retention)) ** 0.8, rel=1e-4)
    assert [way.cost for way in found.remedies] == sorted(way.cost for way in found.remedies)
    assert all(colour(way.proposal) == "inside" for way in found.remedies)


def test_capital_is_not_advised_for_a_company_that_would_go_on_losing_money():
    scenario = company(45, 2, replace(LINE, premium=90, frequency_cv=0.05), requirement=30)
    found = advised(scenario)
    assert found.remedies[0].lever == "capital"
    assert found.remedies[0].loss_left == pytest.approx(10)
    assert found.advised.lever == "premium_and_capital"
    listed = [remedy for remedy, _ in AdviceWords(found, insurer_of(scenario, NOW), Prices()).rows]
    assert listed[:2] == [found.advised, found.remedies[0]]
    assert colour(found.advised.proposal) == "inside"
    assert wording.money(found.remedies[0].proposal.capital) in shortfall.answer(insurer_of(scenario, NOW)).sentence


def test_a_dividend_ceiling_that_no_capital_gets_past_is_raised():
    scenario = company(100, 2, replace(LINE, frequency_cv=0.05), dividends=Dividends(ceiling=10))
    assert isinstance(CompanyInsurer(scenario, NOW).required_capital, NothingSuffices)
    way = by_lever(scenario)["capital"]
    ceiling = way.proposal.model.dividends.ceiling
    assert ceiling == pytest.approx(scenario.model.required_capital(TARGET, 1).value, rel=0.01)
    assert (way.capital, way.cost) == (0, pytest.approx(0.1 * (ceiling - 10)))
    assert colour(way.proposal) == "inside"


def test_a_company_pays_out_nothing_below_its_solvency_target():
    scenario = company(100, line=replace(LINE, frequency_cv=0.05), requirement=40)
    assert by_lever(replace(scenario, target_ratio=2))["capital"].capital == -20
    assert by_lever(replace(scenario, target_ratio=3))["capital"].capital == 20


def test_the_cost_of_capital_on_decisions_reprices_the_ways():
    app = open_page("decisions", insurer(1000, 25))
    assert any("Capital: costs 0.57 a year" in text.value for text in app.markdown)
    checked(sliders(app)["cost_of_capital"].set_value(20).run())
    assert workspace(app).cost_of_capital == 0.2
    assert any("Capital: costs 1.14 a year" in text.value for text in app.markdown)


def test_cover_on_a_heavy_tail_is_made_cheaper_but_never_dropped():
    dear = Cover(kind="excess_of_loss", retention=8, loading=5)
    scenario = company(60, line=replace(LINE, premium=125, claim_size=Pareto(5, 4), reinsurance=(dear,)))
    found = valued(scenario)
    assert found.in_force[0].loses
    assert found.change.proposal.model.lines[0].reinsurance[0].retention > 8
    short = advised(replace(scenario, capital=5))
    assert all(way.proposal.model.lines[0].reinsurance for way in short.remedies if way.proposal)


@pytest.mark.parametrize("scenario", [insurer(1000, 25), company(20, line=replace(LINE, frequency_cv=0.05))])
def test_python_gets_the_advice_that_the_page_gives(scenario):
    found = advise(scenario, cost_of_capital=0.2)
    shown = replace(START.loaded(scenario), cost_of_capital=0.2).advice(NOW).advice
    assert (found.remedies, found.advised.lever) == (shown.remedies, shown.advised.lever)
    with pytest.raises(InvalidInput, match="cost_of_capital"):
        advise(scenario, cost_of_capital=10)


def test_one_function_adds_a_remedy_for_both_kinds_of_insurer(monkeypatch):
    def plenty(pricing):
        return pricing.priced(pricing.insurer.scenario, capital=1_000)

    monkeypatch.setitem(remedies.SEARCHES, "plenty", plenty)
    for scenario in (insurer(1000, 25), company(25)):
        words = START.loaded(scenario).advice(NOW)
        assert by_lever(scenario)["plenty"].cost == pytest.approx(97.5)
        assert ("Plenty", "97.5 a year") in [(row[0], row[2]) for row in words.finding().tables[0].rows]
