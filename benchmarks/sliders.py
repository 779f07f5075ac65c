"""From a slider to the new figure, in Chromium, beside a trivial Streamlit page

Medians of nine moves to positions not seen before, each beside a move on the trivial page, which runs with the
dashboard's own server settings. A release is timed until the server's own sentence, complete and with its figure, is
about to be painted: the words that followed the handle do not count. The whole page is timed until the frame after
the last of it has come. A drag is timed from the pointer's event until the
new words and marker have been painted. The variable PAGE picks rows by a regular expression.
"""

import os
import re
import shutil
import socket
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from playwright.sync_api import Error, Page, sync_playwright

from benchmarks.measuring import heading, row, verdict
from ruinboard.content.company.examples import COMPANIES
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.site.catalogue import COMPANY, PAGES, SUMMARY, Entry
from ruinboard.workspace import Workspace
from ruinboard.workspace.link import encode
from tests.browser.driving import CHROMIUM_FLAGS, click, serve, settle, slider_point, visit

HERE = Path(__file__).parent
MOVES = 9
DRAG_MS = 50

RELEASE = """(trivial) => {
  const own = trivial ? '.stMain [data-testid=stMarkdown]' : '.st-key-answer > :not(.stand-in)';
  const sentence = () => document.querySelector(own).textContent;
  const old = sentence(), address = location.search;
  let released, first;
  window.timing = null;
  addEventListener('pointerup', ({ timeStamp }) => (released = timeStamp), { once: true, capture: true });
  const watch = () => {
    if (released && sentence() !== old && !sentence().includes('…')) first ??= performance.now() - released;
    // After a slider, the address is written once the page has been sent.
    if (!first || (!trivial && location.search === address)) requestAnimationFrame(watch);
    else requestAnimationFrame(() => setTimeout(() => (window.timing = [first, performance.now() - released])));
  };
  watch();
}"""

DRAG = """() => {
  const find = (selector) => document.querySelector(selector);
  const shown = () => [find('.st-key-answer').innerText + find('.st-key-figures')?.innerText,
    find('.marker').outerHTML];
  const old = shown();
  window.timing = null;
  const watch = (moved) => {
    if (shown().some((now, part) => now === old[part])) requestAnimationFrame(() => watch(moved));
    else setTimeout(() => (window.timing = performance.now() - moved));
  };
  addEventListener('pointermove', ({ timeStamp }) => requestAnimationFrame(() => watch(timeStamp)), { once: true });
}"""


@dataclass(frozen=True)
class Case:
    """`sliders` gives each one's key and the stretch of it that is used; `tab` holds the one on claims."""

    title: str
    entry: Entry
    workspace: Workspace
    target: int = 2
    sliders: tuple[tuple[str, float, float], ...] = (("capital", 0.2, 0.45), ("margin", 0.3, 0.6))
    presenting: bool = False
    tab: str = ""

    @property
    def follows(self) -> bool:
        return self.entry.name not in ("decisions", "compare") and not self.tab


def cases() -> list[Case]:
    polish = Workspace(POLISH_INSURER)
    mutual = polish.loaded(next(iter(COMPANIES.values())))
    found = [Case(entry.title, entry, polish, 4 if entry.name == "compare" else 2) for entry in PAGES]
    found = [case for case in found if case.entry.name != "claims"]
    found.append(Case("Presenting", SUMMARY, polish, presenting=True))
    for case in [case for case in found if case.entry.model is None]:
        found.append(replace(case, title=f"{case.title}, the mutual", workspace=mutual))
    claims = (("line_0_size_mean", 0.3, 0.5),)
    return [*found, Case("The mutual's average claim", COMPANY, mutual, 4, claims, tab="Claims and treaties")]


@contextmanager
def trivial_page(page: Page) -> Iterator[None]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "streamlit", "run", HERE / "trivial_page.py", f"--server.port={port}"]
    command.append("--logger.level=warning")
    with subprocess.Popen(command, cwd=HERE.parent, stdout=subprocess.DEVNULL) as server:
        try:
            for _ in range(60):
                try:
                    page.goto(f"http://127.0.0.1:{port}")
                    break
                except Error:
                    time.sleep(0.5)
            page.wait_for_selector(".js-line")
            yield
        finally:
            server.kill()


def timing(page: Page) -> Any:
    return page.wait_for_function("window.timing", polling=100).json_value()


def release(page: Page, slider: str, share: float, trivial: bool = False) -> list[float]:
    """Until the sentence, and until the whole page."""
    page.mouse.move(*slider_point(page, slider, 0.95))
    page.mouse.down()
    page.mouse.move(*slider_point(page, slider, share))
    page.wait_for_timeout(300)
    page.evaluate(RELEASE, trivial)
    page.mouse.up()
    spent = timing(page)
    page.wait_for_timeout(300) if trivial else settle(page)
    return spent


def drag(page: Page) -> list[float]:
    """Over the whole slider, and so past the end of the page's own chart."""
    page.mouse.move(*slider_point(page, "capital", 0.05))
    page.mouse.down()
    times = []
    for step in range(1, MOVES + 1):
        point = slider_point(page, "capital", 0.05 + 0.1 * step)
        page.wait_for_timeout(200)
        page.evaluate(DRAG)
        page.mouse.move(*point)
        times.append(timing(page))
    page.mouse.up()
    settle(page)
    return times


def measure(case: Case, page: Page, yardstick: Page, site: str) -> None:
    visit(page, f"{site}/{case.entry.url_path}?s={encode(case.workspace)}{'&present=1' * case.presenting}")
    if case.tab:
        click(page, case.tab)
    trivial, times = [], {key: [] for key, _, _ in case.sliders}
    for turn in range(MOVES):
        along = turn * 4 % MOVES / MOVES  # Back and forth.
        trivial.append(release(yardstick, "capital", 0.1 + 0.8 * along, trivial=True)[0])
        for key, low, high in case.sliders:
            times[key].append(release(page, key, low + (high - low) * along))
    unit = statistics.median(trivial)
    medians = [statistics.median(first for first, _ in spent) for spent in times.values()]
    whole = statistics.median(whole for spent in times.values() for _, whole in spent)
    cells = [""] * (2 - len(medians)) + [f"{spent:.0f} ms, {spent / unit:.1f}x" for spent in medians]
    dragged = ""
    if case.follows:
        spent = drag(page)
        dragged = f"{statistics.median(spent):.0f} ms, at most {max(spent):.0f}: {verdict(max(spent) <= DRAG_MS)}"
    met = f"{case.target}x: {verdict(max(medians) <= case.target * unit)}"
    row(case.title, f"{unit:.0f} ms", *cells, met, f"{whole:.0f} ms", dragged)


def main() -> None:
    only = os.environ.get("PAGE", "")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=CHROMIUM_FLAGS)
        page, yardstick = (browser.new_page(viewport={"width": 1366, "height": 768}) for _ in range(2))
        released = "capital released", "other slider released", "target", "whole page"
        heading("page", "trivial page", *released, "capital dragged")
        with trivial_page(yardstick):
            for case in cases():
                if re.search(only, case.title):
                    # A new server, since pages share the library's caches.
                    with serve(stdout=subprocess.DEVNULL) as site:
                        measure(case, page, yardstick, site)
