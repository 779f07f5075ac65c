"""What holds on every page."""

from dataclasses import replace
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from ruin_core import Classical, Exponential, Regimes, Scenario
from ruinboard.site.catalogue import PAGES
from tests.browser.driving import answer, link, serious_violations, serve, settle

MARKUP = "![i](http://127.0.0.1:9/i) <img src=http://127.0.0.1:9/j> **b**"
INSURER = Classical(premium_rate=13, claim_rate=10, claim_size=Exponential(1))
REGIMES = Regimes.like(INSURER, year=1)
MARKED_UP = Scenario(
    replace(REGIMES, states=(replace(REGIMES.states[0], name=MARKUP), *REGIMES.states[1:])),
    capital=100,
    name=MARKUP,
    currency="![](//127.0.0.1:9/c)",
    time_unit="year",
)


@pytest.fixture(scope="module")
def unvisited_site(browser):
    """Every visit to this server is a deep link, so its first page is one too."""
    with serve() as address:
        yield address


@pytest.mark.parametrize("entry", PAGES[::-1], ids=lambda entry: entry.name)
def test_a_deep_link_opens_answers_and_stays_on_this_server(entry, unvisited_site, page):
    hosts, faults = set(), []
    page.on("request", lambda request: hosts.add(urlsplit(request.url.removeprefix("blob:")).netloc))
    page.on("pageerror", faults.append)
    page.goto(link(unvisited_site, entry.url_path, MARKED_UP))
    settle(page)

    expect(page).to_have_title(f"{entry.title} · Ruinboard")
    heading = page.get_by_test_id("stSidebar").get_by_role("heading").first
    assert heading.inner_text().replace("\u2060", "") == MARKUP
    assert "could not finish" not in page.inner_text("body")
    assert serious_violations(page) == []

    if entry.name != "claims":
        names_capital = page.locator(".st-key-answer_accounts") if entry.name == "company" else answer(page)
        expect(names_capital).to_contain_text("100 ![]")
        page.get_by_role("slider", name="Starting capital").press("End")
        expect(names_capital).to_contain_text("150 ![]")
    assert hosts - {""} == {urlsplit(unvisited_site).netloc}
    assert faults == []
