"""A running dashboard and Chromium. They are required when CI=true; elsewhere a missing browser skips the test."""

import os
import shutil

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from tests.browser.driving import CHROMIUM_FLAGS, PATIENCE_MS, serve
from tests.browser.probe import Probe

_BROWSERS = ("chromium", "chromium-browser", "google-chrome")
# Playwright clicks in a fold that is still sliding open, and the button moves away between the press and the release.
_FOLDS_OPEN_AT_ONCE = """
  const animate = HTMLDetailsElement.prototype.animate;
  HTMLDetailsElement.prototype.animate = function (frames, timing) {
    return animate.call(this, frames, { ...timing, duration: 0 });
  };
"""


@pytest.fixture(scope="session")
def browser():
    path = os.environ.get("RUINBOARD_CHROMIUM") or next(filter(None, map(shutil.which, _BROWSERS)), None)
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        try:
            launched = playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)
        except Error as error:
            reason = f"No Chromium: install it, or set RUINBOARD_CHROMIUM to its path. {error.message.splitlines()[0]}"
            (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)
        yield launched
        launched.close()


@pytest.fixture(scope="session")
def probe(tmp_path_factory):
    """A window on `site`."""
    return Probe(tmp_path_factory.mktemp("probe"))


@pytest.fixture(scope="session")
def site(browser, probe):
    """The address of a server that the tests share."""
    with serve(probe=probe) as address:
        yield address


def new_context(browser, **options):
    context = browser.new_context(**{"viewport": {"width": 1366, "height": 768}} | options)
    context.set_default_timeout(PATIENCE_MS)
    context.add_init_script(_FOLDS_OPEN_AT_ONCE)
    return context


@pytest.fixture
def new_page(browser):
    """Opens pages that share nothing, as two visitors would. Takes Playwright's context options."""
    contexts = []

    def open_page(**options):
        contexts.append(new_context(browser, **options))
        return contexts[-1].new_page()

    yield open_page
    for context in contexts:
        context.close()


@pytest.fixture(scope="session")
def shared_cache(browser):
    """Each tab is a new visitor, but the browser need not fetch and compile the scripts for each."""
    context = new_context(browser)
    yield context
    context.close()


@pytest.fixture
def page(shared_cache):
    opened = shared_cache.new_page()
    yield opened
    opened.close()
