"""From an uploaded claims file to the board's summary."""

from pathlib import Path

from playwright.sync_api import expect

from tests.browser.driving import answer, box, click, link, settle, upload, visit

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
    chance = main.get_by_role("row", name="Lognormal").get_by_role("cell").nth(2).inner_text()

    page.get_by_text("Make this the insurer").click()
    expect(page.get_by_role("row", name="Units").get_by_role("cell")).to_have_text(["PLZ, days", "PLN, days"])
    page.get_by_text("Replace the insurer").click()
    page.get_by_text("Open “Summary”").click()
    expect(answer(page)).to_contain_text("480,000 PLN")
    expect(answer(page)).to_contain_text(chance)

    click(page, "Your claims")
    expect(answer(page)).to_contain_text("60 claims")
    with shared_cache.new_page() as other:
        other.goto(f"{site}/claims")
        expect(answer(other)).to_contain_text("Open your claims file")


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
    expect(page.get_by_role("row", name="Lognormal")).to_be_visible()
    assert probe.count("read") == reads + 1

    assert probe.count("born") - born >= 4  # The upload, the file, its ledger and its empirical law.
    page.get_by_text("Close this file").click()
    expect(answer(page)).to_contain_text("Open your claims file")
    probe.wait_until(probe.all_dead)

    open_claims(page, "ours.csv", POLISH_EXPORT.read_bytes())
    expect(page.get_by_role("row", name="Lognormal")).to_be_visible()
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
