"""Start the dashboard and use it as a visitor would."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from ruin_core.decisions.calculator import Sampling
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.workspace import Workspace
from ruinboard.workspace.link import encode
from tests.browser.probe import VARIABLE

PATIENCE_MS = 90_000
CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@contextmanager
def serve(base_path="", probe=None, stdout=None):
    """A new `ruinboard serve` on loopback, started outside the checkout. Yields its address.

    With a `probe`, it also keeps a session for only two seconds after its tab is closed.
    """
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    address = f"http://127.0.0.1:{port}/{base_path}".rstrip("/")
    command = [sys.executable, "-c", "from ruinboard.cli import main; main()", "serve", "--port", str(port)]
    checkout = str(Path(__file__).parents[2])
    environment = os.environ | {"STREAMLIT_SERVER_BASE_URL_PATH": base_path, "PYTHONPATH": checkout}
    if probe:
        command[1:3] = ["-m", "tests.browser.probe"]
        environment |= {VARIABLE: str(probe.folder), "STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "2"}
    with tempfile.TemporaryDirectory() as folder:
        process = subprocess.Popen(command, cwd=folder, env=environment, stdout=stdout)
        try:
            await_health(address, process)
            yield address
        finally:
            process.kill()
            process.wait()


def await_health(address, process):
    deadline = time.monotonic() + PATIENCE_MS / 1000
    while process.poll() is None and time.monotonic() < deadline:
        try:
            build_opener(ProxyHandler({})).open(f"{address}/_stcore/health", timeout=5).close()
        except OSError:
            time.sleep(0.1)
        else:
            return
    raise RuntimeError("The dashboard did not start; its output is above.")


_SETTLED = """() => {
  const busy = !document.querySelector('[data-test-script-state="notRunning"] h1')
    || document.querySelector('.st-key-progress, [data-testid="stSkeleton"], .chart:not([data-drawn]), [data-due]')
    || !window.ruinboardHeldClicks
    || (document.querySelector('.st-key-hidden_hands') && !(window.ruinboardHand && window.ruinboardPresenter));
  if (busy) window.calmSince = undefined;
  else window.calmSince ??= performance.now();
  return performance.now() - window.calmSince > 300;
}"""


def settle(page):
    """Wait until the page has done all its work, simulations included, drawn every chart and started its scripts."""
    page.evaluate("window.calmSince = undefined")
    page.wait_for_function(_SETTLED, polling=50)


def link(site, path, scenario=POLISH_INSURER, paths=300):
    workspace = Workspace(POLISH_INSURER, sampling=Sampling(paths)).loaded(scenario)
    return f"{site}/{path}?s={encode(workspace)}"


def serious_violations(page, within=None):
    found = Axe().run(page, within, options={"resultTypes": ["violations"]}).response["violations"]
    serious = [violation for violation in found if violation["impact"] in ("serious", "critical")]
    return [(violation["id"], node["html"]) for violation in serious for node in violation["nodes"]]


def visit(page, address):
    page.goto(address)
    settle(page)


def go_to(page, title):
    """Follow the menu. A click that comes before the new page does is the old page's, and would bring that back."""
    page.get_by_role("link", name=title).click()
    expect(page).to_have_title(f"{title} · Ruinboard")
    settle(page)


def answer(page):
    return page.locator(".st-key-answer")


def figures(page):
    return page.get_by_test_id("stMetric").all_inner_texts()


def box(page, key):
    return page.locator(f".st-key-{key} input")


def slider_point(page, key, share):
    """Where on the screen the slider with this key is at that share of its range."""
    slider = page.locator(f".st-key-slider-{key} .stSlider")
    slider.scroll_into_view_if_needed()
    place = slider.bounding_box()
    return place["x"] + place["width"] * share, place["y"] + place["height"] - 20


def download(page, name):
    with page.expect_download() as started:
        page.get_by_role("button", name=name).first.click()
    return Path(started.value.path()).read_bytes()


def upload(place, name, content):
    place.locator("input[type=file]").set_input_files({"name": name, "mimeType": "text/plain", "buffer": content})


def enter(page, key, text):
    box(page, key).fill(text)
    box(page, key).press("Enter")


def type_into(page, key, value):
    """Type into the input that has this key, and wait for the address to take it in."""
    before = page.url
    enter(page, key, str(value))
    expect(page).not_to_have_url(before)
    settle(page)


class SlowLine:
    """Stands between the browser and the server, and can withhold what the server sends."""

    withheld = None

    def connect(self, browser):
        self.browser = browser
        browser.connect_to_server().on_message(self.pass_on)

    def pass_on(self, message):
        (self.browser.send if self.withheld is None else self.withheld.append)(message)

    def catch_up(self):
        while self.withheld:
            self.browser.send(self.withheld.pop(0))
        self.withheld = None


def click(page, text):
    """Open a fold or tab, or press a button."""
    page.get_by_text(text, exact=True).first.click()
    settle(page)
