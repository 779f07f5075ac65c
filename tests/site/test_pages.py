"""The summary, decisions, compare and classical pages, run without a browser."""

import json
import re
from dataclasses import replace

import pytest

from ruin_core import Classical, Exponential, Gamma, QuotaShare, Scenario, Uniform
from ruin_core.models import MODELS
from ruin_core.precision import round_up
from ruinboard import wording
from ruinboard.content.presets import POLISH_INSURER, PRESETS
from ruinboard.site.editors import law_editor
from tests.site.driving import answer, chart_elements, checked, figures, open_page, sliders, tables, workspace

BOARD_PAGES = ("summary", "decisions", "compare")
# Few claims a year and a closed form, so that every page is quick.
SMALL = Scenario(Classical(premium_rate=13, claim_rate=10, claim_size=Gamma(2, 2)), 12, "Small", "EUR", "year")
EXPONENTIAL = replace(SMALL.model, claim_size=Exponential(1))
QUIET_TAB = {"tabs_decisions": "Pinned and proposal"}


def charts(app):
    drawings = (json.loads(element.proto.json)["chart"] for element in chart_elements(app))
    return [drawing and json.loads(drawing) for drawing in drawings]


def words(app):
    kinds = (app.markdown, app.caption, app.info, app.warning, app.error)
    return " ".join([*(element.value for kind in kinds for element in kind), *figures(app).values(), tables(app)])


def readable(app):
    """Finished, and with no number that a director should not have to read."""
    text = words(checked(app))
    assert not re.search(r"\bnan\b|\binf\b|\de[-+]\d|…|not known", text), text
    assert None not in charts(app)
    assert not app.warning
    return app


def test_the_polish_insurer_reads_0_351_percent_and_the_simulation_agrees():
    app = readable(open_page("classical"))
    assert answer(app) == (
        "With 500,000 PLZ of capital and a 10% margin, the chance of ruin is 0.351%, about 1 in 285. "
        "That is inside your 0.5% limit."
    )
    assert "paths agree at all 21 points" in words(app)


@pytest.mark.parametrize("name", [*BOARD_PAGES, "classical"])
def test_no_capital_no_margin_and_a_negative_margin(name):
    app = open_page(name, replace(SMALL, capital=0))
    first_chart = charts(readable(app))[0]
    assert "short" in answer(app) if name == "decisions" else "76.9%" in first_chart["alt"]  # ψ(0) = 1 / (1 + θ)
    for margin in (0.0, -20.0):
        sliders(app)["margin"].set_value(margin).run()
        assert re.search("certain|100%", answer(readable(app)))


@pytest.mark.parametrize(
    ("name", "key", "fold"),
    [
        *((name, key, "") for name in (*BOARD_PAGES, "classical") for key in ("capital", "margin")),
        *(("classical", key, "fold_claims") for key in ("claim_rate", "size_mean")),
        *(("decisions", key, "fold_limit") for key in ("target", "horizon")),
        *(("decisions", key, "fold_treaty") for key in ("kept", "reinsurer_margin", "quote")),
    ],
)
def test_a_slider_at_each_end(name, key, fold):
    scenario = replace(SMALL, reinsurance=QuotaShare(0.9, 0.35)) if fold == "fold_treaty" else SMALL
    app = open_page(name, scenario, {fold or "fold_method": True})
    for end in (sliders(app)[key].max, sliders(app)[key].min):
        before = workspace(app)
        sliders(app)[key].set_value(end).run()
        assert sliders(readable(app))[key].value == end
        assert app.text_input(key=f"{key}_typed").value == f"{end:,g}"
        assert workspace(app) != before


@pytest.mark.parametrize("model", MODELS)
def test_each_model_gives_the_board_its_own_figures(model):
    scenario = replace(SMALL, model=MODELS[model].like(EXPONENTIAL, 1), capital=60)
    chance = wording.probability(scenario.theory("ruin_probability").value)
    needed = wording.money(round_up(scenario.theory("required_capital").value), "EUR")
    summary, decisions = (readable(open_page(name, scenario, QUIET_TAB)) for name in ("summary", "decisions"))
    assert chance in answer(summary)
    assert needed in answer(decisions)
    assert workspace(summary).scenario() == scenario


@pytest.mark.parametrize("law", law_editor.OFFERED)
def test_each_claim_law_keeps_the_average_and_the_margin(law):
    app = open_page("classical", SMALL, {"fold_claims": True, "fold_method": True})
    app.selectbox(key="size_law").set_value(law).run()
    insurer = workspace(readable(app)).insurer
    assert insurer.claim_size.name == law
    assert (insurer.claim_size.mean, insurer.loading) == pytest.approx((1, 0.3))


@pytest.mark.parametrize("loading", [0.3, -0.1])
@pytest.mark.parametrize(
    "tab", ["Approximations", "Survival", "How the estimate settles", "If ruin happens", "Sample paths"]
)
def test_each_tab_of_the_classical_page(tab, loading):
    scenario = replace(SMALL, model=SMALL.model.with_loading(loading))
    app = readable(open_page("classical", scenario, {"tabs_classical": tab}))
    assert [each.label for each in app.tabs if each.children] == [tab]


def test_an_example_loads_whole():
    app = open_page("classical", SMALL)
    name = "Exponential claims (van der Zande)"
    app.selectbox(key="example").set_value(name).run().button(key="accept_offer").click().run()
    assert workspace(app).scenario() == PRESETS[name]
    assert "32.6%" in answer(app)  # 0.75·exp(−5/6)


def test_a_refused_number_is_explained_and_the_work_is_kept():
    app = open_page("classical", SMALL)
    app.text_input(key="capital_typed").set_value("-5").run()
    assert "“Starting capital (EUR)” must be at least 0" in app.error[0].value
    assert workspace(app).scenario() == SMALL
    assert app.text_input(key="capital_typed").value == "12"


def test_a_typed_number_widens_its_slider():
    app = open_page("classical", SMALL)
    app.text_input(key="capital_typed").set_value("1234.5").run()
    assert workspace(app).base.capital == sliders(app)["capital"].value == 1234.5


@pytest.mark.parametrize("lever", ["capital", "premium", "reinsurance"])
def test_each_way_back_leads_inside_the_limit(lever):
    app = open_page("summary", SMALL)
    assert "above your 0.5% limit" in answer(app)
    app.button(key=f"try_{lever}").click().run()
    assert "inside your 0.5% limit" in answer(readable(app))
    app.button(key="restore").click().run()
    assert workspace(app).scenario() == SMALL


def test_a_treaty_that_makes_ruin_certain_is_called_out():
    app = readable(open_page("summary", replace(SMALL, reinsurance=QuotaShare(0.3, 0.5))))
    assert "The treaty costs more than the whole margin" in answer(app)


def test_a_proposal_stands_beside_the_pinned_scenario():
    app = open_page("decisions", replace(SMALL, capital=20), {"tabs_decisions": "Pinned and proposal"}, pinned=SMALL)
    before, after = (wording.probability(SMALL.model.ruin_probability(capital).value) for capital in (12, 20))
    assert f"<td>{before}</td><td>{after}</td>" in words(readable(app))


def test_a_model_without_theory_says_simulated_only():
    model = MODELS["regimes"].like(replace(SMALL.model, claim_size=Uniform(0.5, 1.5)), 1)
    model = replace(model, premium_arrival_rate=0.1, premium_size=Uniform(0, 1))
    app = readable(open_page("summary", replace(SMALL, model=model, capital=30, target=0.05)))
    assert "simulated chance of ruin" in answer(app)
    assert "Simulated only." in words(app)


@pytest.mark.parametrize("size", [1e-3, 1e9])
def test_sliders_take_their_range_from_the_claims(size):
    model = Classical(premium_rate=13 * size, claim_rate=10, claim_size=Gamma(2, 2 / size))
    app = readable(open_page("classical", replace(POLISH_INSURER, model=model, capital=12 * size)))
    assert 50 * size < sliders(app)["capital"].max < 500 * size
    assert wording.probability(SMALL.theory("ruin_probability").value) in answer(app)
