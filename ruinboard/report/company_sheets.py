"""The tables of a company's pack as real numbers, for the workbook."""

from collections.abc import Callable
from dataclasses import astuple, fields
from functools import partial

from ruin_core.company import Accounts, Allocation, capital_by_line, capital_by_source, expected_accounts
from ruin_core.company.allocation import against_formula
from ruin_core.company.causes import causes_beyond_cover, causes_by_line, causes_by_source
from ruin_core.company.layers import layer_outlook
from ruin_core.decisions.company_insurer import CompanyInsurer
from ruin_core.results import needed
from ruinboard import wording
from ruinboard.content.board import breach
from ruinboard.content.company import doubts, movement, requirement, sources
from ruinboard.report.document import Row, Sheet
from ruinboard.report.pack_calculator import PackCalculator
from ruinboard.workspace import Workspace

Maker = Callable[[Workspace, PackCalculator], Sheet]


def _insurer(workspace: Workspace, calculator: PackCalculator) -> CompanyInsurer:
    return CompanyInsurer(workspace.company_scenario(), calculator)


def _accounts(workspace: Workspace, calculator: PackCalculator) -> Sheet:
    scenario = workspace.company_scenario()
    accounts = needed(calculator.now(expected_accounts, scenario.model, scenario.capital, scenario.whole_years))
    headings = [each.name.replace("_", " ").capitalize() for each in fields(Accounts)]
    rows = [(*astuple(year), year.solvency_ratio, year.combined_ratio) for year in accounts]
    return Sheet("Accounts", (*headings, "Solvency ratio", "Combined ratio"), rows)


def _last_time(workspace: Workspace, calculator: PackCalculator) -> Sheet:
    earlier, today = workspace.last_time, workspace.back_at_pin().company_scenario()
    moves = movement.found(earlier, today, calculator) if earlier else []
    return Sheet(movement.TITLE, ("Cause", "Ratio before", "Ratio after"), moves)


def _to_a_breach(workspace: Workspace, calculator: PackCalculator) -> Sheet:
    found = breach.rows(_insurer(workspace, calculator), workspace.reverse_one_year)
    rows = [
        (x.driver, x.text, x.lasts, *((x.move.share, x.move.error, x.cost) if x.move.reached else ())) for x in found
    ]
    return Sheet(
        "To a breach", ("Driver", "Move", "Lasts", "As a fraction", "Its error", "Money in the first year"), rows
    )


def _doubts(workspace: Workspace, calculator: PackCalculator) -> Sheet:
    insurer = _insurer(workspace, calculator)
    rows: list[Row] = [
        (
            doubts.NAMES[each.doubt],
            doubts.tried(insurer.scenario.model, each.doubt),
            *(chance.value for chance in (*each.breach, *each.ruin)),
            max(chance.error for chance in (*each.breach, *each.ruin)),
        )
        for each in doubts.found(insurer)
    ]
    ends = [f"{event}, {end}" for event in ("Breach", "Ruin") for end in ("at best", "at worst")]
    return Sheet("Doubts", ("Doubt", "What was tried", *ends, "Largest error"), rows)


def _causes(workspace: Workspace, calculator: PackCalculator) -> Sheet:
    insurer = _insurer(workspace, calculator)
    splits = (("line", causes_by_line), ("line", causes_beyond_cover), ("source", causes_by_source))
    rows = [(x.name, kind, x.breach, x.ruin) for kind, split in splits for x in sources.causes(insurer, split)]
    return Sheet("Causes", ("Risk", "By", "Share of breaches", "Share of ruins"), rows)


def _layers(workspace: Workspace, calculator: PackCalculator) -> Sheet:
    company, rows = workspace.company_scenario().model, list[Row]()
    for line in company.lines:
        for layer in line.layers:
            hit, passed, used_up, means = layer_outlook(company, line, layer)
            rows.append((line.name, wording.slip(layer), hit, passed, used_up, *(each.value for each in means)))
    return Sheet("Layers", ("Line", "Layer", "Hit", "Passed", "Used up", "Price", "Recovery", "Reinstating"), rows)


def _requirement(workspace: Workspace, calculator: PackCalculator) -> Sheet:
    scenario = _insurer(workspace, calculator).lawful
    dates = (scenario.model.today, *scenario.model.requirements(scenario.whole_years))
    rows = [(year, *(x.parts[key] for key in requirement.PARTS), x.minimum) for year, x in enumerate(dates)]
    return Sheet("Requirement", ("End of year", *requirement.PARTS.values(), "MCR"), rows)


def _formula(workspace: Workspace, calculator: PackCalculator) -> Sheet:
    gaps = needed(calculator.now(against_formula, _insurer(workspace, calculator).lawful.model))
    rows = [(key.replace("_", " ").capitalize(), *gap) for key, gap in gaps.items()]
    return Sheet("Model and formula", ("Risk", "SCR", "Model"), rows)


def _one_year(name: str, split: Callable[..., Allocation], workspace: Workspace, calculator: PackCalculator) -> Sheet:
    scenario = workspace.company_scenario()
    found = needed(calculator.later(name, split, scenario.model, scenario.target))
    parts: list[Row] = [(part.name, part.alone, part.share, None, None) for part in found.parts]
    parts.append(("Gain from diversification", -found.diversification, None, None, None))
    total = found.unexpected_loss
    parts.append(("Loss beyond the average year", total, total, found.error, found.method))
    return Sheet(name, ("Part", "Alone", "Share", "Error", "Method"), parts)


MAKERS: tuple[Maker, ...] = (
    *(_to_a_breach, _accounts, _last_time, _doubts, _causes, _layers, _requirement, _formula),
    partial(_one_year, "Risk by source", capital_by_source),
    partial(_one_year, "Risk by line", capital_by_line),
)
