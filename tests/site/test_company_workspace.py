"""The company in the workspace, its link and its file."""

import tomllib
from dataclasses import replace
from pathlib import Path

import pytest

from ruin_core import Company, Empirical, Exponential, InvalidInput, QuotaShare, Scenario
from ruin_core.company import line_from_report
from ruin_core.models import MODELS
from ruinboard.content.company.examples import CAPTIVE, MUTUAL
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.workspace import Workspace, company_edits, differences, file, link

START = Workspace(POLISH_INSURER)
IN_USE = replace(START.loaded(MUTUAL), pinned=CAPTIVE).changed(target_ratio=1.8)
ASIDE = IN_USE.with_board_model("interest").changed(time_unit="month", horizon=30, reinsurance=QuotaShare(0.8, 0.2))
WORKSPACES = {
    "in use": IN_USE,
    "with an edited model": IN_USE.with_model(IN_USE.model("renewal")),
    "set aside": ASIDE.with_model(ASIDE.model("interest")),
    "not entered": START.changed(horizon=400, reinsurance=QuotaShare(0.8, 0.2)),
}


@pytest.mark.parametrize("workspace", WORKSPACES.values(), ids=WORKSPACES)
def test_links_and_files_give_everything_back(workspace):
    assert link.decode(link.encode(workspace)) == workspace
    for page_model in (None, "company", "classical"):
        assert file.read(file.write(workspace, page_model)).workspace == workspace
    assert Scenario.from_toml(file.write(workspace, "company")) == workspace.company_scenario()


def test_the_example_file_is_the_mutual_and_loads_exactly():
    saved = Scenario.load(Path(__file__).parents[2] / "examples" / "company.toml")
    assert START.loaded(saved).board_scenario() == MUTUAL


def test_a_file_edited_by_hand_moves_the_averages():
    edited = file.write(IN_USE).replace("premium = 60000000.0", "premium = 70000000.0")
    assert file.read(edited).workspace.insurer.premium_rate == pytest.approx(IN_USE.insurer.premium_rate + 7.6e6)


def test_a_company_with_a_long_ledger_travels_as_a_file():
    line = replace(CAPTIVE.model.lines[0], claim_size=Empirical(range(1, 7000)))
    workspace = IN_USE.with_company(replace(MUTUAL.model, lines=(*MUTUAL.model.lines, line)))
    assert link.encode(workspace) == link.TOO_LARGE
    assert len(tomllib.loads(file.write(workspace))["lines"][-1]["claim_size"]["values"]) == 6999


@pytest.mark.parametrize("name", MODELS)
def test_each_model_follows_the_companys_averages(name):
    workspace = IN_USE.with_model(IN_USE.model(name)).with_company(CAPTIVE.model)
    assert workspace.uses_company
    assert workspace.model(name).expected_income == pytest.approx(5.2e6 * 0.9)
    assert workspace.model(name).expected_claims == pytest.approx(0.69 * 5.2e6)


@pytest.mark.parametrize("change", [{"reinsurance": QuotaShare(0.8, 0.2)}, {"time_unit": "day"}, {"horizon": 2.5}])
def test_what_a_company_cannot_follow_is_refused(change):
    with pytest.raises(InvalidInput, match="company"):
        IN_USE.changed(**change)


def test_the_card_says_that_loading_drops_a_company_that_was_set_aside():
    rows = {label: rest for label, *rest in differences.on_loading(ASIDE, POLISH_INSURER).rows}
    assert rows["Lines of business"] == ["Motor liability, Own damage, Homes, Storms", "none"]


def test_revised_figures_move_starting_values_and_keep_those_set_by_hand():
    line = line_from_report("A", "motor_liability", 60e6, 0.7, 0.24, 85e6, 11_000, 0.04)
    fresh = line_from_report("A", "liability", 60e6, 0.7, 0.24, 85e6, 11_000, 0.04)
    start = START.loaded(Scenario(Company(lines=(line,), cost_cv=0.04), 50e6))
    (moved,) = company_edits.revised(start, 0, "segment", "liability").company.lines
    assert (moved.frequency_cv, moved.claim_size.sigma) == pytest.approx((fresh.frequency_cv, fresh.claim_size.sigma))

    by_hand = replace(line, frequency_cv=0.05, claim_size=Exponential(line.claim_size.mean))
    edited = company_edits.with_line(start, 0, lambda _: by_hand)
    for field, value in (("segment", "liability"), ("loss_ratio", 0.8), ("premium", 30e6), ("claim_rate", 1000)):
        edited = company_edits.revised(edited, 0, field, value)
    (own,) = edited.company.lines
    assert (own.frequency_cv, own.claim_size.name) == (0.05, "exponential")
    assert (own.claim_size.mean, own.reserve_cv) == pytest.approx((24_000, fresh.reserve_cv))
