"""For a moment after an input has left the page, the browser still sends its value. That is no edit."""

from ruinboard.content.company.examples import MUTUAL
from ruinboard.content.presets import POLISH_INSURER, PRESETS
from tests.site.driving import checked, open_page, workspace
from tests.site.test_company_page import FIRM, pressed, typed
from tests.site.test_pages import SMALL

LINES = "line,segment,premium,claims,expenses,reserves\nCars,other motor,100,70,20,30"


def with_echo(app, act):
    """The workspace after `act`; and after a message that also holds the inputs which left the page with it."""
    before = app._tree.get_widget_states()
    meant, sent = workspace(checked(act())), app._tree.get_widget_states()
    present = {state.id for state in sent.widgets}
    departed = [state for state in before.widgets if state.id not in present and not state.HasField("trigger_value")]
    assert departed
    sent.widgets.extend(departed)
    return meant, workspace(checked(app._run(sent)))


def test_a_loaded_insurer_does_not_get_the_capital_of_the_last():
    app, name = open_page("classical", SMALL, {"fold_claims": True}), "Exponential claims (van der Zande)"
    app.selectbox(key="example").set_value(name).run()
    meant, found = with_echo(app, lambda: pressed(app, "accept_offer"))
    assert found.scenario() == meant.scenario() == PRESETS[name]


def test_undo_is_not_undone_by_the_sliders_that_it_replaces():
    app = pressed(open_page("summary"), "start_example")
    assert workspace(app).board_scenario() == MUTUAL
    meant, found = with_echo(app, lambda: pressed(app, "undo"))
    assert found.board_scenario() == meant.board_scenario() == POLISH_INSURER


def test_a_typed_number_outlasts_the_slider_that_it_widens():
    app = open_page("classical", SMALL)
    meant, found = with_echo(app, lambda: typed(app, capital_typed="5000"))
    assert found.base.capital == meant.base.capital == 5000


def test_a_pasted_table_is_not_read_again_once_its_form_has_closed():
    app = pressed(open_page("company", FIRM), "enter_company")
    typed(checked(app.text_area(key="pasted_lines").set_value(LINES).run()), report_capital="50")
    meant, found = with_echo(app, lambda: pressed(app, "report_done"))
    assert [line.premium for line in meant.company.lines] == [100]
    assert found == meant
