"""Hurried clicks and a slow line lose nothing."""

from dataclasses import replace
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from ruinboard.content.company.examples import MUTUAL
from ruinboard.workspace.link import decode
from tests.browser.driving import SlowLine, answer, box, click, link, settle, upload, visit
from tests.browser.test_claims import POLISH_EXPORT
from tests.site.test_pages import SMALL


def workspace(page):
    return decode(parse_qs(urlsplit(page.url).query)["s"][0])


def double_click_slowly(page, button):
    """The second click comes after the page has been drawn again, and lands on whatever is there by then."""
    button.scroll_into_view_if_needed()
    button.hover()
    for count in (1, 2):
        page.mouse.down(click_count=count)
        page.mouse.up(click_count=count)
        settle(page)


def test_a_double_click_removes_one_line_row_or_stress(site, page):
    visit(page, link(site, "company", replace(MUTUAL, horizon=1)))
    double_click_slowly(page, page.locator(".st-key-line_1_remove button"))
    assert workspace(page).company.lines == (MUTUAL.model.lines[0], *MUTUAL.model.lines[2:])

    page.locator(".st-key-enter_company button").click()
    for row in (1, 2):
        page.locator(".st-key-report_add button").click()
        expect(box(page, f"report_{row}_name")).to_be_visible()
        settle(page)
    page.locator(".st-key-report_0_remove button").dblclick()
    settle(page)
    page.reload()
    expect(box(page, "report_0_name")).to_have_value("Line 2")
    assert len(workspace(page).form.lines) == 2

    visit(page, link(site, "decisions", SMALL))
    click(page, "Stresses")
    before = workspace(page).stresses
    double_click_slowly(page, page.get_by_role("button", name="Remove"))
    assert workspace(page).stresses == before[1:]


@pytest.mark.parametrize("share", [0, 0.5, 1])
def test_adopting_and_changing_page_at_once_keeps_the_new_capital(share, site, page):
    """The browser has had only a `share` of the server's reply to the adoption when the page is changed."""
    line = SlowLine()
    page.route_web_socket("**/_stcore/stream", line.connect)
    visit(page, link(site, "claims"))
    upload(page.get_by_test_id("stMain"), POLISH_EXPORT.name, POLISH_EXPORT.read_bytes())
    page.get_by_text("See what adopting changes").click()
    expect(page.locator(".st-key-claims_adopt")).to_be_visible()
    box(page, "claims_wish_capital").fill("9m")
    line.withheld = []
    page.locator(".st-key-claims_adopt button").click()
    while not any(b"Every page now uses these claims" in message for message in line.withheld):
        page.wait_for_timeout(100)
    for _ in range(round(share * len(line.withheld))):
        line.browser.send(line.withheld.pop(0))
    page.wait_for_timeout(200)
    page.get_by_role("link", name="Summary").first.click()
    page.wait_for_timeout(3_500 if share < 1 else 500)  # A link waits three seconds for what was typed.
    line.catch_up()
    expect(page).to_have_title("Summary · Ruinboard")
    expect(answer(page)).to_contain_text("of capital")
    assert "With 9 million" in answer(page).inner_text()
    settle(page)
    expect(box(page, "capital_typed")).to_have_value("9,000,000")
    assert workspace(page).base.capital == 9e6


def test_loading_an_example_asks_in_a_dialog_that_takes_the_focus_and_heeds_escape(site, page):
    visit(page, link(site, "classical", SMALL))
    dialog = page.get_by_role("dialog")
    for leave in (lambda: page.keyboard.press("Escape"), page.get_by_text("Replace the insurer").click):
        assert workspace(page).base == SMALL
        box(page, "example").click()
        page.get_by_role("option").first.click()
        expect(dialog).to_be_visible()
        settle(page)
        assert dialog.evaluate("(box) => box.closest('[data-testid=stDialog]').contains(document.activeElement)")
        leave()
        expect(dialog).to_be_hidden()
        settle(page)
    assert workspace(page).base != SMALL
