"""What is typed is what is used, however quickly the next thing is done."""

import io
from dataclasses import replace
from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import expect
from pypdf import PdfReader
from streamlit.proto.BackMsg_pb2 import BackMsg

from ruin_core import ExcessOfLoss, Exponential, Scenario
from ruin_core.decisions.calculator import Sampling
from ruin_core.decisions.stress import Stress
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.workspace import Workspace, file
from ruinboard.workspace.link import decode, encode
from tests.browser.driving import (
    SlowLine,
    answer,
    box,
    download,
    enter,
    link,
    serious_violations,
    settle,
    upload,
    visit,
)

# Few claims a year and a closed form, so that every page and the pack are quick.
SMALL = Scenario(
    replace(POLISH_INSURER.model, claim_size=Exponential(16_000)), 900_000, "Small", "PLZ", time_unit="year"
)


def workspace(page):
    return decode(parse_qs(urlsplit(page.url).query)["s"][0])


def test_a_value_typed_without_enter_is_in_the_pack_the_file_and_the_next_page(site, page):
    page.goto(link(site, "", SMALL))
    expect(page.get_by_role("button", name="Board pack")).to_be_visible()
    page.wait_for_function("window.ruinboardHeldClicks")
    box(page, "capital_typed").fill("300000")
    pack = PdfReader(io.BytesIO(download(page, "Board pack"))).pages[0].extract_text()
    assert "300,000 PLZ" in pack
    assert "900,000 PLZ" not in pack
    expect(answer(page)).to_contain_text("300,000 PLZ")

    page.get_by_text("Examples, open and save").click()
    box(page, "margin_typed").fill("12,5")
    assert file.read(download(page, "Save as a file")).scenario.model == SMALL.model.with_loading(0.125)

    box(page, "capital_typed").fill("777000")
    page.get_by_role("link", name="Decisions").click()
    # A page's own box leaves the screen with the page.
    box(page, "quote_typed").fill("33")
    page.get_by_role("link", name="Summary").click()
    expect(page).to_have_title("Summary · Ruinboard")
    expect(answer(page)).to_contain_text("777,000 PLZ")
    assert (workspace(page).base.capital, workspace(page).quote) == (777_000, 0.33)


def test_a_download_that_crosses_with_a_run_is_asked_for_again(site, page):
    requests = []

    def relay(browser_end):
        server_end = browser_end.connect_to_server()

        def outdate_the_first_request(raw):
            message = BackMsg.FromString(raw)
            request = message.backend_operation_request
            if request.HasField("deferred_file"):
                requests.append(request.deferred_file.file_id)
                if len(requests) == 1:
                    request.deferred_file.file_id = "withdrawn"
            server_end.send(message.SerializeToString())

        browser_end.on_message(outdate_the_first_request)

    page.route_web_socket("**/_stcore/stream", relay)
    visit(page, link(site, "", SMALL))
    page.get_by_text("Examples, open and save").click()
    assert file.read(download(page, "Save as a file")).scenario == SMALL
    assert len(requests) > 1


def test_boxes_understand_ask_or_keep_their_value(site, page):
    page.goto(link(site, "classical", SMALL))
    capital = box(page, "capital_typed")
    for key, text, shown, said in [
        ("margin_typed", "1,5", "1.5", "a 1.5% margin"),
        ("margin_typed", "10%", "10", "a 10% margin"),
        ("capital_typed", "2m", "2,000,000", "2 million PLZ"),
        ("capital_typed", "1.500.000", "1,500,000", "1.5 million PLZ"),
        ("capital_typed", "", "1,500,000", "1.5 million PLZ"),
    ]:
        enter(page, key, text)
        expect(box(page, key)).to_have_value(shown)
        expect(answer(page)).to_contain_text(said)

    # The question stops the click, since the page that it leads to would be of the old value.
    capital.fill("1,500")
    page.get_by_role("link", name="Decisions").click()
    expect(page.get_by_role("alert")).to_contain_text("Which did you mean?")
    page.get_by_role("button", name="1 500").click()
    expect(answer(page)).to_contain_text("With 1,500 PLZ")
    expect(page.get_by_text("Which did you mean?")).to_have_count(0)
    expect(page).to_have_title("Classical · Ruinboard")


def test_a_browser_that_is_behind_undoes_nothing(site, page):
    line = SlowLine()
    page.route_web_socket("**/stream", line.connect)
    visit(page, link(site, "classical", SMALL))
    line.withheld = []
    # Each message carries the old address, and the sliders that the browser has not yet been told to move.
    for key, text in {"capital_typed": "777000", "margin_typed": "20"}.items():
        enter(page, key, text)
        page.wait_for_timeout(500)
    page.get_by_text("Limit and horizon").click()
    page.wait_for_timeout(500)
    line.catch_up()
    enter(page, "target_typed", "0,7")
    expect(answer(page)).to_contain_text("your 0.7% limit")
    expect(answer(page)).to_contain_text("777,000 PLZ of capital and a 20% margin")


def test_a_value_from_the_server_that_crosses_with_a_newer_one_does_not_replace_it(site, page):
    line = SlowLine()
    page.route_web_socket("**/stream", line.connect)
    visit(page, link(site, "claims", SMALL))
    line.withheld = []
    # The server writes the first with separators, and that lands after the second, which it has no need to rewrite.
    for text in ("777k", "888,000"):
        enter(page, "capital_typed", text)
        page.wait_for_timeout(600)
    line.catch_up()
    expect(page.get_by_role("slider", name="Starting capital")).to_have_attribute("aria-valuetext", "888,000")
    expect(box(page, "capital_typed")).to_have_value("888,000")


def test_a_click_before_the_sliders_have_loaded_leaves_them_as_they_were(site, new_page):
    page, scripts = new_page(), []
    page.route("**/Slider.*.js", lambda route: scripts.append(route))
    page.goto(link(site, "claims", SMALL))
    expect(answer(page)).to_be_visible()
    page.get_by_text("Name and units").click()
    expect(box(page, "name")).to_be_visible()
    scripts.pop().continue_()
    expect(page.get_by_role("slider", name="Safety margin")).to_have_attribute("aria-valuetext", "10%")


def test_a_file_reopens_whole_though_a_slider_moves_while_it_is_read(site, probe, page):
    saved = Workspace(
        SMALL, pinned=POLISH_INSURER, stresses=(Stress("Price war", premium=0.8),), quote=0.4, sampling=Sampling(300, 7)
    )
    saved = saved.with_model(replace(saved.model("interest"), interest=0.07))
    page.goto(f"{site}/classical?s={encode(saved)}")
    page.get_by_text("Examples, open and save").click()
    content = download(page, "Save as a file")

    page.goto(link(site, "classical"))
    page.get_by_text("Examples, open and save").click()
    reads = probe.count("read")
    with probe.holding_reads():
        upload(page.get_by_test_id("stSidebar"), "small.toml", content)
        probe.wait_until(lambda: probe.count("read") > reads)
        page.get_by_role("slider", name="Starting capital").press("ArrowRight")
        page.wait_for_timeout(700)
    expect(page.get_by_test_id("stSidebar").get_by_role("heading")).to_have_text("Small")
    expect(answer(page)).to_contain_text("505,000 PLZ")
    settle(page)
    assert workspace(page) == saved.changed(capital=505_000)
    assert probe.count("read") == reads + 1


def test_an_example_shows_what_it_would_change_and_can_be_undone(site, page):
    ours = replace(SMALL, reinsurance=ExcessOfLoss(50_000, 0.15))
    page.goto(link(site, "classical", ours))
    page.get_by_role("combobox", name="Load an example").click()
    page.get_by_role("option", name="Exponential claims (Wong)", exact=True).click()
    offer = page.get_by_role("dialog")
    expect(offer.get_by_role("row", name="Capital").get_by_role("cell")).to_have_text(["900,000 PLZ", "10"])
    expect(offer.get_by_role("row", name="Reinsurance")).to_contain_text("excess of loss")
    expect(offer.get_by_role("button", name="Cancel")).to_be_in_viewport()
    assert workspace(page).base == ours
    assert serious_violations(page, "[role=dialog]") == []

    offer.get_by_role("button", name="Replace the insurer").click()
    expect(answer(page)).to_contain_text("With 10 of capital")
    page.get_by_role("button", name="Undo: Load").click()
    expect(answer(page)).to_contain_text("900,000 PLZ")
    assert workspace(page).base == ours
