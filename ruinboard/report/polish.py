"""The seven answers: a summary, a page for each question, and the assumptions."""

from functools import partial

from ruin_core import Classical, InvalidInput, Law, RuinError, Scenario
from ruinboard.content import polish, ruin
from ruinboard.content.figures import Answer, Sampling, caught
from ruinboard.content.findings import AtOnce, Bench, Finding
from ruinboard.content.polish.study import Study
from ruinboard.report import assumptions
from ruinboard.report.board import outcomes_of
from ruinboard.report.document import Document, Section, Subject, printable


def document(scenario: Scenario, sampling: Sampling, waits: tuple[tuple[str, Law], ...]) -> Document:
    if not isinstance(scenario.model, Classical):
        raise InvalidInput(
            f"The seven questions are about the classical model, and this scenario's is {scenario.model.name}. "
            'Use a scenario with model = "classical", or make a board pack instead.'
        )
    study = Study(scenario, Bench(AtOnce(), sampling), partial(ruin.work_out, sampling=sampling), waits)
    answered = {
        f"{number}. {question.text}": _found(question, study) for number, question in enumerate(polish.QUESTIONS, 1)
    }
    name, outcomes = printable(scenario.name).strip() or "Your insurer", outcomes_of(scenario, sampling)
    headline = next(iter(answered.values())).figures
    sections = [
        Section(Finding(figures=headline, lead=polish.ASSUMPTIONS), title=f"{name}: the answers in short"),
        *(Section(Finding(finding.answer), text) for text, finding in answered.items()),
        *(Section(finding, title=text) for text, finding in answered.items()),
        *assumptions.sections(scenario, outcomes, sampling),
    ]
    return Document("Seven questions on the risk of ruin", sampling, [Subject(name, scenario, outcomes, sections)])


def _found(question: polish.Question, study: Study) -> Finding:
    finding = caught(question.find, study)
    return Finding(Answer(str(finding))) if isinstance(finding, RuinError) else finding
