"""A scenario's figures for a page: by theory at once, by simulation once the page is drawn."""

from dataclasses import replace

from ruin_core import NoTheory, RuinError, Scenario
from ruinboard.content import figures, frontier, reinsurance, ruin
from ruinboard.content.figures import Outcome
from ruinboard.site import state, work

_FREE_OF_CAPITAL = ("required_capital", "required_capital_by_horizon", "adjustment_coefficient")


def _bare(scenario: Scenario, quantity: str) -> Scenario:
    """Without what the quantity does not depend on, so that its result is found again."""
    return replace(scenario, name="", currency="", capital=0 if quantity in _FREE_OF_CAPITAL else scenario.capital)


def outcome(scenario: Scenario, quantity: str) -> Outcome:
    """One of the scenario's quantities, when its theory is quick."""
    found = work.now(figures.computed, _bare(scenario, quantity), quantity)
    return slow_outcome(scenario, quantity) if isinstance(found, NoTheory) else found


def slow_outcome(scenario: Scenario, quantity: str) -> Outcome:
    """The same, when even its theory should not hold up the page."""
    label = figures.label(scenario, quantity)
    return work.later(label, figures.answered, _bare(scenario, quantity), quantity, state.sampling())


def ruin_against_capital(scenario: Scenario) -> ruin.Ruin:
    model = scenario.net_model
    required: Outcome = work.now(figures.computed, _bare(scenario, "required_capital"), "required_capital")
    line, dots = ruin.grids(scenario, required)
    theory = work.now(ruin.theory_curve, model, line)
    chance = outcome(scenario, "ruin_probability")
    simulation = work.later("Simulating", ruin.simulated_curve, model, dots, state.sampling())
    return ruin.Ruin(scenario, line, theory, simulation, chance, outcome(scenario, "required_capital"))


def _without_sliders(scenario: Scenario) -> Scenario:
    return replace(scenario, name="", currency="", capital=0, horizon=None)


def treaties(scenario: Scenario) -> reinsurance.Searches | RuinError | None:
    """The capital needed at each retention, at the reinsurer's margin that the visitor has set."""
    bare, loading = replace(_without_sliders(scenario), reinsurance=None), state.workspace().reinsurer_loading
    return work.later("Trying treaties", reinsurance.search, bare, loading, state.sampling())


def capital_against_margin(scenario: Scenario, every: int = 1) -> frontier.Frontier | RuinError | None:
    """At every so many of the frontier's margins. It depends on neither main slider, so they redraw it at once."""
    bare = replace(_without_sliders(scenario), model=scenario.model.with_loading(0))
    margins = frontier.margins(scenario)[::-every][::-1]
    return work.later("Tracing the frontier", frontier.trace, bare, margins, state.sampling())
