"""The page of the perturbed model."""

from dataclasses import replace

import pytest

from ruin_core import Exponential, Scenario
from ruin_core.models import Perturbed
from ruinboard.content.models import perturbed
from ruinboard.content.presets import POLISH_INSURER
from tests.site.test_model_findings import found, said
from tests.site.test_model_pages import Visit

# The roots are 1/2 and 3, so ψ(2) = 0.2/e + 0.8/e⁶ by the noise, and 0.4/e − 0.4/e⁶ by a claim.
NOISY = Scenario(Perturbed(premium_rate=2.5, claim_rate=1, claim_size=Exponential(1), volatility=2**0.5), 2)


def test_ruin_is_split_by_cause():
    finding = found(perturbed.by_cause, NOISY)
    assert said(finding) == "If ruin comes, a claim deals the last blow in 65.9% of cases, and the noise in 34.1%."
    assert [row[1] for row in finding.tables[0].rows] == ["14.6%", "7.56%"]
    assert "agree at all" in finding.notes[-1]


def test_there_is_nothing_to_split_without_noise_or_capital():
    assert "every ruin comes from a claim" in said(
        found(perturbed.by_cause, NOISY, model=replace(NOISY.model, volatility=0))
    )
    assert "at once" in said(found(perturbed.by_cause, NOISY, capital=0))


def test_the_noise_is_set_against_the_classical_model():
    assert said(found(perturbed.with_and_without_noise, NOISY)).endswith("is 22.2%; without noise, it is 12.0%.")


def test_the_swing_is_typed_in_money_a_year():
    visit = Visit("perturbed", POLISH_INSURER)
    assert visit.set("text_input", "swing_typed", 1e6).volatility == pytest.approx(1e6 / 365**0.5)
    assert "less than 1 million PLZ either way: 4.28% of a year's claims" in visit.words
    assert visit.set("text_input", "swing_typed", -5).volatility > 0
    assert "Give a swing of 0 or more" in visit.words
