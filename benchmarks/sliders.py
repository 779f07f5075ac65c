"""From a slider's release to the redrawn page, in Chromium, beside a trivial Streamlit page

Medians of three moves to positions not seen before. The trivial page runs with the dashboard's own server settings
and is moved in turn with it. "Answer" is the new sentence and main chart; "simulation" is that chart with its dots.
"""

import shutil
import socket
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Error, Page, sync_playwright

from benchmarks.measuring import heading, row, verdict
from ruinboard.site.catalogue import PAGES
from tests.browser.driving import CHROMIUM_FLAGS, serve, settle, visit

HERE = Path(__file__).parent
MOVES = 3

STOPWATCH = """(trivial) => {
  const find = (selector) => document.querySelector(selector);
  const chart = () => find('[data-testid=stMain] .chart');
  const sentence = () => find(trivial ? '[data-testid=stMain] [data-testid=stMarkdown]' : '.st-key-answer').textContent;
  const picture = () => (trivial ? find('.js-line')?.getAttribute('d') : chart().dataset.drawn);
  const complete = () => trivial || (chart().ariaBusy === 'false' && chart().chart.traces.every((t) => t.x.length));
  const [oldSentence, oldPicture] = [sentence(), picture()];
  let released, answered;
  window.timings = null;
  addEventListener('pointerup', () => (released = performance.now()), { once: true, capture: true });
  const watch = () => {
    const fresh = sentence() !== oldSentence && !sentence().includes('…') && picture() && picture() !== oldPicture;
    if (released && fresh) answered ??= performance.now() - released;
    if (answered && complete()) window.timings = [answered, performance.now() - released];
    else requestAnimationFrame(watch);
  };
  watch();
}"""


@contextmanager
def trivial_page(page: Page) -> Iterator[None]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "streamlit", "run", HERE / "trivial_page.py", f"--server.port={port}"]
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


def move(page: Page, slider: str, position: float, trivial: bool = False) -> list[float]:
    box = page.locator(f".st-key-{slider} [data-testid=stSlider]").bounding_box()
    assert box
    page.mouse.move(box["x"] + box["width"] * position, box["y"] + box["height"] - 20)
    page.mouse.down()
    page.wait_for_timeout(60)
    page.evaluate(STOPWATCH, trivial)
    page.mouse.up()
    timings: list[float] = page.wait_for_function("window.timings", polling=100).json_value()
    if not trivial:
        settle(page)
    return timings


def main() -> None:
    with sync_playwright() as playwright, serve() as site:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=CHROMIUM_FLAGS)
        page, yardstick = (browser.new_page(viewport={"width": 1366, "height": 768}) for _ in range(2))
        heading("page", "trivial page", "capital: answer", "margin: answer", "simulation, slower slider", "2x", "7x")
        with trivial_page(yardstick):
            for number, entry in enumerate(entry for entry in PAGES if entry.name != "claims"):
                visit(page, f"{site}/{entry.url_path}")
                trivial, capital, margin = [], [], []
                for turn in range(MOVES):
                    # Pages share the library's caches, so each gets margins of its own.
                    position = 0.44 + 0.15 * (turn % 2) + 0.016 * turn + 0.0047 * number
                    trivial.append(move(yardstick, "capital", position, trivial=True)[0])
                    capital.append(move(page, "capital", position))
                    margin.append(move(page, "margin", position))
                unit = statistics.median(trivial)
                answers, dots = (
                    [statistics.median(t[k] for t in times) for times in (capital, margin)] for k in (0, 1)
                )
                cells = [f"{spent:.0f} ms, {spent / unit:.1f}x" for spent in (*answers, max(dots))]
                row(
                    entry.title,
                    f"{unit:.0f} ms",
                    *cells,
                    verdict(max(answers) <= 2 * unit),
                    verdict(max(dots) <= 7 * unit),
                )
