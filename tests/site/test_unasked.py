"""Nothing is changed unasked, and a page speaks in its own labels."""

from dataclasses import replace

import pytest

from ruin_core import Cover, InvalidInput
from ruin_core.laws import Burr
from ruin_core.models import MODELS, as_classical
from ruinboard import wording
from ruinboard.content.company.examples import MUTUAL
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.wording import messages
from ruinboard.workspace.workspace import same_averages
from tests.site.driving import open_page, sliders, workspace
from tests.site.test_pages import EXPONENTIAL, SMALL, charts, words

QUICK = replace(SMALL, model=EXPONENTIAL)


def reply(app, label):
    return next(button for button in app.button if button.label == label).click().run()


@pytest.mark.parametrize("choice", ["Keep the averages", "Change every model", "Cancel"])
def test_an_edit_that_would_move_the_other_models_asks_first(choice):
    app = open_page("regimes", replace(QUICK, model=EXPONENTIAL.with_loading(1.8)))
    before = workspace(app)
    good, bad = before.model("regimes").states
    app.text_input(key="state_1_rate").set_value(str(2 * bad.claim_rate)).run()
    assert workspace(app) == before
    assert "That changes the number of claims by +" in app.warning[0].value
    after = workspace(reply(app, choice))
    assert same_averages(as_classical(after.model("regimes")), after.insurer)
    assert (after.insurer == before.insurer) == (choice != "Change every model")
    first, second = (state.claim_rate for state in after.model("regimes").states)
    assert second / first == pytest.approx((1 if choice == "Cancel" else 2) * bad.claim_rate / good.claim_rate)


@pytest.mark.parametrize("model", [name for name in MODELS if name != "classical"])
def test_no_slider_of_a_model_moves_the_others(model):
    folds = {"fold_waits": True, "fold_payments": True, f"tabs_{model}": "Sample paths"}
    app = open_page(model, QUICK, folds)
    for slider in app.main.slider:
        slider.set_value(slider.value + (slider.step if slider.value < slider.max else -slider.step))
    after = workspace(app.run())
    assert after.variants or not app.main.slider
    assert after.insurer == EXPONENTIAL


def test_the_polish_page_says_when_it_shows_another_insurer():
    notice = "not for the assignment’s own Polish insurer"
    app = open_page("polish_insurer", SMALL, {"tabs_polish": "2\u2002Erlang-2 formula"})
    assert f"These answers are for “Small”, {notice}" in words(app)
    app.button(key="load_polish").click().run().button(key="accept_offer").click().run()
    assert workspace(app).base == POLISH_INSURER
    assert notice not in words(app)


def test_a_widened_slider_shrinks_again():
    app = open_page("classical", QUICK)
    usual = sliders(app)["capital"].max
    assert sliders(app.text_input(key="capital_typed").set_value("1000000").run())["capital"].max == 1.5e6
    assert sliders(sliders(app)["capital"].set_value(9e5).run())["capital"].max == 1.5e6
    assert sliders(app.text_input(key="capital_typed").set_value("12").run())["capital"].max == usual


def test_refusals_use_the_label_and_the_unit_of_their_input():
    app = open_page("classical", QUICK, {"fold_claims": True, "fold_limit": True})
    for key, typed, said in [
        ("claim_rate_typed", "-1", "“Claims a year” must be above 0, not −1."),
        ("target_typed", "150", "must be at most 99.9%, not 150%."),
        ("horizon_typed", "0", "must be above 0"),
    ]:
        shown = [error.value for error in app.text_input(key=key).set_value(typed).run().error]
        assert any(said in text for text in shown), shown
    assert workspace(app).base == QUICK


@pytest.mark.parametrize(
    ("build", "given", "said"),
    [
        (lambda: replace(MUTUAL.model.lines[0], expenses=1.2), 1.2, "“Box” must be at most 100%, not 120%."),
        (lambda: Cover(kind="quota_share", retention=1.2, loading=0), 1.2, "“Box” must be at most 100%, not 120%."),
        (lambda: replace(MUTUAL.model.lines[0], claim_size=Burr(0.5, 1, 1)), "burr", "Claim size has so heavy a tail"),
        (lambda: replace(MUTUAL.model.lines[0], name="my_line", segment="x"), "x", "Line 'my_line': Unknown"),
    ],
)
def test_a_refusal_from_deep_in_a_company_has_the_pages_words_and_units(build, given, said):
    with pytest.raises(InvalidInput) as refusal:
        build()
    assert messages.refusal(refusal.value, "Box", given, percent=True).startswith(said)


@pytest.mark.parametrize(
    ("low", "high", "reading"),
    [(0.0031, 0.0039, "0.310% to 0.390%"), (0.003506, 0.003510, "0.351% ± 0.0002%"), (0, 0.002, "0 to 0.200%")],
)
def test_the_ends_of_an_interval_never_read_the_same(low, high, reading):
    assert wording.interval(low, high) == reading


def test_chances_on_a_log_scale_are_dots_and_capital_is_bars():
    chances, capitals = charts(open_page("compare", QUICK))
    assert {trace["type"] for trace in chances["traces"]} == {"scatter"}
    assert {trace["type"] for trace in capitals["traces"]} == {"bar"}
