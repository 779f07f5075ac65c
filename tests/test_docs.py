"""The docs' examples run, and their links lead somewhere."""

import doctest
import re
from pathlib import Path

import pytest

import ruin_core
from ruin_core import Scenario

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def read(page):
    return (ROOT / page).read_text(encoding="utf-8")


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_python_examples_run(page):
    result = doctest.testfile(str(ROOT / page), module_relative=False, optionflags=doctest.ELLIPSIS, encoding="utf-8")
    assert result.attempted > 0
    assert result.failed == 0


def test_every_public_name_is_documented():
    assert [name for name in ruin_core.__all__ if f"`{name}" not in read("docs/python.md")] == []


def test_the_scenario_example_opens():
    [example] = re.findall(r"```toml\n(.*?)```", read("docs/scenarios.md"), re.DOTALL)
    assert Scenario.from_toml(example).reinsurance.retention == 20_000


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\(([^)#]+)[^)]*\)", read(page))
    assert [target for target in targets if not (page.parent / target).exists()] == []
