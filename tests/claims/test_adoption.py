"""Adopting a file's claims changes them, and nothing else unless asked."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ruin_core import Classical, Company, Cover, ExcessOfLoss, Exponential, InvalidInput, Line, Lognormal, Scenario
from ruin_core.decisions.stress import Stress
from ruin_core.models import MODELS
from ruin_core.scenario import UNITS_A_YEAR
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.site.claims import preview
from ruinboard.site.claims.adoption import WHOLE, Claims, OtherChanges, adopted
from ruinboard.workspace import Workspace

FIRE, THEFT = Claims(120, Exponential(1_000), 0.2), Claims(300, Exponential(200))
OURS = Workspace(
    Scenario(
        Classical(premium_rate=11_500, claim_rate=10, claim_size=Exponential(1_000)),
        capital=70_000,
        name="Ours",
        currency="EUR",
        time_unit="month",
        horizon=36,
        target=0.01,
        reinsurance=ExcessOfLoss(3_000, 0.3),
        limit_applies="horizon",
    ),
    stresses=(Stress("Dear", claim_size=1.2),),
    pinned=POLISH_INSURER,
)
LINE = Line(name="Fire", premium=200_000, expenses=0.25, claim_rate=100, claim_size=Lognormal(6, 1), reserves=5_000)
MOTOR = replace(LINE, name="Motor", reinsurance=(Cover(kind="quota_share", retention=0.5, commission=0.2),))
COMPANY = OURS.with_company(Company(lines=(LINE, MOTOR), requirement=40_000, tax=0.2))


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.sampled_from(list(MODELS)), st.sampled_from(list(UNITS_A_YEAR)), st.floats(1, 1e5), st.floats(-3, 15))
def test_only_the_claims_change_and_the_premium_keeps_the_margin(model, unit, rate, mu):
    before, claims = OURS.changed(time_unit=unit).with_board_model(model), Claims(rate, Lognormal(mu, 1))
    after = adopted(before, {WHOLE: claims}, OtherChanges())
    assert after.changed(model=before.base.model) == replace(before, pinned=None)
    assert after.insurer.claim_size == claims.law
    averages = after.scenario().model.averages
    assert averages.claim_rate * UNITS_A_YEAR[unit] == pytest.approx(rate)
    assert averages.premium_rate * UNITS_A_YEAR[unit] == pytest.approx(1.15 * claims.yearly_cost)


def test_what_is_asked_for_changes_too():
    base = adopted(OURS, {WHOLE: THEFT}, OtherChanges(name="New", currency="", capital=0, premium="premium")).base
    assert (base.name, base.currency, base.capital, base.model.premium_rate) == ("New", "", 0, 11_500)
    assert adopted(OURS, {WHOLE: THEFT}, OtherChanges(margin=0.3)).insurer.premium_rate == pytest.approx(1.3 * 5_000)


def test_a_line_keeps_all_but_its_claims_and_the_other_lines_stay():
    after = adopted(COMPANY, {"fire ": FIRE}, OtherChanges())
    fire = replace(LINE, claim_rate=120, claim_size=FIRE.law, frequency_cv=0.2)
    assert after.company_scenario() == replace(
        COMPANY.company_scenario(), model=replace(COMPANY.company, lines=(fire, MOTOR))
    )


def test_a_line_can_keep_its_margin_or_take_another():
    (kept, _) = adopted(COMPANY, {"Fire": FIRE}, OtherChanges(premium="margin")).company.lines
    assert kept.premium / 120_000 == pytest.approx(200_000 / (100 * LINE.claim_size.mean))
    (given_one, _) = adopted(COMPANY, {"Fire": FIRE}, OtherChanges(margin=0.25)).company.lines
    assert given_one.premium == pytest.approx(200_000)


def test_a_new_line_earns_the_companys_margin_and_old_ones_go_only_if_asked():
    after = adopted(COMPANY, {"Theft": THEFT}, OtherChanges())
    assert [line.name for line in after.company.lines] == ["Fire", "Motor", "Theft"]
    assert after.insurer.loading == pytest.approx(COMPANY.insurer.loading)
    only = adopted(COMPANY, {"Theft": THEFT, "Motor": FIRE}, OtherChanges(only_these_lines=True)).company
    assert [(line.name, line.reinsurance) for line in only.lines] == [("Theft", ()), ("Motor", MOTOR.reinsurance)]
    with pytest.raises(InvalidInput, match="21 lines"):
        adopted(COMPANY, {str(number): THEFT for number in range(19)}, OtherChanges())


def test_an_insurer_is_divided_into_the_files_lines_with_its_margin_and_treaty():
    after = adopted(OURS, {"Fire": FIRE, "Theft": THEFT}, OtherChanges())
    lines = after.board_scenario().model.lines
    assert [line.premium for line in lines] == pytest.approx([1.15 * 120_000, 1.15 * 60_000])
    assert [line.frequency_cv for line in lines] == [0.2, 0.06]
    assert {line.cover("excess_of_loss").retention for line in lines} == {3_000}
    assert (after.base.capital, after.base.horizon, after.base.target) == (70_000, 3, 0.01)


def test_the_preview_lists_what_changes_and_no_more():
    rows = preview.changes(OURS, adopted(OURS, {WHOLE: Claims(240, Exponential(1_000))}, OtherChanges())).rows
    assert rows == [
        ("Pinned scenario", "the one before a proposal", "none"),
        ("Claims", "120 a year", "240 a year"),
        ("Premium, less expenses", "138,000 EUR a year", "276,000 EUR a year"),
    ]


@pytest.mark.parametrize(
    ("before", "claims", "other_changes", "currency", "expected"),
    [
        (OURS, FIRE, OtherChanges(), "EUR", []),
        (OURS, FIRE, OtherChanges(), "USD", ["The file is in USD"]),
        (OURS, Claims(120, Exponential(3)), OtherChanges(), "", ["years of claims", "hardly ever reach"]),
        (
            OURS,
            Claims(120, Exponential(1e6)),
            OtherChanges(),
            "",
            ["less than one average claim", "most of these claims"],
        ),
        (OURS, Claims(1_200, FIRE.law), OtherChanges(), "", ["10 times more"]),
        (OURS, Claims(150, FIRE.law), OtherChanges(premium="premium"), "", ["a margin of −8%"]),
        (Workspace(POLISH_INSURER), FIRE, OtherChanges(), "", ["that of the example", "shown as PLZ"]),
        (Workspace(POLISH_INSURER), FIRE, OtherChanges(capital=9e4, currency="DKK"), "", []),
    ],
)
def test_what_is_kept_on_another_scale_is_pointed_out(before, claims, other_changes, currency, expected):
    found = preview.misfits(before, adopted(before, {WHOLE: claims}, other_changes), other_changes, currency)
    assert len(found) == len(expected)
    assert all(part in warning for part, warning in zip(expected, found, strict=True))
