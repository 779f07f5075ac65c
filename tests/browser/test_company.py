"""From the annual report to the board's answer."""

from playwright.sync_api import expect

from ruin_core import Scenario
from ruinboard.content import figures
from tests.browser.driving import answer, box, click, download, link, settle, upload, visit
from tests.filings.workbooks import workbook


def test_an_insurer_is_entered_from_its_annual_report(site, page):
    visit(page, link(site, "company"))
    enter = page.get_by_role("button", name="Start from your filing")
    expect(enter).to_be_in_viewport(ratio=1)
    enter.click()
    box(page, "report_0_segment").click()
    page.get_by_role("option", name="Motor liability").click()
    typed = {"capital": "70m", "0_premium": "112m", "0_loss_ratio": "71", "0_expenses": "25", "0_reserves": "120m"}
    for key, text in typed.items():
        box(page, f"report_{key}").fill(text)  # No Enter: the last one travels with the click.
    page.get_by_role("button", name="Show the answer").click()
    expect(answer(page)).to_contain_text("Over the five-year plan, the chance of falling below the requirement")
    settle(page)
    expect(page.locator(".chart").first).to_be_in_viewport(ratio=1)

    click(page, "Examples, open and save")
    saved = Scenario.from_toml(download(page, "Save as a file"))
    (line,) = saved.model.lines
    assert (saved.capital, line.premium, line.expenses, line.reserves) == (70e6, 112e6, 0.25, 120e6)
    ruin = figures.value(saved, "ruin_by_horizon", saved.theory("ruin_by_horizon"))
    expect(answer(page)).to_contain_text(f"of ruin {ruin}")

    page.get_by_role("link", name="Summary").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Summary · Whole company")
    expect(answer(page)).to_contain_text(f"of ruin {ruin}")


def test_a_newcomer_goes_from_the_templates_to_a_verdict_in_three_actions(site, page):
    visit(page, site)
    page.get_by_role("button", name="Start from your filing").click()
    upload(page.locator(".stMain"), "templates.xlsx", workbook())
    expect(page.locator(".st-key-answer_assumed")).to_contain_text("a filed SCR of 60 million EUR")
    page.get_by_role("button", name="Show the answer").click()
    expect(answer(page)).to_contain_text("The solvency ratio is 233%")
    expect(answer(page)).to_contain_text("appetite")
