"""Every step of adding a law or a model has been taken. Each failure names the step in docs/architecture.md."""

import ast
from dataclasses import dataclass, fields, replace
from importlib import import_module
from pathlib import Path
from pkgutil import walk_packages

import numpy as np
import pytest

import ruin_core.laws
import ruin_core.models
from ruin_core import Classical, Hyperexponential, Interest, InvalidInput, Law, Model, Renewal, Scenario, Uniform
from ruin_core.laws import LAWS
from ruin_core.laws.base import Phases
from ruin_core.models import MODELS
from ruinboard.wording import LAW_SPECS
from tests.core.samples import POLISH

ROOT = Path(__file__).parents[1]
DERIVED_LAWS = {"blend", "capped", "generalised_pareto", "layer", "weighted", "window"}  # never named in a file


def named_in(package, base):
    modules = [import_module(found.name) for found in walk_packages(package.__path__, f"{package.__name__}.")]
    classes = [each for module in modules for each in vars(module).values() if isinstance(each, type)]
    return {each.name for each in classes if issubclass(each, base) and isinstance(vars(each).get("name"), str)}


def spec_of(name):
    """Imported late, so that a missing spec fails these tests rather than their collection."""
    return import_module("ruinboard.content.models.specs").SPECS[name]


def test_every_law_is_listed():
    unlisted = named_in(ruin_core.laws, Law) - DERIVED_LAWS - set(LAWS)
    assert not unlisted, f"Add a law, step 2: list {unlisted} in LAWS."


@pytest.mark.parametrize("name", LAWS)
def test_every_law_has_a_spec_with_a_box_for_each_number(name):
    assert name in LAW_SPECS, f"Add a law, step 3: give {name} a LawSpec."
    spec = LAW_SPECS[name]
    numbers = {field.name for field in fields(spec.typical) if isinstance(getattr(spec.typical, field.name), float)}
    if len(numbers) > 1:  # a lone parameter is set by the slider for the average
        assert set(spec.labels) == numbers, f"Add a law, step 3: label each parameter of {name}."


def test_every_model_is_listed():
    unlisted = named_in(ruin_core.models, Model) - set(MODELS)
    assert not unlisted, f"Add a model, step 2: list {unlisted} in MODELS."


@pytest.mark.parametrize("name", MODELS)
def test_every_model_has_a_spec_that_words_each_field(name):
    shared = import_module("ruinboard.content.models.rows").SHARED
    unworded = {field.name for field in fields(MODELS[name])} - set(shared) - set(spec_of(name).rows)
    assert spec_of(name).kind is MODELS[name], f"Add a model, step 3: the spec of {name} is of another class."
    assert not unworded, f"Add a model, step 3: give {unworded} a row in the spec of {name}."


@pytest.mark.parametrize("name", MODELS)
def test_every_model_has_a_page(name):
    assert (ROOT / "pages" / f"{name}.py").is_file(), f"Add a model, step 4: write pages/{name}.py."


def nudged(value):
    """Copies of a scenario's table, each with one of its numbers 7% larger."""
    if isinstance(value, float) and value:
        yield value * 1.07
    elif isinstance(value, dict):
        yield from (value | {key: new} for key in value for new in nudged(value[key]))
    elif isinstance(value, list):
        yield from ([*value[:at], new, *value[at + 1 :]] for at in range(len(value)) for new in nudged(value[at]))


@pytest.mark.parametrize("name", MODELS)
def test_every_number_of_a_model_shows_among_its_assumptions(name):
    in_words = import_module("ruinboard.content.claim_by_claim.assumptions").in_words

    def own_rows(scenario):
        return [row for row in in_words(scenario) if row[0] != "Premiums"]  # which follows most numbers

    for scenario in spec_of(name).presets.values():
        for table in nudged(scenario.to_dict()):
            try:
                changed = Scenario.from_dict(table)
            except InvalidInput:  # such as weights that no longer add up
                continue
            assert own_rows(changed) != own_rows(scenario), f"A number of {name} is missing from its rows: {table}"


def test_a_field_without_a_row_still_shows():
    @dataclass(frozen=True, kw_only=True)
    class Taxed(Interest):
        tax_rate: float = 0.19

    in_words = import_module("ruinboard.content.claim_by_claim.assumptions").in_words
    assert ("Tax rate", "0.19") in in_words(Scenario(Taxed.like(POLISH), 1))


@dataclass(frozen=True)
class Coxian(Hyperexponential):
    """The same mixture, written as a chain from its fast phase to its slow one."""

    @property
    def phases(self):
        (slow_weight, _), (slow, fast) = self._parts
        return Phases(np.array([1.0, 0.0]), np.array([[-fast, slow_weight * (fast - slow)], [0, -slow]]))


@pytest.mark.parametrize("kind", [Classical, Renewal, MODELS["regimes"]])
def test_phases_that_feed_each_other_get_the_right_answer(kind):
    capitals, parts = np.array([0.0, 3, 20]), ((0.2, 0.8), (3, 0.5))
    chain, mixture = (
        kind.like(Classical(premium_rate=1.3, claim_rate=1, claim_size=law(*parts)), 10)
        for law in (Coxian, Hyperexponential)
    )
    assert chain.ruin_probability(capitals).value == pytest.approx(mixture.ruin_probability(capitals).value, rel=1e-5)


def test_the_averages_of_every_model_give_its_classical_insurer():
    for kind in MODELS.values():
        model = kind.like(replace(POLISH, claim_size=Uniform(0, 32_000)))
        assert model.insurer == Classical.like(model.averages)
        assert model.averages.premium_rate == pytest.approx(70_400)


def package_of(path):
    parts = path.relative_to(ROOT).parts
    return parts[:2] if len(parts) > 2 else parts[:1]


def test_no_package_uses_the_underscore_names_of_another():
    sources = [path for folder in ("ruin_core", "ruinboard", "pages") for path in (ROOT / folder).rglob("*.py")]
    nodes = [(path, node) for path in sources for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))]
    owners = {}
    for path, node in nodes:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            owners.setdefault(node.name, set()).add(package_of(path))
        elif isinstance(node, ast.Name | ast.Attribute) and isinstance(node.ctx, ast.Store):
            owners.setdefault(getattr(node, "id", None) or node.attr, set()).add(package_of(path))
    used = [(path, node.attr) for path, node in nodes if isinstance(node, ast.Attribute)]
    used += [(path, alias.name) for path, node in nodes if isinstance(node, ast.ImportFrom) for alias in node.names]
    crossing = [
        f"{path.relative_to(ROOT)}: {name}"
        for path, name in used
        if name.startswith("_")
        and not name.startswith("__")
        and package_of(path) not in owners.get(name, {package_of(path)})
    ]
    assert crossing == []
