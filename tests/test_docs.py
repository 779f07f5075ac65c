"""The examples in the docs and in `help()` run, and the docs' links lead somewhere."""

import doctest
import inspect
import re
from pathlib import Path

import pytest

import ruin_core
import ruin_core.claims
from ruin_core import Scenario

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]


def read(page):
    return (ROOT / page).read_text(encoding="utf-8")


def documented_methods():
    """The methods that docs/python.md names, which are the public ones. Overrides inherit their help."""
    named = set(re.findall(r"`(\w+)[(`]", read("docs/python.md")))
    methods = {}
    for owner in ("Law", "Model", "Classical", "Estimate", "Simulation", "Scenario", "QuotaShare", "ExcessOfLoss"):
        for name, method in inspect.getmembers(EXPORTS[owner], callable):
            inherited = owner == "Classical" and hasattr(ruin_core.Model, name)
            if name in named and not inherited:
                methods[f"{owner}.{name}"] = method
    return methods


EXPORTS = {name: getattr(module, name) for module in (ruin_core, ruin_core.claims) for name in module.__all__}
PUBLIC = EXPORTS | documented_methods()


def help_of(name):
    """A class must have help of its own: its parent's describes something else."""
    public = PUBLIC[name]
    return inspect.cleandoc(public.__doc__ or "") if inspect.isclass(public) else inspect.getdoc(public) or ""


def parameters_of(public):
    if inspect.isclass(public) and not inspect.isfunction(public.__init__):
        return []
    return [name for name in inspect.signature(public).parameters if name != "self"]


@pytest.mark.parametrize("name", PUBLIC)
def test_help_has_an_example_that_runs(name):
    example = doctest.DocTestParser().get_doctest(help_of(name), dict(EXPORTS), name, None, 0)
    assert any(step.want for step in example.examples), f"help({name}) has no example with a result"
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS, verbose=False).run(example).failed == 0


@pytest.mark.parametrize("name", PUBLIC)
def test_help_explains_every_parameter(name):
    """In the text before the example: in backticks, in a call such as `f(x)`, or heading a line of a list."""
    text = help_of(name).partition(">>>")[0]
    marked = re.findall(r"`([^`]+)`", text) + re.findall(r"^ +([\w, ]+):", text, re.MULTILINE)
    explained = re.findall(r"\w+", " ".join(marked))
    assert [parameter for parameter in parameters_of(PUBLIC[name]) if parameter not in explained] == []


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/company.md"])
def test_the_python_examples_run(page):
    result = doctest.testfile(str(ROOT / page), module_relative=False, optionflags=doctest.ELLIPSIS, encoding="utf-8")
    assert result.attempted > 0
    assert result.failed == 0


def test_every_public_name_is_documented():
    assert [name for name in EXPORTS if f"`{name}" not in read("docs/python.md")] == []


def test_the_scenario_example_opens():
    [example] = re.findall(r"```toml\n(.*?)```", read("docs/scenarios.md"), re.DOTALL)
    assert Scenario.from_toml(example).reinsurance.retention == 20_000


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\(([^)#]+)[^)]*\)", read(page))
    assert [target for target in targets if not (page.parent / target).exists()] == []
