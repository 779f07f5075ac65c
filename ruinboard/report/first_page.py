"""The page that a director may be alone with: the verdict, what it counts, the other models, and the advice."""

import math
from dataclasses import replace

from ruin_core import RuinError, Scenario
from ruinboard import wording
from ruinboard.content import assessments, figures, proposal, ruin
from ruinboard.content.assessments import Results
from ruinboard.content.board import advice, bad_years, compare, verdict
from ruinboard.content.calculator import outcome
from ruinboard.content.claims import provenance
from ruinboard.content.company import outlook, rows, standing
from ruinboard.content.company.kinds import claim_by_claim, is_company
from ruinboard.content.figures import Answer, caught
from ruinboard.content.finding import Finding
from ruinboard.content.models.specs import TITLES
from ruinboard.report import method_page
from ruinboard.report.document import Section, or_reason, without_scope
from ruinboard.report.worker import Worker
from ruinboard.workspace import Workspace

_NO_SOURCE = "No claims file is on record: the number and size of the claims are assumptions."
_TODAY = "From here on, “today” and “you hold” mean: once the proposal is carried out."


def sections(name: str, workspace: Workspace, worker: Worker) -> list[Section]:
    scenario = workspace.board_scenario()
    steps = (_across_models, _headline, _change, _advice)
    models, headline, change, advised = (
        or_reason(step, workspace, worker) for step in worker.parts(steps, (4, 1, 1, 6))
    )
    counted = [headline.answer.scope if headline.answer else "", method_page.meaning_of_ruin(scenario)]
    source = provenance.note(workspace.source, scenario) or _NO_SOURCE
    return [
        Section(change, title=name, summary=True),
        Section(without_scope(headline)),
        Section(Finding(lead=" ".join(filter(None, (*counted, source)))), "What is counted, and what is not"),
        Section(models, "The range across models"),
        Section(without_scope(advised), "The advice" + ", on top of the proposal" * bool(workspace.pinned)),
    ]


def qualified(workspace: Workspace, worker: Worker, answer: Answer) -> Answer:
    """A verdict that hangs on the choice of tail or model is no all-clear. A company's is not the other models'."""
    scenario = workspace.board_scenario()
    answer = provenance.qualified(answer, workspace.source, scenario)
    if is_company(scenario) or answer.status == "outside" or not (found := models_found(workspace, worker)):
        return answer
    above = [assessments.status(scenario, result) for result in found.values()].count("outside")
    if not above:
        return answer
    doubt = f"{above} of the {len(found)} models {'put' if above > 1 else 'puts'} ruin above the limit."
    joint = "Also," if "But " in answer.verdict else "But"
    return replace(answer, verdict=f"{answer.verdict} {joint} {doubt}".strip(), status="unsure")


def models_found(workspace: Workspace, worker: Worker) -> Results:
    found = caught(compare.found, workspace.board_scenario(), workspace.models(), worker)
    return {} if found is None or isinstance(found, RuinError) else found


def _headline(workspace: Workspace, worker: Worker) -> Finding:
    scenario = workspace.board_scenario()
    if is_company(scenario):
        shown, model = outlook.key_figures(standing.work_out(scenario, worker), workspace.target_ratio), rows.TITLE
    else:
        shown, model = _figures(claim_by_claim(scenario), worker, workspace.prices.doubt), TITLES[scenario.model.name]
    answer = qualified(workspace, worker, verdict.answer(scenario, worker))
    basis = f"Model: {model}."
    if scenario.reinsurance:
        basis += f" Reinsurance: {wording.treaty(scenario.reinsurance, scenario.currency)}."
    return Finding(answer, figures=shown, notes=[basis])


def _change(workspace: Workspace, worker: Worker) -> Finding:
    if workspace.pinned is None:
        return Finding()
    said = proposal.finding(workspace.pinned, workspace.board_scenario(), worker, workspace.cost_of_capital).answer
    return Finding(lead=f"{said.sentence} {_TODAY}" if said else _TODAY)


def _figures(scenario: Scenario, worker: Worker, doubt: str) -> list[figures.Figure]:
    limited, other = scenario.limited("ruin_probability"), ruin.other_quantity(scenario)
    required = outcome(worker, scenario, scenario.limited("required_capital"))
    limit = f"your limit is {wording.percent(scenario.target)}"
    return [
        figures.figure(scenario, limited, outcome(worker, scenario, limited), limit),
        figures.figure(scenario, other, outcome(worker, scenario, other)),
        ruin.capital_figure(scenario, required),
        bad_years.work_out(scenario, worker).surplus_figure(required, doubt),
    ]


def _across_models(workspace: Workspace, worker: Worker) -> Finding:
    scenario = workspace.board_scenario()
    found = without_scope(compare.finding(scenario, workspace.models(), worker))
    if is_company(scenario):
        return Finding(_beside_company(workspace, worker), found.charts, notes=found.notes)
    usual = replace(workspace, variants=())
    own = [TITLES[model.name] for model in workspace.variants if model != usual.model(model.name)]
    whose = f"You set the other assumptions of {standing.listed(own)}; the rest" if own else "Their other assumptions"
    note = f"Every model has the same average income and claims. {whose} are illustrations."
    said = found.answer
    if said and said.status == "inside" and provenance.caution(workspace.source, scenario):
        said = replace(said, status="neutral")  # The verdict above has given the reason.
    return Finding(said, found.charts, notes=[note])


def _beside_company(workspace: Workspace, worker: Worker) -> Answer:
    scenario = workspace.board_scenario()
    _, *others = models_found(workspace, worker).items()
    answered = [each for each in assessments.ranked(dict(others)).values() if each.ruin_probability]
    if not answered:
        return Answer("None of the claim-by-claim models has an answer for this company’s averages.")
    least, most = (assessments.chance_text(answered[end]) for end in (-1, 0))
    above = [assessments.status(scenario, each) for _, each in others].count("outside")
    return Answer(
        "The claim-by-claim models ask another question: ruin at any time, from the luck of claims alone. "
        f"They put it at {least if least == most else f'{least} to {most}'}.",
        f"Above your {wording.percent(scenario.target)} limit: {above or 'none'} of {len(others)}. "
        "The verdict is the company’s.",
    )


def _advice(workspace: Workspace, worker: Worker) -> Finding:
    scenario = workspace.board_scenario()
    found = advice.finding(scenario, worker, workspace.prices)
    doubt, said = workspace.prices.doubt, found.answer.sentence if found.answer else ""
    cautions = "" if doubt in said else doubt, _most_demanding(workspace, worker)
    return replace(found, lead=" ".join(filter(None, cautions)), notes=[" ".join(found.notes)])


def _most_demanding(workspace: Workspace, worker: Worker) -> str:
    """The advice is one model's, and must not be taken to satisfy those that are above the limit."""
    scenario, found = workspace.board_scenario(), models_found(workspace, worker)
    own = "" if is_company(scenario) else TITLES[scenario.model.name]
    needs = {
        name: result.required_capital.value if result.required_capital else math.inf
        for name, result in found.items()
        if assessments.status(scenario, result) == "outside"
    }
    if not (own and needs) or needs.get(own) == max(needs.values()):
        return ""
    worst = max(needs, key=lambda name: needs[name])
    needed = assessments.capital_text(scenario, found[worst])
    return f"This rests on the model “{own}”. Capital needed under the most demanding one, “{worst}”: {needed}."
