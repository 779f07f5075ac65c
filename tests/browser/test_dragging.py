"""The answer follows the capital handle before it is let go, and the server hears nothing until then."""

import re

import pytest
from playwright.sync_api import expect

from ruinboard.content.company.examples import COMPANIES
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.site.burst import ANSWER_MARK
from tests.browser.driving import SlowLine, answer, box, enter, link, settle, slider_point, type_into, visit

MOTOR = COMPANIES["A motor insurer (invented)"]
PLACES = {
    "summary": ("", POLISH_INSURER, ""),
    "model": ("interest", POLISH_INSURER, ""),
    "company": ("company", MOTOR, ""),
    "presenting": ("", MOTOR, "&present=1"),
}
STANDING_OUT = """found => {
  const opacity = (part) => (part ? getComputedStyle(part).opacity * opacity(part.parentElement) : 1);
  return found.filter((part) => part.checkVisibility() && opacity(part) > 0.5).map((part) => part.textContent);
}"""


def seen(page):
    """The answer, the colour beside it, and the first figure if there is one."""
    colour = answer(page).locator("p:visible").evaluate("answer => getComputedStyle(answer).borderLeftColor")
    return answer(page).inner_text().strip(), colour, page.locator(".stMetric:visible").all_inner_texts()[:1]


def drag_to(page, share):
    before = answer(page).inner_text()
    page.mouse.move(*slider_point(page, "capital", share), steps=3)
    expect(answer(page)).not_to_have_text(before, use_inner_text=True)
    page.wait_for_timeout(100)
    return seen(page), page.locator(".chart .marker b:visible").first.bounding_box()


@pytest.mark.parametrize("place", PLACES)
def test_the_figure_its_verdict_and_the_marker_follow_the_handle(place, site, page):
    path, scenario, more = PLACES[place]
    messages = []
    page.on("websocket", lambda socket: socket.on("framesent", lambda message: messages.append(message)))
    visit(page, link(site, path, scenario) + more)
    sent, address = len(messages), page.url

    page.mouse.move(*slider_point(page, "capital", 0.5))
    page.mouse.down()
    (poor, marker_then), (rich, marker_now) = drag_to(page, 0.05), drag_to(page, 0.9)
    assert ("inside" in poor[0], "inside" in rich[0]) == (False, True), rich[0]
    assert poor[1] != rich[1]
    assert marker_now != marker_then
    assert (len(messages), page.url) == (sent, address)

    page.mouse.up()
    expect(page).not_to_have_url(address)
    settle(page)
    expect(page.locator(".stand-in, .chart .marker b:visible, .replaced")).to_have_count(0)
    assert seen(page) == rich


@pytest.mark.parametrize("path", ["interest", "company"])
def test_no_chance_at_the_old_capital_stands_out_while_the_handle_is_held(path, site, page):
    visit(page, link(site, path, MOTOR if path == "company" else POLISH_INSURER))
    main = page.locator(".stMain")
    old = re.findall(r"[\d.]+%", main.locator(".stMetric").first.inner_text())[0]
    assert main.get_by_text(old).evaluate_all(STANDING_OUT)

    page.mouse.move(*slider_point(page, "capital", 0.5))
    page.mouse.down()
    (_, _, [figure]), _ = drag_to(page, 0.05)
    stale = main.get_by_text(old).filter(visible=True)
    assert stale.count()
    assert stale.evaluate_all(STANDING_OUT) == []
    new = re.findall(r"[\d.]+%", figure)[0]
    assert len(main.get_by_text(new).evaluate_all(STANDING_OUT)) >= 2  # The answer and its figure.


def test_a_new_answer_is_shown_before_the_browser_hears_of_its_run(site, page):
    since_move = []

    def came_ahead():
        return bool(since_move) and ANSWER_MARK.encode() in since_move[0]

    def relay(route):
        def hear(message):
            if not came_ahead():  # After such an answer the browser gets nothing more.
                route.send(message)
            since_move.append(message)

        route.connect_to_server().on_message(hear)

    page.route_web_socket("**/_stcore/stream", relay)
    visit(page, link(site, "classical"))
    for step in range(1, 11):  # On a busy machine an answer may be too slow to go ahead.
        since_move.clear()
        page.locator(".st-key-slider-margin .stSlider input").press("ArrowRight")
        expect(answer(page)).to_contain_text(f" {10 + step / 2:g}% margin")
        if came_ahead():
            break
        settle(page)
    assert came_ahead()


def test_a_handle_that_returns_or_is_overtaken_leaves_the_pages_own_words(site, page):
    line = SlowLine()
    page.route_web_socket("**/stream", line.connect)
    visit(page, link(site, "classical"))
    type_into(page, "capital_typed", 512_345)  # Between two stops.
    page.locator(".st-key-slider-capital .stSlider input").focus()
    page.keyboard.press("Shift")
    assert "512,000 PLZ" in answer(page).inner_text()

    line.withheld = []  # Or the server's reply could rewrite the box in the instant between typing and Enter.
    page.keyboard.press("Home")
    expect(answer(page)).to_contain_text("With no capital")
    enter(page, "capital_typed", "700000")
    page.wait_for_timeout(500)
    line.catch_up()
    expect(answer(page)).to_contain_text("700,000 PLZ", use_inner_text=True)
    settle(page)
    expect(page.locator(".stand-in")).to_have_count(0)
    start = seen(page)
    label = page.locator(".st-key-slider-capital .stSlider label").bounding_box()
    assert box(page, "capital_typed").bounding_box()["x"] > label["x"] + label["width"]

    handle = page.get_by_test_id("stSliderThumbValue").first.locator("..").bounding_box()
    x, y = handle["x"] + handle["width"] / 2, handle["y"] + handle["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x - 60, y, steps=2)
    expect(page.locator(".stand-in").first).to_be_visible()
    page.mouse.move(x, y, steps=2)
    page.mouse.up()
    expect(page.locator(".stand-in")).to_have_count(0)
    assert seen(page) == start


def test_after_a_release_the_answer_is_sent_before_the_sidebar_and_the_models_panel(site, page):
    frames = []
    page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: frames.append(frame)))
    visit(page, link(site, "interest"))
    frames.clear()
    page.get_by_role("slider", name="Safety margin").press("End")
    expect(answer(page)).to_contain_text("60% margin")
    settle(page)
    said, *others = (
        next(place for place, frame in enumerate(frames) if words in frame)
        for words in (b"% margin", b"Starting capital", b"Load an example")
    )
    assert said < min(others)
