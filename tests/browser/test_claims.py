"""From an uploaded claims file to the board's summary."""

from pathlib import Path

from playwright.sync_api import expect

from tests.browser.driving import answer, click, settle, visit

POLISH_EXPORT = Path(__file__).parents[1] / "claims" / "files" / "polish_excel.csv"


def upload(page, file):
    page.get_by_test_id("stMain").locator("input[type=file]").set_input_files(file)


def test_the_polish_export_becomes_the_insurer_of_the_summary(site, page, new_page):
    page.goto(site)
    expect(answer(page)).to_contain_text("500,000 PLZ")
    page.get_by_role("link", name="Your claims").click()
    expect(answer(page)).to_contain_text("Open your claims file")
    upload(page, POLISH_EXPORT)
    expect(answer(page)).to_contain_text("60 claims averaging 10,200 PLN")
    settle(page)
    main = page.get_by_test_id("stMain")
    expect(main).to_contain_text("amounts from “Kwota wypłaty”, dates from “Data zgłoszenia”")
    chance = main.get_by_role("row", name="Lognormal").get_by_role("cell").nth(2).inner_text()

    click(page, "Make this the insurer")
    page.get_by_text("Open “Summary”").click()
    expect(answer(page)).to_contain_text("480,000 PLN")
    expect(answer(page)).to_contain_text(chance)

    click(page, "Your claims")
    expect(answer(page)).to_contain_text("60 claims")
    other = new_page()
    visit(other, f"{site}/claims")
    expect(answer(other)).to_contain_text("Open your claims file")


def test_markup_in_a_file_stays_text_and_fetches_nothing(site, page):
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    picture, tag = "![x](planted.png)", "<img src=planted.png>"
    content = f"{tag}\n\namount {picture};amount {tag}\n7;1\n9;2\n{picture};{tag}\n".encode()
    visit(page, f"{site}/claims")
    upload(page, {"name": f"{picture}.csv", "mimeType": "text/csv", "buffer": content})
    expect(answer(page)).to_contain_text(picture)
    page.locator(".st-key-claims_reply_0 button").click()
    expect(answer(page)).to_contain_text("2 claims")
    click(page, "The file")
    expect(page.get_by_role("cell", name=tag, exact=True).first).to_be_visible()
    local = (site, f"blob:{site}", "data:")
    assert [url for url in requested if url.endswith("planted.png") or not url.startswith(local)] == []
