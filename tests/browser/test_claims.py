"""From an uploaded claims file to the board's summary."""

import re
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.driving import answer, box, click, figures, link, settle, upload, visit

POLISH_EXPORT = Path(__file__).parents[1] / "claims" / "files" / "polish_excel.csv"


def open_claims(page, name, content):
    upload(page.get_by_test_id("stMain"), name, content)


def test_the_polish_export_becomes_the_insurer_of_the_summary(site, page, shared_cache):
    page.goto(site)
    expect(answer(page)).to_contain_text("500,000 PLZ")
    page.get_by_role("link", name="Your claims").click()
    expect(answer(page)).to_contain_text("Open your claims file")
    open_claims(page, POLISH_EXPORT.name, POLISH_EXPORT.read_bytes())
    expect(answer(page)).to_contain_text("60 claims averaging 10,200 PLN")
    settle(page)
    main = page.get_by_test_id("stMain")
    expect(main).to_contain_text("amounts from “Kwota wypłaty”, dates from “Data zgłoszenia”")
    advised = figures(page)[-1]
    page.locator(".st-key-claims_tail input").click()
    page.get_by_role("option", name="claims as they were").click()
    expect(box(page, "claims_law")).to_have_value("Claims as they were (empirical)")
    settle(page)
    assert figures(page)[-1] != advised
    needed = re.search(r"[\d,]+ PLN", figures(page)[-1]).group()

    click(page, "See what adopting changes")
    expect(main).to_contain_text("The file is in PLN, and its amounts would be shown as PLZ")
    page.get_by_text("Take the file's name and currency").click()
    expect(page.get_by_role("row", name="Currency").get_by_role("cell")).to_have_text(["PLZ", "PLN"])
    box(page, "claims_wish_capital").fill("900k")  # Without Enter: the click brings it along.
    click(page, "Adopt these claims")
    page.get_by_text("Open “Summary”").click()
    expect(answer(page)).to_contain_text("With 900,000 PLN of capital and a 10% margin")
    expect(answer(page)).to_contain_text("But the capital falls short under 1 of the 4 tails")
    expect(page.get_by_test_id("stMetric").filter(has_text="Capital needed")).to_contain_text(needed)
    expect(main).to_contain_text("The claims come from “polish_excel.csv” (60 claims")

    click(page, "Your claims")
    expect(answer(page)).to_contain_text("60 claims")
    with shared_cache.new_page() as other:
        other.goto(f"{site}/claims")
        expect(answer(other)).to_contain_text("Open your claims file")


def test_a_column_of_lines_becomes_a_company(site, page):
    rows = (f"2025-{1 + at % 12:02}-{1 + at % 28:02},{100 + at**2},{('Fire', 'Motor')[at % 2]}" for at in range(40))
    visit(page, link(site, "claims"))
    open_claims(page, "ours.csv", "\n".join(["date,amount,line", *rows]).encode())
    click(page, "Lines")
    click(page, "Treat them as a company's lines")
    expect(answer(page)).to_contain_text("the company then needs")
    click(page, "See what adopting changes")
    expect(page.get_by_role("row", name="Line “Motor”")).to_contain_text("claims a year")
    click(page, "Adopt these claims")
    expect(page.get_by_text("Every page now uses these claims")).to_be_visible()
    expect(page.get_by_role("tab", name="Lines")).to_have_attribute("aria-selected", "true")
    click(page, "Undo: Adopt “ours.csv”")
    expect(page.get_by_text("See what adopting changes")).to_be_visible()


def test_a_file_is_read_once_while_sliders_move_and_leaves_memory_when_it_or_its_tab_is_closed(site, probe, page):
    page.goto(link(site, "claims"))
    reads, born = probe.count("read"), probe.count("born")
    with probe.holding_reads():
        open_claims(page, "ours.csv", POLISH_EXPORT.read_bytes())
        probe.wait_until(lambda: probe.count("read") > reads)
        for capital in ("505,000", "510,000"):
            page.get_by_role("slider", name="Starting capital").press("ArrowRight")
            expect(box(page, "capital_typed")).to_have_value(capital)
        expect(answer(page)).to_contain_text("Reading “ours.csv”")
    expect(answer(page)).to_contain_text("60 claims")
    expect(page.get_by_role("row", name="Advised")).to_be_visible()
    assert probe.count("read") == reads + 1

    assert probe.count("born") - born >= 4  # The upload, the file, its ledger and its empirical law.
    page.get_by_text("Close this file").click()
    expect(answer(page)).to_contain_text("Open your claims file")
    probe.wait_until(probe.all_dead)

    open_claims(page, "ours.csv", POLISH_EXPORT.read_bytes())
    expect(page.get_by_role("row", name="Advised")).to_be_visible()
    assert not probe.all_dead()
    page.close()
    probe.wait_until(probe.all_dead)


def test_markup_in_a_file_stays_text_and_fetches_nothing(site, page):
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    picture, tag = "![x](planted.png)", "<img src=planted.png>"
    content = f"{tag}\n\namount {picture};amount {tag}\n7;1\n9;2\n{picture};{tag}\n".encode()
    visit(page, f"{site}/claims")
    open_claims(page, f"{picture}.csv", content)
    expect(answer(page)).to_contain_text(picture)
    page.locator(".st-key-claims_reply_0 button").click()
    expect(answer(page)).to_contain_text("2 claims")
    click(page, "The file")
    expect(page.get_by_role("cell", name=tag, exact=True).first).to_be_visible()
    local = (site, f"blob:{site}", "data:")
    assert [url for url in requested if url.endswith("planted.png") or not url.startswith(local)] == []
