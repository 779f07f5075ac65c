"""Links, files, presentation mode and charts, as they are used in a meeting."""

import csv
import io
import re
from dataclasses import replace

import numpy as np
import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from ruin_core import Empirical, Scenario
from ruinboard.content.presets import POLISH_INSURER
from tests.browser.driving import (
    answer,
    click,
    download,
    figures,
    link,
    serious_violations,
    serve,
    settle,
    type_into,
    upload,
    visit,
)


def open_file(page, content):
    upload(page.get_by_test_id("stSidebar"), "scenario.toml", content)


def test_the_address_carries_a_changed_scenario_to_another_visitor_who_downloads_the_figures(site, page, new_page):
    first, second = page, new_page()
    visit(first, link(site, "classical"))
    type_into(first, "capital_typed", 654_321)
    type_into(first, "margin_typed", 12.5)
    first.get_by_role("link", name="Decisions").click()
    expect(answer(first)).to_contain_text("margin of 12.5%")
    settle(first)

    visit(second, first.url)
    assert figures(second) == figures(first)
    assert second.locator(".st-key-capital_typed input").input_value() == "654,321"

    workbook = load_workbook(io.BytesIO(download(second, "Figures")))
    assert 654_321 in {value for sheet in workbook for row in sheet.values for value in row}


def test_a_link_outlives_its_server_and_works_under_a_sub_path(site, page):
    visit(page, link(site, "classical"))
    type_into(page, "capital_typed", 300_000)
    with serve("risk/board") as other:
        visit(page, page.url.replace(site, other))
        expect(answer(page)).to_contain_text("300,000 PLZ")
        expect(page.locator(".st-key-chart-main .js-line")).to_have_count(1)


def test_refresh_keeps_a_change_and_the_back_button_undoes_it(site, page):
    visit(page, link(site, "classical"))
    type_into(page, "capital_typed", 300_000)
    page.reload()
    expect(answer(page)).to_contain_text("300,000 PLZ")
    settle(page)
    page.go_back()
    expect(answer(page)).to_contain_text("500,000 PLZ")


def test_a_damaged_link_says_so_and_shows_no_figures(site, page):
    visit(page, link(site, "classical")[:-20])
    expect(page.get_by_role("alert")).to_contain_text("This link is damaged")
    assert figures(page) == []
    click(page, "Start from the Polish insurer instead")
    expect(answer(page)).to_contain_text("0.351%")


def test_scenario_files_open_and_save_and_a_large_one_says_that_it_has_no_link(site, page):
    visit(page, link(site, "classical"))
    click(page, "Examples, open and save")
    open_file(page, b"format = 1\nmodel = 'clasical'")
    expect(page.get_by_role("alert")).to_contain_text("Did you mean 'classical'")
    expect(answer(page)).to_contain_text("0.351%")

    claims = Empirical(tuple(np.random.default_rng(0).uniform(10_000, 22_000, 2_000).tolist()))
    large = replace(
        POLISH_INSURER, name="Żółć", capital=400_000, model=replace(POLISH_INSURER.model, claim_size=claims)
    )
    open_file(page, large.to_toml().replace("\n", "\r\n").encode("utf-16"))
    expect(page.get_by_text("too large for a link")).to_be_in_viewport()
    settle(page)
    assert Scenario.from_toml(download(page, "Save as a file")) == large

    page.reload()
    expect(page.get_by_role("alert")).to_contain_text("too large for a link")
    assert figures(page) == []


def test_presentation_mode_from_a_link(site, new_page):
    page = new_page(viewport={"width": 1920, "height": 1080})
    visit(page, f"{site}/?present=1")
    expect(page.get_by_role("slider")).to_have_count(2)
    expect(page.get_by_test_id("stSidebar")).to_have_count(0)
    assert figures(page) == []
    for part in (answer(page), page.locator(".chart"), page.locator(".st-key-presenter")):
        expect(part).to_be_in_viewport(ratio=1)
    page.get_by_role("slider", name="Safety margin").press("Home")
    expect(answer(page)).to_contain_text("ruin is certain")
    page.get_by_role("link", name="Decisions").click()
    expect(page).to_have_url(re.compile("decisions.*present=1"))
    page.get_by_role("button", name="Exit").click()
    page.get_by_role("button", name="Present").click()
    expect(page.get_by_test_id("stSidebar")).to_be_hidden()


def test_a_chart_updates_in_place_and_offers_its_numbers(site, page):
    visit(page, link(site, "classical"))
    chart = page.locator(".st-key-chart-main")
    expect(chart).to_be_in_viewport(ratio=1)
    page.evaluate(
        """() => {
          window.frames_seen = new Set();
          const look = () => {
            const plot = document.querySelector('.st-key-chart-main .plot');
            frames_seen.add(plot?.querySelector('.js-line') ? plot.getBoundingClientRect().top : 'blank');
            requestAnimationFrame(look);
          };
          look();
        }"""
    )
    type_into(page, "margin_typed", 5)
    assert len(page.evaluate("[...frames_seen]")) == 1

    rows = list(csv.reader(io.StringIO(download(page, "as CSV").decode("utf-8-sig"))))
    assert float(rows[1][2]) == pytest.approx(1 / 1.05)
    chart.get_by_role("button", name="Log scale").press("Enter")
    expect(chart.locator(".ytick").first).to_have_text("0%")


def test_quick_key_presses_all_count(site, page):
    visit(page, link(site, "classical"))
    slider = page.get_by_role("slider", name="Starting capital")
    for _ in range(6):
        slider.press("ArrowRight", delay=250)
    settle(page)
    expect(answer(page)).to_contain_text("530,000 PLZ")


def test_a_long_simulation_shows_progress_and_does_not_hold_up_the_answer(site, page):
    page.goto(link(site, "classical", replace(POLISH_INSURER, capital=1.5e6), paths=1_000_000))
    expect(page.get_by_role("progressbar")).to_be_visible()
    expect(answer(page)).to_contain_text("1.5 million PLZ")
    page.get_by_role("slider", name="Safety margin").press("Home")
    expect(answer(page)).to_contain_text("ruin is certain")


def test_dark_theme_at_a_tablets_width(site, new_page):
    page = new_page(viewport={"width": 820, "height": 1180}, color_scheme="dark")
    visit(page, link(site, "decisions"))
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
    expect(page.locator(".st-key-chart-main .js-line")).to_have_css("stroke", "rgb(86, 180, 233)")
    visit(page, link(site, "classical"))
    for fold in ("Claims and premium", "Examples, open and save", "Method, formulas and accuracy"):
        click(page, fold)
    expect(page.locator(".katex")).to_be_visible()
    assert serious_violations(page) == []
