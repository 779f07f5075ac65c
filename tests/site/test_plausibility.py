"""A value that is very probably in the wrong unit gets no verdict until it is corrected or confirmed."""

from dataclasses import replace
from pathlib import Path

import pytest
from click.testing import CliRunner

from ruin_core import Cover, Scenario
from ruinboard.cli import main
from ruinboard.content.company.examples import COMPANIES, MUTUAL
from ruinboard.content.models.specs import SPECS
from ruinboard.content.presets import POLISH_INSURER, PRESETS
from ruinboard.workspace import Workspace, file, link, plausibility
from tests.site.driving import chart_elements, figures, open_page, workspace
from tests.site.test_company_page import pressed, typed
from tests.site.test_pages import SMALL

TYPED = Path(__file__).parents[1] / "core" / "typed"
START = Workspace(POLISH_INSURER)
MOTOR = (TYPED / "target.toml").read_text(encoding="utf-8").replace("target = 0.5", "target = 0.005")
EXAMPLES = [*PRESETS.values(), *COMPANIES.values(), *(each for spec in SPECS.values() for each in spec.examples)]


def invoke(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("loading10", "loading"),
        ("requirement_millions", "requirement"),
        ("reserves_millions", "reserves"),
        ("stop_loss_ratio", "retention"),
        ("target", "target"),
    ],
)
def test_run_warns_report_refuses_and_the_site_offers_what_was_meant(name, key, tmp_path):
    path = TYPED / f"{name}.toml"
    ran, refused = invoke("run", path, "--json"), invoke("report", path, "--output", tmp_path / "pack.pdf")
    assert (ran.exit_code, bool(ran.stdout), f"Warning: {key}" in ran.stderr) == (0, True, True)
    assert (refused.exit_code, key in refused.stderr, list(tmp_path.iterdir())) == (1, True, [])
    app = open_page("summary", Scenario.load(path))
    assert (figures(app), chart_elements(app)) == ({}, [])
    assert "make_pdf" not in [button.key for button in app.button]
    (suspect,) = plausibility.in_workspace(workspace(app))
    assert plausibility.in_workspace(suspect.corrections[0].apply(workspace(app))) == []


@pytest.mark.parametrize(
    ("right", "slip"),
    [
        ("capital = 30e6", "capital = 30"),
        ("capital = 30e6", "capital = 30e3"),
        ("requirement = 15e6", "requirement = 15"),
        ("reserves = 70e6", "reserves = 70"),
        ("premium = 60e6", "premium = 60"),
        ("amount = 120e6", "amount = 120"),
        ("payout = 0.4", "payout = 0.004"),
        ("tax = 0.19", "tax = 0.0019"),
        ("target = 0.005", "target = 0.5"),
        ("retention = 1e6", "retention = 1"),
        ("loading = 0.3", "loading = 30"),
        ("loading = 0.3 }]", "price = 0.4 }]"),
        ("payout = 0.4 }", "payout = 0.4, ceiling = 45 }"),
    ],
)
def test_the_likely_value_is_the_one_that_was_meant(right, slip):
    meant = right if right[-1].isdigit() else slip.replace("0.4 }]", "0.4e6 }]").replace("45", "45e6")
    slipped = START.loaded(Scenario.from_toml(MOTOR.replace(right, slip)))
    (suspect,) = plausibility.in_workspace(slipped)
    assert suspect.corrections[0].apply(slipped).board_scenario() == Scenario.from_toml(MOTOR.replace(right, meant))


@pytest.mark.parametrize(("key", "slip", "meant"), [("loss_ratio", "1.05", "105"), ("reserves", "120", "120,000,000")])
def test_a_slip_in_a_box_is_one_click_from_corrected(key, slip, meant):
    app = typed(open_page("company", Scenario.from_toml(MOTOR)), **{f"line_0_{key}": slip})
    assert not figures(app)
    assert figures(pressed(app, "suspect_0_use_0"))
    assert app.text_input(key=f"line_0_{key}").value == meant


def test_free_cover_and_twin_names_are_slips():
    *others, storms = MUTUAL.model.lines
    free = replace(storms, reinsurance=(Cover(kind="quota_share", retention=0.2, commission=0.25),))
    for line, key in ((free, "commission"), (replace(storms, name=others[0].name), "name")):
        scenario = replace(MUTUAL, model=replace(MUTUAL.model, lines=(*others, line)))
        assert [suspect.key for suspect in plausibility.in_scenario(scenario)] == [key]


def test_a_confirmation_is_saved_and_holds_for_that_value_alone(tmp_path):
    app = pressed(open_page("summary", replace(SMALL, target=0.5)), "suspect_0_keep")
    assert figures(app)
    kept = workspace(app)
    assert plausibility.in_workspace(link.decode(link.encode(kept))) == []
    assert [suspect.key for suspect in plausibility.in_workspace(kept.changed(target=0.995))] == ["target"]
    (saved := tmp_path / "ours.toml").write_text(file.write(kept), encoding="utf-8")
    assert invoke("run", saved, "--json").stderr == ""
    assert invoke("report", saved, "--output", tmp_path / "a.xlsx").exit_code == 0
    saved.write_text(replace(SMALL, target=0.5).to_toml(), encoding="utf-8")
    assert invoke("report", saved, "--as-typed", "--output", tmp_path / "b.xlsx").exit_code == 0


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda each: each.name)
def test_no_example_looks_mistyped_under_any_model(example):
    loaded = START.loaded(example)
    for name in (loaded.board_model, "classical", "company"):
        assert plausibility.in_workspace(loaded.with_board_model(name)) == []
