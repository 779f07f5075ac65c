"""No edit loses or rewrites other work, and each can be taken back."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ruin_core import Company, Cover, InvalidInput, Scenario
from ruin_core.company import line_from_report
from ruin_core.decisions.stress import Stress
from ruinboard import report
from ruinboard.content.company.examples import MUTUAL
from ruinboard.content.presets import POLISH_INSURER, PRESETS
from ruinboard.workspace import Workspace, annual_report, company_edits, file, link
from ruinboard.workspace.history import History
from tests.site.driving import checked, open_page, workspace
from tests.site.test_company_page import FIRM, pressed, typed
from tests.site.test_pages import SMALL, charts, words

START = Workspace(POLISH_INSURER)
OURS = START.loaded(MUTUAL).changed(capital=55e6)
TRIED = OURS.tried(replace(OURS.board_scenario(), capital=70e6))
LINES = tuple(line_from_report(name, "motor_liability", 80e6, 0.72, 0.2, 60e6, 16_000, 0.04) for name in "ABC")
MOTOR = Scenario(Company(lines=LINES, cost_cv=0.04), 90e6, "Motor", "EUR", horizon=1)
DETAILS = {"tabs_company_figures": "Claims and treaties"}


def in_details(app, widget):
    app.session_state["tabs_company_figures"] = "Claims and treaties"  # AppTest does not keep the open tab.
    return workspace(checked(widget.run())).company.lines


def loss_ratio(line):
    return annual_report.reported(line).loss_ratio


@pytest.mark.parametrize("other", [*PRESETS.values(), FIRM], ids=lambda each: each.name)
def test_a_pin_goes_with_its_insurer(other):
    assert TRIED.pinned == OURS.board_scenario()
    assert TRIED.loaded(other).pinned is None


def test_trying_under_another_model_keeps_the_company():
    aside = OURS.with_board_model("classical")
    back = aside.tried(replace(aside.board_scenario(), capital=1e8)).back_at_pin()
    assert back.with_board_model("company").board_scenario() == OURS.board_scenario()


def test_going_back_keeps_the_boards_settings():
    back = TRIED.changed(target=0.001, horizon=3, name="Us", target_ratio=2).back_at_pin()
    assert back.board_scenario() == replace(OURS.board_scenario(), target=0.001, horizon=3, name="Us", target_ratio=2)
    assert (back.base.target_ratio, back.has_proposal) == (2, False)


def test_the_form_outlasts_a_refresh_keeps_the_limit_and_is_empty_the_next_time():
    app = pressed(open_page("company", replace(FIRM, target=0.01)), "enter_company")
    app.selectbox(key="report_0_segment").set_value("legal")
    typed(app, report_capital="40m", report_0_premium="90m", report_0_loss_ratio="70")
    saved = link.decode(link.encode(workspace(app)))
    assert (saved.form.is_open, saved.form.capital, saved.form.lines[0].loss_ratio) == (True, 40e6, 0.7)
    assert file.read(file.write(saved)).workspace == saved == workspace(app)
    pressed(typed(app, report_0_expenses="20", report_0_reserves="30m"), "report_done")
    assert (workspace(app).base.capital, workspace(app).base.target) == (40e6, 0.01)
    assert pressed(app, "enter_company").text_input(key="report_capital").value == ""


def test_undo_takes_back_the_last_edit_alone_and_names_it():
    app = open_page("company", FIRM)
    states = [workspace(app), workspace(pressed(app, "line_1_remove"))]
    states += [workspace(typed(app, line_0_reserves="90")), workspace(typed(app, capital_typed="75"))]
    for name, before in zip(
        ("Starting capital", "Net reserves, Homes", "Remove the line"), states[-2::-1], strict=True
    ):
        assert name in app.button(key="undo").label
        assert workspace(pressed(app, "undo")) == before
        assert name in app.button(key="redo").label
    assert app.button(key="undo").disabled
    assert [workspace(pressed(app, "redo")) for _ in range(3)] == states[1:]


@settings(max_examples=50, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(["undo", "redo"]) | st.integers(1, 4), max_size=20))
def test_the_history_is_a_list_with_a_cursor(moves):
    history, capitals, at = History(START), [START.base.capital], 0
    for move in moves:
        if move == "undo":
            history, at = history.undone(), max(at - 1, 0)
        elif move == "redo":
            history, at = history.redone(), min(at + 1, len(capitals) - 1)
        else:
            history = replace(history, present=START.changed(capital=move)).edited("Capital", history.present)
            if move != capitals[at]:
                capitals, at = [*capitals[: at + 1], move], at + 1
        assert history.present.base.capital == capitals[at]


def test_a_line_that_is_removed_twice_takes_no_other_with_it():
    once = company_edits.without_line(OURS, 1)
    assert company_edits.without_line(once, 1) == once
    assert len(once.company.lines) == len(OURS.company.lines) - 1


def test_removed_rows_and_stresses_come_back():
    app = pressed(pressed(open_page("company", FIRM), "enter_company"), "report_add")
    before = workspace(typed(app, report_1_premium="7"))
    assert len(workspace(pressed(app, "report_1_remove")).form.lines) == 1
    assert workspace(pressed(app, "undo")) == before

    tested = tuple(Stress("", capital_loss=loss) for loss in range(1, 13))
    app = open_page("decisions", SMALL, {"tabs_decisions": "Stresses"}, stresses=tested)
    assert app.button(key="add_stress").disabled
    assert "12 stresses" in words(app)
    assert workspace(pressed(app, "remove_stress_0")).stresses == tested[1:]
    assert workspace(pressed(app, "undo")).stresses == tested


def test_policy_terms_stay_as_typed_and_a_deductible_raises_no_claims():
    app = open_page("company", replace(MOTOR, model=replace(MOTOR.model, lines=LINES[:1])), DETAILS)
    (line,) = in_details(app, app.text_input(key="line_0_size_deductible").set_value("500"))
    assert loss_ratio(line) == pytest.approx(0.72)
    in_details(app, app.text_input(key="line_0_size_limit").set_value("5m"))
    revised = company_edits.revised(company_edits.revised(workspace(app), 0, "loss_ratio", 0.6), 0, "claim_rate", 3e4)
    (line,) = revised.company.lines
    assert (line.claim_size.deductible, line.claim_size.limit) == (500, 5e6)
    assert (loss_ratio(line), line.claim_rate) == pytest.approx((0.6, 3e4))


def test_the_loss_ratio_outlasts_a_premium_of_nothing():
    nothing = company_edits.revised(START.loaded(MOTOR), 0, "premium", 0)
    for held in (nothing, link.decode(link.encode(nothing))):
        assert loss_ratio(company_edits.revised(held, 0, "premium", 40e6).company.lines[0]) == pytest.approx(0.72)


def test_a_treaty_keeps_its_terms_through_a_new_name_and_another_way_to_pay():
    cover = Cover(kind="quota_share", retention=0.65, commission=0.27)
    lines = (replace(LINES[0], reinsurance=(cover,)),)
    app = open_page("company", replace(MOTOR, model=replace(MOTOR.model, lines=lines)), DETAILS)
    in_details(app, app.selectbox(key="line_0_quota_share_way").set_value("loading"))
    assert in_details(app, app.selectbox(key="line_0_quota_share_way").set_value("commission")) == lines
    in_details(app, app.toggle(key="line_0_quota_share").set_value(False))
    app.session_state["tabs_company_figures"] = "Lines of business"
    in_details(app, app.run().text_input(key="line_0_name").set_value("Cars"))
    app.session_state["tabs_company_figures"] = "Claims and treaties"
    (line,) = in_details(app.run(), app.toggle(key="line_0_quota_share").set_value(True))
    assert (line.name, line.reinsurance) == ("Cars", (cover,))


def test_a_line_keeps_its_stresses_under_a_new_name_but_cannot_take_anothers():
    stressed = replace(START.loaded(MOTOR), stresses=(Stress("", catastrophe=5e7, line="B"),))
    assert company_edits.revised(stressed, 1, "name", "Vans").stresses[0].line == "Vans"
    with pytest.raises(InvalidInput, match="Another line"):
        company_edits.revised(stressed, 1, "name", "A")


def test_untouched_swings_follow_the_cost_shock_and_then_the_line():
    shocked = company_edits.changed(START.loaded(MOTOR), cost_cv=0.06)
    line = company_edits.revised(shocked, 0, "segment", "liability").company.lines[0]
    fresh = line_from_report("A", "liability", 80e6, 0.72, 0.2, 60e6, 16_000, 0.06)
    assert (line.frequency_cv, line.reserve_cv) == pytest.approx((fresh.frequency_cv, fresh.reserve_cv))


def test_the_editor_stays_with_its_line_when_one_above_goes():
    app = open_page("company", MOTOR, kept={"chosen_line": [1]})
    pressed(app, "line_0_remove").session_state["tabs_company_figures"] = "Claims and treaties"
    assert app.run().selectbox(key="chosen_line").value == 1
    assert company_edits.line(workspace(app), 1)[0].name == "B"


@pytest.mark.parametrize(
    ("name", "key", "text"), [("interest", "interest_typed", "5"), ("perturbed", "swing_typed", "9")]
)
def test_what_is_given_in_years_stays_whichever_edit_comes_first(name, key, text):
    def edited(*steps):
        app = open_page(name, replace(SMALL, time_unit="month"), {"fold_limit": True, "fold_names": True})
        for step in steps:
            app.session_state["fold_limit"] = app.session_state["fold_names"] = True
            step(app).run()
        return workspace(app), app.text_input(key=key).value

    steps = [
        lambda app: app.text_input(key=key).set_value(text),
        lambda app: app.text_input(key="horizon_typed").set_value("2"),
        lambda app: app.selectbox(key="time_unit").set_value("year"),
    ]
    (first, shown), (second, same) = edited(*steps), edited(*reversed(steps))
    assert (first.base, first.base.horizon, shown, same) == (second.base, 2, text, text)
    assert first.model(name).ruin_probability(12).value == pytest.approx(second.model(name).ruin_probability(12).value)


def test_a_reverse_stress_for_good_reaches_the_link_the_file_and_the_pack():
    app = open_page("decisions", replace(FIRM, capital=200, currency=""), {"tabs_company_decisions": "Reverse stress"})
    chosen = workspace(app.selectbox(key="reverse_lasts").set_value(False).run())
    assert not link.decode(link.encode(chosen)).reverse_one_year
    assert not file.read(file.write(chosen)).workspace.reverse_one_year
    assert not report.about(chosen, chosen.board_scenario()).reverse_one_year


def test_eight_lines_and_a_pin_fit_into_an_address():
    segments = ("motor_liability", "other_motor", "marine", "property", "liability", "credit", "legal", "assistance")
    lines = [
        line_from_report(f"{name} lines", name, 7.3e6 * at + 123_456, 0.613 + at / 97, 0.27, 4.1e6 * at, 900 * at, 0.04)
        for at, name in enumerate(segments, 1)
    ]
    ours = OURS.with_company(replace(MUTUAL.model, lines=tuple(lines)))
    tried = ours.tried(replace(ours.board_scenario(), model=ours.company.stressed(premium=1.0312)))
    assert len(link.encode(tried)) < 1_900
    assert link.decode(link.encode(tried)) == tried


def test_the_presenter_offers_other_ways_and_the_way_back_and_never_calls_the_proposal_today():
    app = pressed(pressed(open_page("summary", SMALL), "present"), "step_proposal")
    pressed(app, "try_capital")
    assert {"try_premium", "restore"} <= {button.key for button in app.button}
    for step in ("verdict", "outlook", "models", "stresses"):
        shown = words(pressed(app, f"step_{step}")) + str(charts(app))
        assert "today" not in shown.lower().replace("time from today", "")
    assert workspace(pressed(pressed(app, "step_proposal"), "restore")).board_scenario() == SMALL
