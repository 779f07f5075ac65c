"""The seven answers. The Polish insurer's figures are closed forms or independent solutions, at three digits."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from ruin_core import ExcessOfLoss, Exponential, Gamma, Lognormal, Pareto, Uniform
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.content.seven_questions import QUESTIONS
from ruinboard.content.seven_questions.arrivals import OTHER_WAITS
from ruinboard.content.seven_questions.enquiry import Enquiry
from tests.site.reading import CALCULATOR, at, changed, curve, readable, rows, said, words

NUMBERS = range(1, len(QUESTIONS) + 1)
LOGNORMAL = changed(POLISH_INSURER, 0.3, claim_size=Lognormal(0, 1).with_mean(16_000))
INFINITE_VARIANCE = changed(POLISH_INSURER, 0.3, claim_size=Pareto(1.8, 1).with_mean(16_000))


@cache
def found(number, scenario=POLISH_INSURER, waits=()):
    enquiry = Enquiry(scenario, CALCULATOR, waits)
    return readable(QUESTIONS[number - 1].find(enquiry))


def test_capital_and_premium_both_lower_the_chance_of_ruin():
    finding = found(1)
    assert "the chance of ruin is 0.351%, about 1 in 285. That is inside your 0.5% limit." in said(finding)
    _, by_margin, chart = finding.charts
    assert at(by_margin, "Theory", 0.1) == pytest.approx(0.003506, abs=5e-7)
    heatmap = chart.heatmap
    assert heatmap.z[:, 0] == pytest.approx(1 / (1 + np.array(heatmap.y)))
    assert np.all(np.diff(heatmap.z, axis=0) <= 0)
    assert np.all(np.diff(heatmap.z, axis=1) <= 0)
    assert rows(finding)["10% margin"][::2] == ("90.9%", "0.351%")


def test_the_erlang_formula_has_the_roots_of_its_quadratic():
    finding, rate, premium = found(2), 1 / 8_000, 70_400 / 4
    roots = np.roots([premium, 1 - 2 * rate * premium, rate * (rate * premium - 2)])
    assert sorted(finding.formula.rates) == pytest.approx(sorted(roots), rel=1e-9)
    assert sum(finding.formula.weights) == pytest.approx(1 / 1.1)
    assert "is 2.00%. With your own claim sizes it is 0.351%." in said(finding)
    assert rows(finding)["Average"] == ("120,000 PLZ",)  # E X² / (2θμ)
    assert at(finding.charts[0], "Theory", 0) == pytest.approx(0.1 / 1.1)


def test_erlang_overstates_the_risk_because_of_its_spread():
    finding = found(3)
    assert said(finding).startswith("No.")
    assert "gives 2.00% where the true chance of ruin is 0.351%: 5.7 times too high" in said(finding)
    assert "11,300 PLZ against your claims' 3,460 PLZ, so it overstates" in finding.lead


@pytest.mark.parametrize(
    ("scenario", "opening", "reason"),
    [
        (changed(POLISH_INSURER, claim_size=Gamma(2, 1 / 8_000)), "Yes.", "11,300 PLZ against your claims' 11,300"),
        (changed(POLISH_INSURER, claim_size=Exponential(16_000)), "No.", "understates"),
        (replace(POLISH_INSURER, capital=0), "Only at this capital.", "overstates"),
    ],
)
def test_the_judgement_of_erlang_follows_the_insurer(scenario, opening, reason):
    finding = found(3, scenario)
    assert said(finding).startswith(opening)
    assert reason in finding.lead


def test_the_quick_approximations_and_their_errors():
    finding = found(4)
    assert "(i) gives 0.340%, 2.97% too low; (ii) gives 0.399%, 13.9% too high. Here (i) is the closer." in said(
        finding
    )
    assert rows(finding)["(i) Adjustment coefficient"][-1] == "R = 0.0000112 per PLZ"
    second = np.exp(-2 * 0.1 * 16_000 / (1.1 * 268e6) * 500_000) / 1.1
    for errors, today in zip(finding.charts[2:], (500_000, 0.1), strict=True):
        assert at(errors, "(ii) Mean largest loss", today) == pytest.approx(second / 0.003506 - 1, abs=2e-4)


def test_both_quick_approximations_are_exact_for_exponential_claims():
    finding = found(4, changed(POLISH_INSURER, claim_size=Exponential(16_000)))
    assert said(finding).count("the same to five digits") == 2
    assert not finding.answer.verdict


def test_regular_and_clustered_arrivals_beside_the_laws_picked():
    finding = found(5, waits=tuple(OTHER_WAITS.items()))
    table = rows(finding)
    assert table["Regular: gamma(4, 16)"][:2] == ("0.5", "1 in 394 million")
    assert table["Clustered: gamma(0.2, 0.8)"][:2] == ("2.24", "30.8%")
    assert table["Like clockwork"][:2] == ("0", "below 1 in 1 trillion")
    assert set(OTHER_WAITS) < set(table)
    assert at(finding.charts[0], "Clustered: gamma(0.2, 0.8) (simulated)", 500_000) == pytest.approx(0.308, rel=0.02)
    assert "paths agree" in words(finding)


def test_recovery_time_is_the_deficit_over_the_profit():
    finding = found(6)
    assert "deficit is 5,720 PLZ, and it takes 21.5 hours" in said(finding)
    (margins, deficits), (_, hours) = (curve(chart, "Theory") for chart in finding.charts[1::2])
    assert hours == pytest.approx(24 * deficits / (64_000 * margins))


def test_with_no_capital_the_deficit_is_one_record_fall():
    scenario = changed(replace(POLISH_INSURER, capital=0), 0.3, claim_size=Uniform(0, 30_000))
    assert "deficit is 10,000 PLZ" in said(found(6, scenario))  # E X² / (2μ)


def test_the_second_loan_and_its_annotated_path():
    finding = found(7)
    assert "is 25.6%. On average it lends 5,720 PLZ at first and 16,800 PLZ in all." in said(finding)
    ruined, second, recovered = finding.charts[0].notes
    assert ruined.x == 0 < second.x < recovered.x
    assert second.y < ruined.y < recovered.y == 0


def test_heavy_tails_get_an_answer_or_the_reason_that_there_is_none():
    assert "none of your heavy tail" in found(3, LOGNORMAL).lead
    assert "(i) does not exist for these claims; (ii) gives" in said(found(4, LOGNORMAL))
    assert "rarer but deeper" in found(6, LOGNORMAL).lead
    assert "Neither approximation exists" in said(found(4, INFINITE_VARIANCE))
    assert "infinite, because the variance of the claims is" in said(found(6, INFINITE_VARIANCE))
    assert "the average loan is infinite" in said(found(7, INFINITE_VARIANCE))


@pytest.mark.parametrize("loading", [-0.2, 0])
@pytest.mark.parametrize("number", NUMBERS)
def test_without_a_margin_every_answer_is_certain_ruin(number, loading):
    assert "ruin is certain (100%)" in said(found(number, changed(POLISH_INSURER, loading)))


@pytest.mark.parametrize("number", [1, 2, 4, 5])
def test_with_no_capital_ruin_is_one_over_one_plus_the_margin(number):
    assert "90.9%" in said(found(number, replace(POLISH_INSURER, capital=0)))


def test_a_treaty_is_counted_in_the_lines_and_the_approximations():
    covered = replace(POLISH_INSURER, reinsurance=ExcessOfLoss(15_000, 0.3))
    by_capital, by_margin = found(3, covered).charts
    assert at(by_capital, "Theory", 500_000) == pytest.approx(covered.theory("ruin_probability").value, rel=1e-5)
    erlang = covered.net_model.approximations["erlang2"](500_000)
    assert at(by_margin, "Erlang-2 claims", 0.1) == pytest.approx(erlang)
    assert at(by_margin, "Theory", 0.02) == 1  # The treaty costs more than this margin.
