"""What the model pages' tabs say. Expected values are closed forms, or the sources' where those are right."""

import math
from dataclasses import replace

import numpy as np
import pytest

from ruin_core import (
    Classical,
    Exponential,
    NoAnswer,
    Pareto,
    QuotaShare,
    Scenario,
    Uniform,
)
from ruinboard.content.models import (
    dependent,
    interest,
    random_premiums,
    regimes,
    renewal,
    saturating,
    saturating_shortcuts,
)
from ruinboard.content.models.specs import SPECS
from tests.site.reading import CALCULATOR, at, changed, curve, readable, rows, said, words

TABS = {tab: spec.kind for spec in SPECS.values() for tab in spec.tabs.values() if spec.kind is not Classical}
del TABS[saturating_shortcuts.regressions]  # It is about no insurer.
SMALL = Scenario(Classical(premium_rate=15, claim_rate=10, claim_size=Exponential(1)), 8, time_unit="year")
CORNERS = {
    "pareto": changed(SMALL, claim_size=Pareto(4, 3)),
    "negative margin": changed(SMALL, -0.2),
    "no capital, with a treaty": replace(SMALL, capital=0, reinsurance=QuotaShare(0.7, 0.6)),
}
WITHOUT_R = [(saturating.bound, corner) for corner in ("pareto", "negative margin")]


def found(tab, scenario, **fields):
    return readable(tab(replace(scenario, **fields), CALCULATOR))


@pytest.mark.parametrize("corner", CORNERS)
@pytest.mark.parametrize("tab", TABS, ids=lambda tab: tab.__name__)
@pytest.mark.sweep
def test_every_tab_has_an_answer_or_a_plain_reason(tab, corner):
    scenario = replace(CORNERS[corner], model=TABS[tab].like(CORNERS[corner].model, 1))
    if (tab, corner) in WITHOUT_R:
        with pytest.raises(NoAnswer, match="There is no adjustment coefficient"):
            tab(scenario, CALCULATOR)
    else:
        finding = found(tab, scenario)
        assert finding.answer or tab is regimes.shaded_paths


def test_interest_lowers_the_chance_of_ruin():
    finding = found(interest.with_and_without, interest.EXAMPLES[0], capital=0)
    assert said(finding) == "With 5.13% interest, the chance of ruin is 79.1%; without, it is 90.9%."
    assert np.all(np.diff(curve(finding.charts[1], "Theory")[1]) < 0)


def test_with_no_premium_the_fund_needed_is_a_gamma_quantile():
    # The present value of the claims is gamma(20, 1), whose 99.5% point is 33.383.
    assert "A fund of 33.4 could pay" in said(found(interest.single_premium, interest.EXAMPLES[0]))
    assert "a single premium of 23.4." in said(found(interest.single_premium, interest.EXAMPLES[0]))
    finding = found(interest.below_break_even, interest.EXAMPLES[0])
    assert rows(finding)["Capital needed"][-1] == "33.4"
    assert at(finding.charts[0], "Break-even", 0) == pytest.approx(1 - 0.8411080385)


def test_without_interest_a_short_premium_is_explained():
    finding = interest.single_premium(replace(SMALL, model=replace(interest.EXAMPLES[0].model, interest=0)), CALCULATOR)
    assert not finding.charts
    assert "0%" in finding.answer.sentence


def test_the_polish_insurer_with_regular_and_clustered_claims():
    assert said(found(renewal.rhythms, renewal.EXAMPLES[1])) == (
        "The chance of ruin is 0.351% if claims arrive at random, 1 in 394 million if they come regularly, "
        "and 30.8% if they come in clusters."
    )


def test_the_shift_from_steady_to_random_income_of_van_der_zande():
    finding = found(random_premiums.steady_to_random, random_premiums.EXAMPLES[0], capital=0)
    assert [row[0] for row in rows(finding).values()] == ["75.0%", "79.7%", "87.5%"]
    times = found(random_premiums.steady_to_random, random_premiums.EXAMPLES[0]).charts[1]
    assert at(times, "Theory", 1) == pytest.approx(34.125)


def test_small_frequent_payments_approach_the_classical_model():
    chart = found(random_premiums.towards_classical, random_premiums.EXAMPLES[0]).charts[0]
    gaps = curve(chart, "Theory")[1] / (0.75 * math.exp(-2.5)) - 1
    assert np.all(np.diff(gaps) < 0)
    assert 0 < gaps[-1] < 0.01


def test_a_good_start_and_a_bad_one():
    finding = found(regimes.starts, regimes.EXAMPLES[0], capital=0)
    assert said(finding) == "The chance of ruin is 81.2% if you start in “good”, and 88.8% if you start in “bad”."
    assert rows(finding)["Unknown start"][0] == "85.0%"
    assert rows(finding)["bad"] == ("50%", "20 days", "11.1%")


def test_the_start_matters_less_when_spells_are_short():
    chart = found(regimes.spells, regimes.EXAMPLES[0]).charts[0]
    gaps = curve(chart, "Start in “bad”")[1] - curve(chart, "Start in “good”")[1]
    assert np.all(np.diff(gaps) > 0)
    assert gaps[0] < gaps[-1] / 50


def test_paths_are_shaded_from_the_starting_state_without_gaps():
    for chart in found(regimes.shaded_paths, regimes.EXAMPLES[1]).charts:
        assert (chart.spans[0].label, chart.spans[0].start) == ("good", 0)
        assert [span.end for span in chart.spans] == [*(span.start for span in chart.spans[1:]), chart.series[0].x[-1]]


def test_the_floor_is_the_chance_of_the_losing_environment():
    finding = found(dependent.floor, dependent.EXAMPLES[0])
    assert "a chance of 10.0% that the business is unprofitable" in said(finding)
    assert rows(finding)["Environment 3"] == ("10%", "−33.3%", "Ruin is certain")
    assert curve(finding.charts[0], "Rates uncertain")[1].min() >= 0.1
    assert "there is no floor" in said(found(dependent.floor, dependent.EXAMPLES[1]))


def test_correlation_lowers_the_risk_and_its_floor():
    finding = found(dependent.correlation, dependent.EXAMPLES[2])
    (_, chances), (_, floors) = (curve(finding.charts[0], name) for name in ("Theory", "Floor that no capital removes"))
    assert np.all(np.diff(chances) < 0)
    assert np.all(floors < chances)
    assert "paths agree" in words(finding)


def test_a_table_and_gamma_rates_stand_in_for_each_other():
    model = dependent.EXAMPLES[2].model
    assert vars(dependent.as_gamma(dependent.as_table(model)).intensities) == pytest.approx(vars(model.intensities))


def test_allyyevs_estimate_is_reproduced_and_understates_ruin_by_41_percent():
    finding = found(saturating.bound, saturating.EXAMPLES[0], capital=0)
    assert "R is 8.34 per unit of money" in said(finding)
    assert rows(finding)["Theory"][0] == "16.6%"
    assert rows(finding)["Allyyev's Cramér-type estimate, 0.0982·exp(−Ru)"] == ("9.82%", "40.8% too low")


def test_steady_income_at_the_same_rate_is_the_classical_model():
    table = rows(found(saturating.against_linear, saturating.EXAMPLES[0], capital=0))
    assert [row[0] for row in table.values()] == ["16.6%", "24.0%", "14.3%"]


def test_profit_ends_at_the_cut_off():
    finding = found(saturating.cut_off, saturating.EXAMPLES[0])
    assert "you earn 0.417 on average" in said(finding)  # 0.7 × 0.5963
    assert np.all(np.diff(curve(finding.charts[0], "Theory")[1]) < 0)
    assert saturating_shortcuts.insurer(0.7, Uniform(0, 0.83482)).loading == pytest.approx(0, abs=1e-4)


def test_the_regression_lines_beside_the_true_coefficient():
    table = rows(found(saturating_shortcuts.regressions, SMALL))
    assert table["Exponential claims, μ = 10"] == ("8.34", "8.19", "1.79% too low")
    assert table["Uniform claims, b = 0.5"] == ("3.95", "2.67", "32.3% too low")
