"""A pack is made with progress, stops when nobody wants it, and is of what the screen shows."""

import io
from dataclasses import replace

from playwright.sync_api import expect
from pypdf import PdfReader

from tests.browser.driving import box, download, link, settle, type_into, visit
from tests.browser.test_hurried_hand import SMALL

# No font has this private character.
UNSETTABLE = replace(SMALL, name="Small \U0010ff00")


def first_page(content):
    return PdfReader(io.BytesIO(content)).pages[0].extract_text()


def test_a_pack_shows_progress_can_be_stopped_and_arrives_in_one_click(site, probe, page):
    downloads = []
    page.on("download", lambda started: downloads.append(started.suggested_filename))
    button, place = page.get_by_role("button", name="Board pack (PDF)"), page.locator(".st-key-packs")

    def start():
        button.click()
        expect(place).to_contain_text("Held…")
        expect(place.get_by_role("progressbar")).to_be_visible()

    def has_stopped():
        expect(button).to_be_visible()
        probe.falls_silent("pack held")

    visit(page, link(site, "", UNSETTABLE))
    with probe.holding_reads():
        start()
        place.get_by_role("button", name="Cancel").click()
        has_stopped()

        start()
        type_into(page, "capital_typed", 700_000)
        expect(place).to_contain_text("The figures changed, so the pack was stopped.")
        has_stopped()

        start()
        page.get_by_role("link", name="Compare").click()
        expect(place).to_have_count(0)
        page.get_by_role("link", name="Summary").click()
        settle(page)
        has_stopped()
    assert downloads == []

    assert "700,000 PLZ" in first_page(download(page, "Board pack"))
    expect(place).to_contain_text("no installed font has (U+10FF00)")
    settle(page)
    assert downloads == ["small-board-pack.pdf"]

    # The finished pack is kept, but not for a value that has been typed since.
    box(page, "capital_typed").fill("650000")
    assert "650,000 PLZ" in first_page(download(page, "Board pack"))
    settle(page)
    assert len(downloads) == 2
