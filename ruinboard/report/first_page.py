"""The page that a director may be alone with: the verdict, what it counts, the other models, and the advice."""

import math
from dataclasses import replace

from ruinboard import wording
from ruinboard.content import assessments
from ruinboard.content.claims import provenance
from ruinboard.content.figures import Answer
from ruinboard.content.finding import Finding, or_reason
from ruinboard.content.models.specs import TITLES
from ruinboard.report import proposal_page
from ruinboard.report.document import Section, without_scope
from ruinboard.report.pack_calculator import PackCalculator
from ruinboard.workspace import Workspace

_NO_SOURCE = "No claims file is on record: the number and size of the claims are assumptions."


def sections(name: str, workspace: Workspace, calculator: PackCalculator) -> list[Section]:
    view, steps = workspace.view(calculator), (_across_models, _headline, proposal_page.in_short, _advice)
    models, headline, change, advised = (step(workspace, calculator) for step in calculator.parts(steps, (4, 1, 1, 6)))
    counted = [headline.answer.scope if headline.answer else "", view.meaning_of_ruin]
    source = provenance.note(workspace.source, view.scenario) or _NO_SOURCE
    return [
        Section(change, title=name, summary=True),
        Section(without_scope(headline)),
        Section(Finding(lead=" ".join(filter(None, (*counted, source)))), "What is counted, and what is not"),
        Section(without_scope(models), "The range across models"),
        Section(advised, "The advice" + ", on top of the proposal" * bool(workspace.pinned)),
    ]


def qualified(workspace: Workspace, calculator: PackCalculator, answer: Answer) -> Answer:
    """A verdict that hangs on the choice of tail or model is no all-clear."""
    answer, compared = (
        provenance.qualified(answer, workspace.source, workspace.board_scenario()),
        workspace.comparison(calculator),
    )
    if answer.status == "outside" or not (above := len(compared.dissent())):
        return answer
    doubt = f"{above} of the {len(compared.models)} models {'put' if above > 1 else 'puts'} ruin above the limit."
    joint = "But" if answer.status == "inside" else "Also,"
    return replace(answer, verdict=f"{answer.verdict} {joint} {doubt}".strip(), status="unsure")


@or_reason()
def _headline(workspace: Workspace, calculator: PackCalculator) -> Finding:
    view = workspace.view(calculator)
    basis = f"Model: {view.model[0]}."
    if treaty := view.scenario.reinsurance:
        basis += f" Reinsurance: {wording.treaty(treaty, view.scenario.currency)}."
    return Finding(
        qualified(workspace, calculator, view.verdict()), figures=view.key_figures(workspace.prices), notes=[basis]
    )


@or_reason()
def _across_models(workspace: Workspace, calculator: PackCalculator) -> Finding:
    usual = replace(workspace, variants=())
    edited = [TITLES[model.name] for model in workspace.variants if model != usual.model(model.name)]
    found = workspace.comparison(calculator).in_a_pack(edited)
    if found.answer and found.answer.status == "inside" and workspace.doubt:
        return replace(found, answer=replace(found.answer, status="neutral"))  # The verdict above gives the reason.
    return found


@or_reason()
def _advice(workspace: Workspace, calculator: PackCalculator) -> Finding:
    found = workspace.advice(calculator).finding()
    return replace(found, lead=f"{found.lead} {_most_demanding(workspace, calculator)}".strip())


def _most_demanding(workspace: Workspace, calculator: PackCalculator) -> str:
    """The advice is one model's, and must not be taken to satisfy those that are above the limit."""
    found, own = workspace.comparison(calculator).dissent(), workspace.view(calculator).model[0]
    needs = {name: each.required_capital.value if each.required_capital else math.inf for name, each in found.items()}
    if not needs or needs.get(own) == max(needs.values()):
        return ""
    worst = max(needs, key=lambda name: needs[name])
    capital = assessments.capital_text(workspace.base.currency, found[worst])
    return f"This rests on the model “{own}”. Capital needed under the most demanding one, “{worst}”: {capital}."
