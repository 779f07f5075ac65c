"""The page “Your company”, and the sidebar while a company is in use, run without a browser."""

from dataclasses import replace

import pytest

from ruin_core import Company, Cover, Exponential, Gamma, Line, Lognormal, Scenario, Step
from ruin_core.laws import Layer, Mixture, ReturnPeriods
from ruinboard import wording
from ruinboard.content.company.examples import MUTUAL
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.workspace import link
from tests.site.driving import answer, checked, open_page, sliders, workspace
from tests.site.test_pages import SMALL, readable, words

HOMES = Line(name="Homes", segment="property", premium=180, expenses=0.3, claim_rate=100, claim_size=Gamma(2, 2))
CARS = Line(name="![c](c)", segment="other_motor", premium=70, claim_rate=50, claim_size=Exponential(1))
TREATY = Cover(kind="quota_share", retention=0.5, loading=0.1)
FIRM = Scenario(Company(lines=(HOMES, replace(CARS, reinsurance=(TREATY,)))), 60, "Firm", "EUR", horizon=2)


def typed(app, **texts):
    for key, text in texts.items():
        app.text_input(key=key).set_value(text)
    return checked(app.run())


def pressed(app, key):
    return checked(app.button(key=key).click().run())


def test_an_example_replaces_the_insurer_until_it_is_undone():
    app = open_page("company")
    assert workspace(app).board_scenario() == POLISH_INSURER  # Looking changes nothing.
    app.selectbox(key="example").set_value(MUTUAL.name).run()
    assert "<td>Classical</td><td>Whole company</td>" in words(app)
    assert wording.estimate(MUTUAL.theory("breach_by_horizon")) in answer(readable(pressed(app, "accept_offer")))
    assert 100e6 <= sliders(app)["capital"].max <= 300e6
    assert workspace(pressed(app, "undo")).board_scenario() == POLISH_INSURER


def test_the_first_screen_asks_before_its_example_only_if_something_was_set():
    app = pressed(open_page("summary"), "start_example")
    assert workspace(app).board_scenario() == MUTUAL
    own = workspace(typed(pressed(app, "undo"), capital_typed="600000"))
    assert workspace(pressed(app, "start_example")) == own
    assert workspace(pressed(app, "accept_offer")).board_scenario() == MUTUAL


def test_the_form_names_what_is_missing_or_refused_and_keeps_the_rest():
    app = typed(pressed(open_page("company", FIRM), "enter_company"), report_0_premium="90", report_0_expenses="20")
    message = pressed(app, "report_done").error[0].value
    assert all(label in message for label in ("Own funds", "Segment", "Loss ratio", "Net reserves"))
    app.selectbox(key="report_0_segment").set_value("legal")
    typed(app, report_capital="40", report_0_loss_ratio="70", report_0_reserves="0")
    app.text_input(key="report_requirement").set_value("-3")
    assert "Required capital" in pressed(app, "report_done").error[0].value
    assert workspace(app).board_scenario() == FIRM
    (line,) = workspace(pressed(app, "report_done")).company.lines
    assert (line.name, line.premium, line.expenses) == ("Legal expenses", 90, 0.2)


def test_lines_are_revised_added_and_removed():
    app = typed(open_page("company", FIRM), line_0_claim_rate="0")
    assert "Claims a year” must be at least" in app.error[0].value
    assert workspace(app).board_scenario() == FIRM
    assert workspace(typed(app, line_0_loss_ratio="50")).company.lines[0].claim_size.mean == pytest.approx(0.9)
    pressed(pressed(app, "add_line"), "line_0_remove")
    assert [line.name for line in workspace(app).company.lines] == [CARS.name, "Line 3"]
    assert app.text_input(key="line_1_premium").value == "70"
    assert len(workspace(pressed(app, "undo")).company.lines) == 3


def test_a_treaty_keeps_its_cost_when_repriced_and_its_terms_when_switched_off():
    tab = "tabs_company_figures"
    app = open_page("company", replace(FIRM, horizon=1), {tab: "Claims and treaties"})

    def then(widget):
        app.session_state[tab] = "Claims and treaties"  # AppTest does not keep the open tab.
        return workspace(checked(widget.run())).company

    then(app.toggle(key="line_0_excess_of_loss").set_value(True))
    limited = then(app.text_input(key="line_0_layer_0_limit").set_value("2"))
    priced = then(app.selectbox(key="line_0_layer_0_way").set_value("price"))
    assert priced.lines[0].reinsurance[0].loading is None
    assert priced.expected_income == pytest.approx(limited.expected_income, abs=0.01)
    assert then(app.toggle(key="line_0_excess_of_loss").set_value(False)) == FIRM.model
    assert then(app.toggle(key="line_0_excess_of_loss").set_value(True)) == priced
    unlimited = then(app.text_input(key="line_0_layer_0_limit").set_value(""))
    assert unlimited.lines[0].reinsurance[0].limit is None


def on_treaties(scenario):
    """The page, and a function that runs a changed widget and gives the first line."""
    tab = "tabs_company_figures"
    app = open_page("company", replace(scenario, horizon=1), {tab: "Claims and treaties"})

    def then(widget):
        app.session_state[tab] = "Claims and treaties"
        return workspace(checked(widget.run())).company.lines[0]

    return app, then


STORMS = Line(name="Storms", premium=0, claim_rate=0.5, claim_size=Exponential(20))
LOWEST = Cover(kind="excess_of_loss", retention=10, limit=20, price=3)
STORMY = replace(FIRM, model=Company(lines=(replace(STORMS, reinsurance=(LOWEST,)), HOMES)))


def test_a_tower_is_built_row_by_row_and_an_overlap_is_refused_with_the_rest_kept():
    app, then = on_treaties(STORMY)
    assert [(x.retention, x.limit) for x in then(app.button(key="line_0_add_layer").click()).layers] == [
        (10, 20),
        (30, 30),
    ]
    then(app.text_input(key="line_0_layer_1_reinstatements").set_value("2"))
    built = then(app.text_input(key="line_0_layer_1_share").set_value("80"))
    assert (built.layers[1].reinstatements, built.layers[1].share) == (2, 0.8)
    assert then(app.text_input(key="line_0_layer_0_limit").set_value("25")) == built
    assert "25 xs 10 and 30 xs 30" in app.error[0].value
    then(app.toggle(key="line_0_excess_of_loss").set_value(False))
    saved = link.decode(link.encode(workspace(app)))
    assert saved.notes[0].tower == built.layers
    assert then(app.toggle(key="line_0_excess_of_loss").set_value(True)) == built
    assert then(app.button(key="line_0_layer_0_remove_10").click()).layers == built.layers[1:]


def test_a_quote_is_entered_as_a_rate_on_line_and_changes_no_cover():
    app, then = on_treaties(STORMY)
    then(app.button(key="line_0_add_quote").click())
    assert then(app.selectbox(key="line_0_quote_0_way").set_value("rate_on_line")).quotes[0].rate_on_line == 0.15
    line = then(app.text_input(key="line_0_quote_0_rate_on_line").set_value("12"))
    assert (line.quotes[0].fixed_price, line.layers) == (pytest.approx(2.4), (LOWEST,))


def test_a_pasted_table_becomes_the_lines_events_once_a_steep_one_has_its_largest():
    app, then = on_treaties(STORMY)
    assert then(app.text_area(key="line_0_events").set_value("10;20\n20;70")) == STORMY.model.lines[0]
    line = then(app.text_input(key="line_0_events_largest").set_value("150"))
    assert line.claim_size == Layer(ReturnPeriods((10, 20), (20, 70)), limit=150)
    assert line.claim_rate == pytest.approx(0.10536, abs=1e-5)


def test_a_commission_slides_by_the_points_that_are_typed():
    app, then = on_treaties(replace(FIRM, model=Company(lines=(replace(HOMES, reinsurance=(TREATY,)),))))
    assert len(then(app.selectbox(key="line_0_quota_share_way").set_value("sliding")).reinsurance[0].slide) == 2
    line = then(app.text_input(key="line_0_quota_share_slide").set_value("50: 35; 90%: 12,5"))
    assert line.reinsurance[0].commission == ((0.5, 0.35), (0.9, 0.125))


def test_the_plan_takes_what_is_typed_and_only_whole_years():
    app = open_page("company", FIRM, {"tabs_company_figures": "Plan", "fold_method": True, "fold_limit": True})
    app.session_state["tabs_company_figures"] = "Plan"
    typed(
        app,
        plan_volume_0_2="25",
        plan_capital_None_1="-5",
        requirement="30",
        target_ratio_typed="180",
        payout="40",
        invested_amount="200",
        plan_years="2.5",
    )
    company = workspace(app).company
    assert (company.requirement, company.payout, company.assets.amount) == (30, 0.4, 200)
    assert set(company.plan) == {Step(year=2, line=company.lines[0].name, volume=1.25), Step(year=1, capital=-5)}
    assert (workspace(app).base.target_ratio, workspace(app).base.horizon) == (1.8, 2)
    assert "whole years" in app.error[0].value


def test_the_margin_slider_sets_the_margin_that_the_page_shows():
    app = open_page("company", FIRM)
    sliders(app)["margin"].set_value(20.0).run()
    assert workspace(app).company.loading == pytest.approx(0.2)

    app = open_page("classical", FIRM, {"fold_claims": True})
    assert "averages only" in words(app)
    assert "claim_rate" not in sliders(app)
    sliders(app)["margin"].set_value(20.0).run()
    lines = workspace(app).company.lines
    assert 0.7 * lines[0].premium + lines[1].premium == pytest.approx(1.2 * 150)


def test_going_back_to_the_company_asks_before_it_replaces_other_claims():
    app = open_page("claims", FIRM, {"fold_claims": True})
    app.selectbox(key="board_model").set_value("classical")
    app.session_state["fold_claims"] = True
    edited = workspace(typed(app.run(), claim_rate_typed="99"))
    app.selectbox(key="board_model").set_value("company").run()
    assert "claims and premium that you set" in app.warning[0].value
    assert workspace(app) == edited
    assert workspace(pressed(app, "board_model-reply-0")).board_scenario() == FIRM


def test_a_mixture_is_edited_part_by_part_and_refusals_use_the_labels():
    law = Mixture((0.5, 0.5), (Lognormal(0, 0.5), Exponential(1)))
    app = open_page("claims", replace(SMALL, model=replace(SMALL.model, claim_size=law)), {"fold_claims": True})
    app.session_state["fold_claims"] = True
    typed(app, size_0_share="80", size_0_sigma="-1")
    assert workspace(app).insurer.claim_size.weights == pytest.approx((0.8, 0.2))
    assert "Spread of the logarithm” must be" in app.error[0].value
