"""The buttons that make a pack. Progress and cancelling need a browser, and are tested in one."""

import base64
import errno
import json
from dataclasses import replace

from ruin_core import NoAnswer
from ruinboard import report
from ruinboard.content.presets import POLISH_INSURER
from tests.site.driving import checked, open_page, sliders

UNDERPRICED = replace(POLISH_INSURER, model=POLISH_INSURER.model.with_loading(-0.1))


def handed_over(app):
    return [json.loads(element.proto.json) for element in app.get("bidi_component") if element.key == "hand_over"]


def test_the_seven_answers_are_handed_over_once_a_click_and_never_when_stale():
    app = open_page("polish_insurer", UNDERPRICED)
    assert handed_over(app) == []
    (first,) = handed_over(checked(app.button(key="make_xlsx").click().run()))
    assert first["name"] == "polish-insurer-seven-answers.xlsx"
    assert base64.b64decode(first["content"]).startswith(b"PK")
    assert handed_over(checked(app.run())) == [first]
    (again,) = handed_over(checked(app.button(key="make_xlsx").click().run()))
    assert again["mark"] != first["mark"]
    assert handed_over(checked(sliders(app)["capital"].set_value(0).run())) == []


def refuse(*arguments, **options):
    raise NoAnswer("There is no answer")


def test_a_pack_that_cannot_be_made_says_why(monkeypatch):
    monkeypatch.setattr(report, "seven_answers", refuse)
    app = checked(open_page("polish_insurer", UNDERPRICED).button(key="make_pdf").click().run())
    assert any("There is no answer" in each.value for each in (*app.info, *app.warning, *app.error))
    assert handed_over(app) == []


def fill_the_disk(*arguments, **options):
    raise OSError(errno.ENOSPC, "No space left on device")


def test_a_fault_while_the_pack_is_made_gives_a_message_and_the_button_back(monkeypatch):
    monkeypatch.setattr(report, "seven_answers", fill_the_disk)
    app = checked(open_page("polish_insurer", UNDERPRICED).button(key="make_pdf").click().run())
    assert any("could not be made" in each.value for each in app.info)
    assert (handed_over(app), app.button(key="make_pdf").disabled) == ([], False)
