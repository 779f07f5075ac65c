"""The further models' pages and their editors, run without a browser."""

import math
from dataclasses import replace

import pytest

from ruin_core import Classical, Dependent, Exponential, Regimes, Scenario, Uniform
from ruin_core.models import MODELS
from ruinboard import wording
from ruinboard.content.models.specs import SPECS
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.workspace.history import History
from tests.site.driving import answer, checked, figures, open_page, sliders, workspace
from tests.site.reading import CALCULATOR, UNREADABLE

NAMES = [name for name in MODELS if name != "classical"]
EXAMPLES = {name: SPECS[name].examples for name in NAMES}
SMALL = Scenario(Classical(premium_rate=15, claim_rate=10, claim_size=Exponential(1)), 8, time_unit="year")
UNIFORM = replace(SMALL, model=replace(SMALL.model, claim_size=Uniform(0, 2)))
QUIET_TABS = {"regimes": "Edit the states", "dependent": "Edit the rates"}


class Visit:
    """A page that stays on one tab, which AppTest would forget between runs."""

    def __init__(self, name, scenario=SMALL, tab=None, **folds):
        self.name, self.opened = name, {f"tabs_{name}": tab or QUIET_TABS.get(name, "Sample paths"), **folds}
        self.app = open_page(name, scenario, self.opened, sampling=CALCULATOR.sampling)

    def set(self, kind, key, value=True):
        for name, shown in self.opened.items():
            self.app.session_state[name] = shown
        widget = sliders(self.app)[key] if kind == "slider" else getattr(self.app, kind)(key=key)
        checked(widget.set_value(str(value) if kind == "text_input" else value).run())
        if any(button.label == "Change every model" for button in self.app.button):
            return self.set("button", f"{key}-reply-1")
        return self.model

    @property
    def model(self):
        return workspace(self.app).model(self.name)

    @property
    def words(self):
        kinds = (self.app.markdown, self.app.caption, self.app.info, self.app.error)
        return " ".join(element.value for kind in kinds for element in kind)


@pytest.mark.parametrize("name", NAMES)
def test_every_example_loads_and_shows_its_own_chance_of_ruin(name):
    visit = Visit(name)
    for example in EXAMPLES[name]:
        visit.set("selectbox", "example", example.name)
        visit.set("button", "accept_offer")
        assert workspace(visit.app).scenario() == example
        assert figures(visit.app)["Chance of ruin, ever"] == wording.estimate(example.theory("ruin_probability"))
        assert not UNREADABLE.search(visit.words)


@pytest.mark.parametrize("name", NAMES)
def test_the_polish_insurer_has_an_answer_and_a_method(name):
    visit = Visit(name, POLISH_INSURER, fold_method=True)
    assert answer(visit.app).startswith("With 500,000 PLZ of capital and a 10% margin, the")
    assert "Look here" in visit.words
    assert "Simulated only" not in visit.words
    assert visit.app.latex


@pytest.mark.parametrize(
    ("name", "tab", "expected"),
    [
        ("interest", "With and without", "without, it is 4.63%"),  # exp(−8/3) / 1.5
        ("interest", "Below break-even", "interest covers an underwriting loss"),
        ("interest", "Single premium", "A fund of"),
        ("renewal", "Regular or clustered", "4.63% if claims arrive at random"),
        ("random_premiums", "Steady to random", "4.63% if all income is steady"),
        ("random_premiums", "Towards the classical model", "with a steady premium 4.63%"),
        ("regimes", "Good or bad start", "if you start in “good”"),
        ("regimes", "Length of spells", "today's spells of 6 months"),
        ("regimes", "Sample paths", "Each chart is one possible future"),
        ("dependent", "The floor", "there is no floor"),
        ("dependent", "Correlation", "if sales fall when claims rise"),
        ("saturating", "Against steady income", "gives 4.63% at the same average income"),
        ("saturating", "Lundberg's bound", "the chance of ruin is at most"),
        ("saturating", "The cut-off", "if claims grow by 50%"),
        ("saturating", "Regression lines", "by up to 13% for exponential claims"),
    ],
)
def test_each_tab_is_worked_out_to_the_end(name, tab, expected):
    text = Visit(name, tab=tab).words
    assert expected in text
    assert not UNREADABLE.search(text)


@pytest.mark.parametrize(
    ("name", "kind", "key", "value", "read"),
    [
        ("interest", "slider", "interest", 10.0, lambda model: 100 * math.expm1(model.interest)),
        ("renewal", "text_input", "waits_shape", 4.0, lambda model: model.waits.shape),
        ("random_premiums", "slider", "random_share", 40.0, lambda model: 100 * (1 - model.premium_rate / 15)),
        ("random_premiums", "text_input", "payment_rate_typed", 7.0, lambda model: model.premium_arrival_rate),
        ("regimes", "text_input", "spell_typed", 1.0, lambda model: 2 / model.switching[1][0]),
        ("regimes", "selectbox", "start_state", "bad", lambda model: model.start),
        ("dependent", "slider", "random_share", 40.0, lambda model: 100 * (1 - model.premium_rate / 15)),
        ("saturating", "selectbox", "income", "sqrt", lambda model: model.income),
    ],
)
def test_an_assumption_changes_the_answer_and_keeps_the_averages(name, kind, key, value, read):
    visit = Visit(name)
    before = answer(visit.app)
    model = visit.set(kind, key, value)
    assert read(model) == pytest.approx(value)
    assert (model.expected_income, model.expected_claims) == pytest.approx((15, 10))
    assert answer(visit.app) != before


@pytest.mark.parametrize(
    ("name", "key", "value", "message"),
    [
        ("interest", "interest_typed", -150.0, "Give an interest rate from 0%"),
        ("random_premiums", "random_share_typed", 0.0, "Give a share from 1% to 100%"),
        ("random_premiums", "payment_rate_typed", 0.0, "Give a number of payments above 0"),
        ("regimes", "state_0_spell", 0.0, "Give a length above 0"),
        ("dependent", "environment_0_weight", 100.0, "Give a chance above 0% and below 100%"),
    ],
)
def test_a_bad_number_is_explained_and_the_work_is_kept(name, key, value, message):
    visit = Visit(name)
    before = visit.model
    assert visit.set("text_input", key, value) == before
    assert message in visit.words


def test_a_model_with_its_own_claim_law_says_so_and_one_click_goes_back():
    visit = Visit("regimes", UNIFORM)
    assert "its own claim sizes" not in visit.words
    own = Regimes.like(replace(UNIFORM.model, claim_size=Exponential(1)), 1)
    visit.app.session_state["visit"].history = History(workspace(visit.app).with_model(own))
    visit.app.run()
    assert "its own claim sizes" in visit.words
    assert visit.set("button", "own_claims").states[1].claim_size == Uniform(0, 2)
    assert "its own claim sizes" not in visit.words


def test_gamma_rates_get_a_correlation_slider_and_a_theory_for_any_claims():
    visit = Visit("dependent", UNIFORM)
    visit.set("selectbox", "rates", True)
    assert visit.set("slider", "correlation", -0.5).intensities.correlation == -0.5
    assert "Simulated only" not in visit.words


def test_states_can_be_added_renamed_and_removed():
    visit = Visit(
        "regimes", replace(SMALL, model=replace(Regimes.like(SMALL.model, 1), start="bad")), fold_random_premiums=True
    )
    assert visit.set("button", "add_state").loading == pytest.approx(0.5)
    assert visit.set("text_input", "state_1_name", "![x](y) storm").start == "![x](y) storm"
    assert visit.set("toggle", "payments").premium_rate == 0
    worse = visit.set("text_input", "state_1_mean", 1.5)
    assert workspace(visit.app).insurer.loading == pytest.approx(worse.loading)
    assert worse.loading < 0.4
    left = visit.set("button", "remove_state_1")
    assert ([state.name for state in left.states], left.start) == (["good", "state 3"], "stationary")


def test_environments_share_out_the_chances():
    visit = Visit("dependent", replace(SMALL, model=Dependent.like(SMALL.model)))
    weights = [row.weight for row in visit.set("text_input", "environment_1_weight", 80.0).environments]
    assert weights == pytest.approx([0.1, 0.8, 0.1])
    assert len(visit.set("button", "add_environment").environments) == 4
    assert visit.set("text_input", "environment_3_claim_rate", 20.0).ruin_floor == pytest.approx(0.1)
    assert figures(visit.app)["Capital needed"] == "None is enough"
    assert visit.set("button", "remove_environment_3").ruin_floor == 0
