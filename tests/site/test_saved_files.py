"""A saved file holds all that a link does."""

import tomllib
from dataclasses import replace

import pytest
import tomli_w
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

from ruin_core import Empirical, ExcessOfLoss, InvalidInput, Scenario
from ruin_core.decisions.calculator import Sampling
from ruin_core.decisions.stress import Stress
from ruin_core.models import MODELS
from ruinboard.cli import main
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.report import Pack
from ruinboard.workspace import Workspace, file, link

START = Workspace(POLISH_INSURER)
FULL = replace(
    START.changed(capital=432_100, reinsurance=ExcessOfLoss(20_000, 0.3))
    .with_model(replace(START.model("interest"), interest=0.0001))
    .with_model(START.model("regimes")),
    board_model="interest",
    pinned=POLISH_INSURER,
    stresses=(Stress("", claim_size=1.2, premium=0.9),),
    quote=0.25,
    sampling=Sampling(1000, 7, importance_sampling=False),
)
FORMAT_1 = """
format = 1
model = "classical"
capital = 432100
premium_rate = 70400
claim_rate = 4
claim_size = { law = "uniform", low = 10000, high = 22000 }

[workspace]
board_model = "interest"
quote = 0.25
stresses = [{ claim_size = 1.2, premium = 0.9 }]
sampling = { paths = 1000, seed = 7, importance_sampling = false }
models = [{ model = "interest", premium_rate = 70400, claim_rate = 4, claim_size = "same", interest = 0.0001 }]

[workspace.pinned]
format = 1
model = "classical"
name = "Polish insurer"
currency = "PLZ"
capital = 500000
premium_rate = 70400
claim_rate = 4
claim_size = "same"
"""


def settings(workspace):
    return workspace.board_model, workspace.pinned, workspace.stresses, workspace.quote, workspace.sampling


def test_a_format_1_workspace_opens_for_good():
    workspace = file.read(FORMAT_1).workspace
    assert settings(workspace) == settings(FULL)
    assert workspace.scenario() == Scenario(FULL.model("interest"), 432_100)


@pytest.mark.parametrize("page_model", [None, *MODELS])
def test_saved_on_any_page_it_reopens_whole_and_is_that_pages_scenario(page_model):
    text = file.write(FULL, page_model)
    reopened = file.read(text).workspace
    assert settings(reopened) == settings(FULL)
    assert [reopened.scenario(name) for name in MODELS] == [FULL.scenario(name) for name in MODELS]
    assert Scenario.from_toml(text) == FULL.scenario(page_model)


def test_a_scenario_alone_has_no_workspace_and_no_stresses_stay_none():
    assert file.read(POLISH_INSURER.to_toml()) == file.Saved(POLISH_INSURER, None)
    assert file.read(file.write(replace(START, stresses=()))).workspace.stresses == ()


def test_the_other_models_follow_an_edit_by_hand():
    workspace = file.read(FORMAT_1.replace("premium_rate = 70400", "premium_rate = 80000", 1)).workspace
    assert (workspace.model("interest").premium_rate, workspace.model("interest").interest) == (80_000, 0.0001)


def test_observed_claims_are_written_once():
    workspace = START.with_insurer(replace(START.insurer, claim_size=Empirical((12_345.25, 20_000))))
    workspace = replace(workspace.with_model(workspace.model("renewal")), pinned=workspace.base)
    assert file.write(workspace).count("12345.25") == 1
    assert file.read(file.write(workspace)).workspace == workspace


def test_a_slip_in_the_workspace_is_named():
    with pytest.raises(InvalidInput, match="workspace: Unknown key 'qoute'"):
        file.read(FORMAT_1.replace("quote", "qoute"))


TABLE = tomllib.loads(FORMAT_1)
KEYS = st.sampled_from(["model", "name", "claim_size", "paths", "format"])
ANY_TOML = st.recursive(
    st.booleans() | st.floats() | st.integers() | st.sampled_from(["same", "regimes", ""]),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(KEYS, inner, max_size=2),
    max_leaves=4,
)


@given(st.sampled_from(sorted(TABLE["workspace"])), ANY_TOML)
def test_wrong_content_is_refused_or_usable(key, value):
    try:
        workspace = file.read(tomli_w.dumps(TABLE | {"workspace": TABLE["workspace"] | {key: value}})).workspace
    except InvalidInput:
        return
    assert settings(file.read(file.write(workspace)).workspace) == settings(workspace)


@pytest.mark.parametrize(("flags", "seed"), [([], 7), (["--seed", "0"], 0)])
def test_the_report_command_takes_the_pin_and_the_sampling_from_the_file(flags, seed, tmp_path, monkeypatch):
    asked = []
    monkeypatch.setattr("ruinboard.report.board_pack", lambda *arguments: asked.extend(arguments) or Pack(b""))
    (tmp_path / "saved.toml").write_text(file.write(FULL), encoding="utf-8")
    CliRunner().invoke(main, ["report", str(tmp_path / "saved.toml"), "--output", str(tmp_path / "pack.pdf"), *flags])
    workspaces, kind, worker = asked
    assert (kind, worker.sampling) == ("pdf", replace(FULL.sampling, seed=seed))
    assert [settings(each) for each in workspaces] == [settings(FULL)]


def test_every_part_of_a_stress_is_kept():
    storm = Stress("Storm", 1.1, one_year=True, reserves=1.2, investments=0.8, catastrophe=5e6, line="Homes")
    held = replace(START, stresses=(storm, Stress("", capital_loss=1000)))
    assert file.read(file.write(held)).workspace == link.decode(link.encode(held)) == held
