"""Use a running dashboard in Chromium: its answer, theme, every page, an upload and both board packs.

python -m scripts.check_site ADDRESS [SCREENSHOT.png]

With SUMMARY_ONLY set, it stops after the answer and the theme.
"""

import os
import shutil
import sys
import time
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

from playwright.sync_api import Page, expect, sync_playwright

from ruin_core import Scenario
from ruinboard.site.catalogue import PAGES
from tests.browser.driving import CHROMIUM_FLAGS, answer, click, link, visit

CLAIMS = Path(__file__).parents[1] / "tests" / "claims" / "files" / "ledger.xlsx"
COMPANY = Path(__file__).parents[1] / "examples" / "company.toml"
PATIENCE_MS = 120_000  # a new installation has no bytecode yet
THEME_TEXT_COLOUR = "rgb(23, 33, 47)"


def wait_for(address: str) -> None:
    for _ in range(PATIENCE_MS // 200):
        try:
            build_opener(ProxyHandler({})).open(f"{address}/_stcore/health", timeout=5).close()
        except OSError:
            time.sleep(0.2)
        else:
            return
    sys.exit(f"Nothing answers at {address}.")


def open_summary(page: Page, address: str, screenshot: str | None) -> None:
    visit(page, address)
    expect(answer(page)).to_contain_text("0.351%")
    expect(page.get_by_test_id("stApp")).to_have_css("color", THEME_TEXT_COLOUR)
    if screenshot:
        page.screenshot(path=screenshot)


def download_packs(page: Page) -> None:
    for label, signature in {"Board pack (PDF)": b"%PDF", "Figures (Excel)": b"PK"}.items():
        with page.expect_download() as download:
            click(page, label)
        assert download.value.path().read_bytes().startswith(signature), label


def use_the_rest(page: Page, address: str) -> None:
    download_packs(page)
    for entry in PAGES:
        visit(page, f"{address}/{entry.url_path}")
        expect(page.get_by_role("heading", level=1)).to_contain_text(entry.title)
        expect(answer(page)).to_be_visible()
        expect(page.get_by_text("could not finish this page")).to_have_count(0)

    visit(page, link(address, "", Scenario.from_toml(COMPANY.read_text())))
    download_packs(page)

    visit(page, f"{address}/claims")
    click(page, "Try an invented ledger")
    expect(answer(page)).to_contain_text("3,207 claims")
    page.get_by_test_id("stMain").locator("input[type=file]").set_input_files(CLAIMS)
    expect(answer(page)).to_contain_text("60 claims")


def main(address: str, screenshot: str | None = None) -> None:
    wait_for(address)
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        path = os.environ.get("RUINBOARD_CHROMIUM") or shutil.which("chromium")
        page = playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS).new_page()
        page.set_viewport_size({"width": 1366, "height": 768})
        page.set_default_timeout(PATIENCE_MS)
        open_summary(page, address, screenshot)
        if not os.environ.get("SUMMARY_ONLY"):
            use_the_rest(page, address)
    print(f"The dashboard at {address} works.")


if __name__ == "__main__":
    main(*sys.argv[1:])
