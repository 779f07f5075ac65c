"""Advice in money, against closed forms for exponential claims that share no code with the product."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

from ruin_core import Classical, Company, Cover, Exponential, Gamma, Line, Pareto, QuotaShare, Renewal, Scenario
from ruin_core.company import Dividends, largest_payout
from ruin_core.decisions import best_retention
from ruin_core.errors import NothingSuffices
from ruinboard import wording
from ruinboard.content import figures
from ruinboard.content.board import advice, company_needs, company_shortfall, frontier, verdict
from ruinboard.content.board.prices import Prices
from ruinboard.content.calculator import outcome
from ruinboard.content.company import standing
from ruinboard.content.figures import Sampling
from tests.site.driving import checked, open_page, sliders, workspace

TARGET, MARGIN = 0.005, 0.2


@dataclass(frozen=True)
class Remembering:
    sampling: Sampling
    results: dict = field(default_factory=dict)

    def now(self, function, *args):
        if (function, args) not in self.results:
            self.results[function, args] = figures.caught(function, *args)
        return self.results[function, args]

    def later(self, label, function, *args):
        return self.now(function, *args)


NOW = Remembering(Sampling(paths=500))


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


def by_lever(scenario, prices=None):
    return {way.lever: way for way in advice.for_the_limit(scenario, NOW, prices or Prices()).ways}


def is_inside(scenario):
    return wording.status(verdict.chance(scenario, NOW), scenario.target) == "inside"


@settings(max_examples=6, deadline=None, derandomize=True, database=None)
@given(reinsurer=st.floats(0.21, 0.5), cost_of_capital=st.floats(0.02, 0.5))
def test_the_retention_chosen_has_the_least_total_cost(reinsurer, cost_of_capital):
    def total(kept):
        return reinsurer * 10 * (1 - kept) + cost_of_capital * capital_ever(kept, reinsurer)

    model = Classical(premium_rate=12, claim_rate=10, claim_size=Exponential(1))
    best = best_retention(model, QuotaShare, reinsurer, cost_of_capital=cost_of_capital).best
    assert total(best.treaty.retention) == pytest.approx(min(map(total, np.linspace(0.05, 1, 951))), rel=1e-4)


def test_a_treaty_pays_in_a_small_book():
    found = advice.valuation(insurer(10, 40), NOW, Prices(0.1, 0.21))
    share = next(treaty for treaty in found.treaties if isinstance(treaty.proposal.reinsurance, QuotaShare))
    gains = [0.1 * (capital_ever() - capital_ever(kept, 0.21)) - 2.1 * (1 - kept) for kept in np.linspace(0.05, 1, 951)]
    kept = share.proposal.reinsurance.retention
    assert share.freed == pytest.approx(capital_ever() - capital_ever(kept, 0.21), rel=1e-6)
    assert share.profit_given_up == pytest.approx(2.1 * (1 - kept))
    assert (share.verdict, share.gain) == ("Pays", pytest.approx(max(gains), rel=1e-3))
    assert found.finding.answer.verdict.startswith("Buy ")
    assert found.change.cost == pytest.approx(-max(treaty.gain for treaty in found.treaties))
    assert is_inside(found.to_try)


def test_none_pays_in_a_large_book_though_it_frees_as_much():
    found = advice.valuation(insurer(1000, 40), NOW, Prices(0.1, 0.21))
    assert found.finding.answer.verdict == "No treaty pays."
    assert [treaty.verdict for treaty in found.treaties] == ["Does not pay"] * 2
    assert all(treaty.freed > 10 for treaty in found.treaties)
    assert found.to_try is None


def test_a_treaty_in_force_that_does_not_pay_is_dropped_for_capital():
    scenario = insurer(1000, 28, reinsurance=QuotaShare(0.6, 0.21))
    found = advice.valuation(scenario, NOW, Prices())
    loss = 0.21 * 400 - 0.1 * (capital_ever() - capital_ever(0.6, 0.21))
    assert found.treaties[0].in_force
    assert found.treaties[0].gain == pytest.approx(-loss, rel=1e-6)
    assert found.finding.answer.verdict.startswith("The treaty in force does not pay. Drop the treaty, and add 2.7 ")
    assert advice.on_treaties_in_force(scenario, NOW, Prices()) == "The treaty in force does not pay."
    assert (found.to_try.reinsurance, found.to_try.capital) == (None, 30.7)


def test_a_large_heavy_tailed_book_buys_only_the_top_layer():
    model = Classical(premium_rate=1, claim_rate=100_000, claim_size=Pareto(1.6, 1800)).with_loading(0.05)
    found = advice.for_the_limit(Scenario(model, 60e6, time_unit="year"), NOW, Prices())
    retention = found.advised.proposal.reinsurance.retention
    assert model.claim_size.isf(1e-5) < retention <= 30e6
    assert found.advised.cost == pytest.approx(0.15 * 1e5 * 3000 * (1800 / (1800 + retention)) ** 0.6, rel=1e-6)
    assert is_inside(found.advised.proposal)


@pytest.mark.parametrize(
    ("claims", "cost_of_capital", "order"),
    [(1000, 0.1, ["Capital", "Reinsurance", "Premium"]), (10, 0.3, ["Reinsurance", "Premium", "Capital"])],
)
def test_the_ways_back_are_ranked_by_their_cost_a_year(claims, cost_of_capital, order):
    found = advice.for_the_limit(insurer(claims, 25), NOW, Prices(cost_of_capital, 0.15))
    assert [way.lever for way in found.ways] == order
    assert found.advised is found.ways[0]
    assert all(is_inside(way.proposal) for way in found.ways)
    costs = {way.lever: way.cost for way in found.ways}
    margin = optimize.brentq(lambda margin: capital_ever(margin=margin) - 25, 0.1, 1)
    kept = optimize.brentq(lambda kept: capital_ever(kept, 0.15) - 25, 0.3, 1)
    assert costs["Capital"] == pytest.approx(cost_of_capital * (math.ceil(10 * capital_ever()) / 10 - 25))
    assert costs["Premium"] == pytest.approx(claims * (math.ceil(1000 * margin) / 1000 - MARGIN))
    assert 0 < costs["Reinsurance"] <= 0.15 * claims * (1 - kept + 0.001)


def test_a_loss_is_ended_most_cheaply_by_a_smaller_price_rise_with_capital():
    found = advice.for_the_limit(insurer(1000, 25, margin=-0.05), NOW, Prices())
    margins = np.linspace(0.001, 0.3, 600)
    least = min(1000 * (margin + 0.05) + 0.1 * (capital_ever(margin=margin) - 25) for margin in margins)
    assert [way.lever for way in found.ways if way.proposal] == ["Premium and capital", "Premium"]
    assert least <= found.advised.cost <= 1.03 * least
    assert is_inside(found.advised.proposal)


def test_a_price_rise_says_who_pays():
    assert "Policyholders pay, and none is assumed to leave" in by_lever(insurer(1000, 25))["Premium"].text


def test_the_ways_follow_a_limit_on_the_horizon():
    ways = by_lever(insurer(10, 8, limit_applies="horizon"))
    capital = optimize.brentq(lambda capital: ruin_within(capital, 10, MARGIN) - TARGET, 5, 30)
    margin = optimize.brentq(lambda margin: ruin_within(8, 10, margin) - TARGET, MARGIN, 3)
    assert capital < capital_ever() / 2
    assert ways["Capital"].proposal.capital == pytest.approx(math.ceil(10 * capital) / 10)
    assert ways["Premium"].proposal.model.loading == pytest.approx(wording.round_up(margin))
    assert all(is_inside(way.proposal) for way in ways.values())
    treaty = advice.priced_treaties(insurer(10, 8, limit_applies="horizon"), NOW, Prices())[0]
    assert treaty.capital_without == pytest.approx(capital, rel=1e-3)
    curve = frontier.trace(insurer(10, 0, limit_applies="horizon"), (MARGIN,), NOW.sampling)
    assert curve[MARGIN].value == pytest.approx(capital, rel=1e-3)


def test_a_book_that_loses_money_inside_a_horizon_limit_is_told_so():
    scenario = insurer(10, 60, margin=-0.1, limit_applies="horizon")
    said = frontier.answer(scenario, outcome(NOW, scenario, "required_capital_by_horizon"))
    assert is_inside(scenario)
    assert said.status == "unsure"
    assert "loses 1 a year" in said.verdict
    advised = advice.for_the_limit(scenario, NOW, Prices()).advised
    assert (advised.lever, advised.cost) == ("Premium", pytest.approx(1.01))


def test_a_simulated_way_back_is_confirmed_before_it_is_offered():
    model = Renewal(premium_rate=1.2, waits=Gamma(2, 2), claim_size=Exponential(1))
    scenario = Scenario(model, 3, horizon=10, target=0.05, limit_applies="horizon")
    offered = [way for way in by_lever(scenario).values() if way.proposal]
    assert {"Capital", "Premium"} <= {way.lever for way in offered}
    assert all(is_inside(way.proposal) for way in offered)


def test_no_room_is_offered_that_bad_years_would_take():
    scenario = insurer(10_000, 100)
    assert "spare" not in frontier.answer(scenario, outcome(NOW, scenario, "required_capital")).verdict
    thin = insurer(10_000, 200, margin=0.05)
    found = advice.for_the_limit(thin, NOW, Prices())
    assert is_inside(thin)
    assert found.answer.sentence.startswith("Pay out no capital and cut no prices")
    assert [verdict.answer(way.proposal, NOW).status for way in found.ways] == ["inside", "inside"]


LINE = Line(name="Homes", premium=110, claim_rate=100, claim_size=Exponential(1))


def company(capital, horizon=1, line=LINE, **fields):
    return Scenario(Company(lines=[line], **fields), capital, horizon=horizon)


def claims_passed_with(chance):
    """A year's claims are a Poisson mixture of gamma laws."""
    counts = np.arange(1, 250)
    return optimize.brentq(lambda x: stats.poisson.pmf(counts, 100) @ stats.gamma.sf(x, counts) - chance, 50, 250)


@pytest.mark.parametrize(("loading", "verdict_"), [(0.02, "Pays"), (0.15, "Does not pay")])
def test_a_companys_treaty_is_valued_at_the_capital_it_frees(loading, verdict_):
    line = replace(LINE, reinsurance=[Cover(kind="quota_share", retention=0.6, loading=loading)])
    held = advice.priced_treaties(company(50, line=line), NOW, Prices())[0]
    freed = 0.4 * claims_passed_with(TARGET) - 40 * (1 + loading)
    assert (held.in_force, held.verdict) == (True, verdict_)
    assert bool(advice.on_treaties_in_force(company(50, line=line), NOW, Prices())) == held.loses
    assert advice.treaties(company(50, line=line), NOW, Prices()).tables[1].rows[0][1:] == (
        f"{40 * (1 + loading):g}",
        "40",
    )
    assert held.freed == pytest.approx(freed, rel=2e-3)
    assert held.gain == pytest.approx(0.1 * freed - 40 * loading, rel=5e-3)


def test_a_treaty_that_would_turn_the_profit_into_a_loss_is_not_advised():
    found = advice.valuation(company(50, line=replace(LINE, premium=100.005)), NOW, Prices(cost_of_capital=1))
    assert any(treaty.pays for treaty in found.treaties)
    assert found.change is None
    assert found.finding.answer.verdict.startswith("Only cover that turns the profit into a loss would pay")


def test_no_retention_is_raised_until_one_claim_could_take_most_of_the_capital():
    dear = Cover(kind="excess_of_loss", retention=2, loading=1)
    line = Line(name="Few", premium=4, claim_rate=1, claim_size=Exponential(1), reinsurance=[dear])
    changed = "changed excess of loss on “Few”: keeps the first 4 of each claim"
    for capital, is_offered in ((20, True), (5, False)):
        names = [treaty.name for treaty in advice.priced_treaties(company(capital, line=line), NOW, Prices(0.02))]
        assert (changed in names) == is_offered


def test_the_requirement_sets_a_companys_need_where_it_asks_for_more():
    need = company_needs.today(company(50, requirement=40), NOW)
    assert need.for_ruin == pytest.approx(claims_passed_with(TARGET) - 110, rel=1e-3)
    assert need.amount == pytest.approx(40 + claims_passed_with(0.05) - 110, rel=1e-3)


def test_new_cover_is_a_companys_cheapest_way_back_from_a_heavy_tail():
    storms = replace(LINE, claim_size=Pareto(1.8, 0.8), frequency_cv=0.05)
    found = advice.for_the_limit(company(60, line=storms), NOW, Prices())
    [cover] = found.advised.proposal.model.lines[0].reinsurance
    assert cover.kind == "excess_of_loss"
    assert found.advised.profit_given_up == pytest.approx(15 * (0.8 / (0.8 + cover.retention)) ** 0.8, rel=1e-4)
    assert [way.cost for way in found.ways] == sorted(way.cost for way in found.ways)
    assert all(verdict.answer(way.proposal, NOW).status == "inside" for way in found.ways)


def test_capital_is_not_advised_for_a_company_that_would_go_on_losing_money():
    scenario = company(45, 2, replace(LINE, premium=90, frequency_cv=0.05), requirement=40)
    found = advice.for_the_limit(scenario, NOW, Prices())
    assert found.ways[0].lever == "Capital"
    assert found.ways[0].text.endswith("It leaves a loss of 10 a year.")
    assert found.advised.lever == "Premium and capital"
    assert verdict.answer(found.advised.proposal, NOW).status == "inside"
    said = company_shortfall.answer(scenario, NOW)
    assert said.verdict.startswith(f"You are {wording.money(found.ways[0].capital)} short.")
    assert "no capital cures" in said.verdict


def test_a_dividend_ceiling_that_no_capital_gets_past_is_removed():
    scenario = company(100, 2, replace(LINE, frequency_cv=0.05), dividends=Dividends(ceiling=10))
    assert isinstance(standing.work_out(scenario, NOW).needed, NothingSuffices)
    with pytest.raises(NothingSuffices):
        largest_payout(scenario.model, 100, TARGET, 2)
    way = by_lever(scenario)["Capital"]
    assert (way.action, way.cost) == ("Remove the dividend ceiling", pytest.approx(9))
    assert verdict.answer(way.proposal, NOW).status == "inside"


def test_a_company_pays_out_nothing_below_its_solvency_target():
    scenario = company(100, line=replace(LINE, frequency_cv=0.05), requirement=40)
    assert by_lever(scenario, Prices(target_ratio=2))["Capital"].capital == -20
    assert by_lever(scenario, Prices(target_ratio=3))["Capital"].capital == 20


def test_the_cost_of_capital_on_decisions_reprices_the_ways():
    app = open_page("decisions", insurer(1000, 25))
    assert any("Capital: costs 0.57 a year" in text.value for text in app.markdown)
    checked(sliders(app)["cost_of_capital"].set_value(20).run())
    assert workspace(app).cost_of_capital == 0.2
    assert any("Capital: costs 1.14 a year" in text.value for text in app.markdown)


def test_cover_on_a_heavy_tail_is_made_cheaper_but_never_dropped():
    dear = Cover(kind="excess_of_loss", retention=8, loading=5)
    scenario = company(60, line=replace(LINE, premium=125, claim_size=Pareto(5, 4), reinsurance=(dear,)))
    found = advice.valuation(scenario, NOW, Prices())
    assert found.treaties[0].loses
    assert found.change.proposal.model.lines[0].reinsurance[0].retention > 8
    short = advice.for_the_limit(replace(scenario, capital=5), NOW, Prices())
    assert all(way.proposal.model.lines[0].reinsurance for way in short.ways if way.proposal)
