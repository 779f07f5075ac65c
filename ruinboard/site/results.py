"""A scenario's figures for a page: by theory at once, by simulation once the page is drawn."""

from dataclasses import replace

from ruin_core import RuinError, Scenario
from ruinboard.content import calculator, ruin
from ruinboard.content.board import frontier
from ruinboard.content.figures import Outcome
from ruinboard.site.session import state, work


def outcome(scenario: Scenario, quantity: str) -> Outcome:
    return calculator.outcome(work.calculator(), scenario, quantity)


def slow_outcome(scenario: Scenario, quantity: str) -> Outcome:
    return calculator.slow_outcome(work.calculator(), scenario, quantity)


def ruin_against_capital(scenario: Scenario) -> ruin.Ruin:
    return ruin.work_out(scenario, work.calculator())


def _without_sliders(scenario: Scenario) -> Scenario:
    return replace(scenario, name="", currency="", capital=0, horizon=scenario.limit_horizon)


def capital_against_margin(scenario: Scenario, every: int = 1) -> frontier.Frontier | RuinError | None:
    """At every so many of the frontier's margins. It depends on neither main slider, so they redraw it at once."""
    bare = replace(_without_sliders(scenario), model=scenario.model.with_loading(0))
    margins = frontier.margins(scenario)[::-every][::-1]
    return work.later("Tracing the frontier", frontier.trace, bare, margins, state.sampling())
