"""At 390 pixels, nothing is cut off."""

from dataclasses import replace

import pytest

from ruinboard.content.company.examples import MUTUAL
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.site.catalogue import PAGES
from tests.browser.driving import click, link, settle, visit
from tests.site.test_pages import SMALL

_CLIPPED = """() => {
  const parts = document.querySelectorAll(".stMain :is(.katex-html .base, .facts, .facts tbody :is(th, td))");
  const shown = [...parts].filter((part) => part.checkVisibility());
  const isCut = (part) => {
    const [own, room] = [part, part.closest(".stElementContainer")].map((each) => each.getBoundingClientRect());
    return own.left < room.left - 1 || own.right > Math.min(room.right, innerWidth) + 1;
  };
  return [shown.length, shown.filter(isCut).map((part) => part.textContent)];
}"""
SCENARIOS = {"polish_insurer": POLISH_INSURER, "company": replace(MUTUAL, horizon=1)}


@pytest.fixture
def phone(page):
    page.set_viewport_size({"width": 390, "height": 844})
    return page


@pytest.mark.parametrize("entry", PAGES, ids=lambda entry: entry.name)
def test_no_formula_or_table_is_clipped(entry, site, phone):
    visit(phone, link(site, entry.url_path, SCENARIOS.get(entry.name, SMALL), paths=100))
    if entry.name == "claims":
        click(phone, "Try an invented ledger")
    main, measured = phone.get_by_test_id("stMain"), 0
    # The models' tabs share one layout, and each takes a simulation.
    tabs = main.get_by_role("tab").all()[
        : 1 if entry.model and entry.name not in ("classical", "polish_insurer") else None
    ]
    for control in [*tabs, *main.locator("summary").filter(has_text="Method").all()]:
        control.dispatch_event("click")
        settle(phone)
        count, clipped = phone.evaluate(_CLIPPED)
        assert clipped == [], control.inner_text()
        measured += count
    assert measured


def test_the_limit_is_named_in_the_legend_and_not_over_the_curves(site, phone):
    visit(phone, link(site, "classical", SMALL))
    chart = phone.locator(".chart").first
    assert ("Limit 0.5%" in chart.locator(".legend").inner_text(), chart.locator(".annotation").count()) == (True, 1)
