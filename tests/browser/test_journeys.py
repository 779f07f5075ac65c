"""Two meetings from start to finish: the story, a proposal, a saved file reopened whole, and the pack."""

import io
import re
from dataclasses import replace
from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import expect
from pypdf import PdfReader

from ruin_core import Company, Cover, Investments, Line, Lognormal, Scenario
from ruinboard import wording
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.workspace.link import decode
from tests.browser.driving import (
    answer,
    click,
    download,
    go_to,
    link,
    serious_violations,
    settle,
    type_into,
    upload,
    visit,
)

MOTOR = Line(
    name="Motor",
    premium=60e6,
    expenses=0.25,
    claim_rate=12_000,
    claim_size=Lognormal(7.4, 1.2),
    frequency_cv=0.06,
    reserves=50e6,
    reserve_cv=0.08,
    reinsurance=(Cover(kind="excess_of_loss", retention=2e6, loading=0.4),),
)
COMPANY = Company(
    lines=(MOTOR,),
    cost_cv=0.04,
    requirement=12e6,
    investments=Investments(amount=60e6, mean_return=0.02, volatility=0.04),
)
SHORT = Scenario(COMPANY, 14e6, "Harbour Mutual", "EUR", horizon=3)


def workspace_of(page):
    return decode(parse_qs(urlsplit(page.url).query)["s"][0])


def step(page, key, name):
    page.keyboard.press(key)
    expect(page).to_have_url(re.compile(f"step={name}"))
    settle(page)
    for part in (answer(page), page.locator(".st-key-presenter")):
        expect(part).to_be_in_viewport(ratio=1)
    return answer(page)


def present(page):
    page.get_by_role("button", name="Present").click()
    expect(page).to_have_url(re.compile("step=verdict"))
    settle(page)
    expect(page.get_by_test_id("stSidebar")).to_be_hidden()
    assert page.evaluate("Boolean(document.fullscreenElement)")


def try_the_cheapest(page):
    page.get_by_role("button", name="Try").first.click()
    expect(answer(page)).to_contain_text("The proposal")
    settle(page)
    expect(page.locator(".st-key-presenter")).to_be_in_viewport(ratio=1)


def minutes(page, new_page, site):
    """Leaves the presentation, saves, and makes the pack in another browser from the file alone. Gives its pages."""
    page.keyboard.press("Escape")
    expect(page.get_by_test_id("stSidebar")).to_be_visible()
    page.wait_for_function("!document.fullscreenElement")
    settle(page)
    click(page, "Examples, open and save")
    saved, agreed, said = download(page, "Save as a file"), workspace_of(page), answer(page).inner_text()

    later = new_page()
    visit(later, link(site, "classical"))
    click(later, "Examples, open and save")
    upload(later.get_by_test_id("stSidebar"), "meeting.toml", saved)
    expect(later.get_by_role("button", name="Undo")).to_be_visible()
    go_to(later, "Summary")
    expect(answer(later)).to_have_text(said)
    assert workspace_of(later) == agreed
    pack = PdfReader(io.BytesIO(download(later, "Board pack")))
    return agreed, [" ".join(sheet.extract_text().split()) for sheet in pack.pages]


def test_the_polish_insurers_meeting(site, new_page):
    page = new_page()
    visit(page, link(site, "decisions"))
    type_into(page, "cost_of_capital_typed", 8)
    go_to(page, "Summary")
    present(page)
    expect(answer(page)).to_contain_text("0.351%")

    # The owners ask for a dividend. After the mouse has used a slider, the clicker must still turn the page.
    handle = page.locator(".st-key-slider-capital .stSlider").bounding_box()
    page.mouse.click(handle["x"] + handle["width"] / 5, handle["y"] + handle["height"] - 20)
    expect(answer(page)).to_contain_text("above your 0.5% limit")
    settle(page)
    capital = workspace_of(page).base.capital
    expect(step(page, "ArrowRight", "outlook")).to_contain_text("within 1 year")
    assert workspace_of(page).base.capital == capital
    type_into(page, "capital_typed", 300_000)
    expect(answer(page)).to_contain_text("3.28%")
    expect(step(page, "PageDown", "models")).to_contain_text("are above your 0.5% limit")
    expect(step(page, "ArrowRight", "stresses")).to_contain_text("The worst case is")
    assert serious_violations(page) == []
    expect(step(page, "ArrowRight", "proposal")).to_contain_text("Add 169,000 PLZ of capital")
    expect(answer(page)).to_contain_text("13,500 PLZ a year")
    try_the_cheapest(page)
    expect(answer(page)).to_contain_text("goes from 3.28% to 0.496%")
    for _ in range(3):
        page.keyboard.press("ArrowLeft")
    expect(step(page, "PageUp", "verdict")).to_contain_text("469,000 PLZ")

    agreed, pack = minutes(page, new_page, site)
    assert (agreed.base.capital, agreed.cost_of_capital) == (469_000, 0.08)
    assert agreed.pinned == replace(POLISH_INSURER, capital=300_000)
    assert all(words in pack[0] for words in ("0.496%", "above your 0.5% limit", "luck of claims"))
    assert "The proposal adds 169,000 PLZ of capital" in pack[1]


def test_the_meeting_of_a_company_outside_its_limit(site, new_page):
    page = new_page()
    visit(page, link(site, "", SHORT))
    present(page)
    expect(answer(page)).to_contain_text("Outside the appetite")
    expect(step(page, "ArrowRight", "outlook")).to_contain_text("the three-year plan")
    expect(step(page, "ArrowRight", "models")).to_contain_text(wording.estimate(SHORT.theory("ruin_by_horizon")))
    expect(step(page, "ArrowRight", "stresses")).to_contain_text("before any stress")
    expect(step(page, "ArrowRight", "proposal")).to_contain_text("Add 8.8 million")
    try_the_cheapest(page)
    expect(answer(page)).to_contain_text("inside the appetite")

    agreed, pack = minutes(page, new_page, site)
    proposal = agreed.company_scenario()
    assert agreed.pinned == SHORT
    assert SHORT.theory("ruin_by_horizon").value > 0.005 >= proposal.theory("ruin_by_horizon").value
    assert all(words in pack[0] for words in ("Harbour Mutual", "inside the appetite", "reserves"))
    assert "The proposal" in pack[1]


def test_on_a_phone_the_menu_closes_after_a_choice(site, new_page):
    page = new_page(viewport={"width": 390, "height": 844}, has_touch=True)
    visit(page, link(site, "classical"))
    page.get_by_test_id("stExpandSidebarButton").tap()
    page.get_by_role("link", name="Polish insurer").tap()
    expect(page).to_have_url(re.compile("polish-insurer"))
    expect(page.get_by_test_id("stSidebar")).to_have_attribute("data-collapsed", "true")
    expect(answer(page)).to_be_in_viewport()
