"""The seven answers: a summary, a page for each question, and the assumptions."""

from ruin_core import Classical, InvalidInput, Law, RuinError, Scenario
from ruinboard.content import seven_questions
from ruinboard.content.calculator import AtOnce
from ruinboard.content.figures import Answer, Sampling, caught
from ruinboard.content.finding import Finding
from ruinboard.content.seven_questions.enquiry import Enquiry
from ruinboard.report import method_page
from ruinboard.report.board import outcomes_of
from ruinboard.report.document import Document, Section, Subject, printable


def document(scenario: Scenario, sampling: Sampling, waits: tuple[tuple[str, Law], ...]) -> Document:
    if not isinstance(scenario.model, Classical):
        raise InvalidInput(
            f"The seven questions are about the classical model, and this scenario's is {scenario.model.name}. "
            'Use a scenario with model = "classical", or make a board pack instead.'
        )
    enquiry = Enquiry(scenario, AtOnce(sampling), waits)
    answered = {
        f"{number}. {question.text}": _found(question, enquiry)
        for number, question in enumerate(seven_questions.QUESTIONS, 1)
    }
    name, outcomes = printable(scenario.name).strip() or "Your insurer", outcomes_of(scenario, sampling)
    headline = next(iter(answered.values())).figures
    sections = [
        Section(Finding(figures=headline, lead=seven_questions.ASSUMPTIONS), title=f"{name}: the answers in short"),
        *(Section(Finding(finding.answer), text) for text, finding in answered.items()),
        *(Section(finding, title=text) for text, finding in answered.items()),
        *method_page.sections(scenario, outcomes, sampling),
    ]
    return Document("Seven questions on the risk of ruin", sampling, [Subject(name, scenario, outcomes, sections)])


def _found(question: seven_questions.Question, enquiry: Enquiry) -> Finding:
    finding = caught(question.find, enquiry)
    return Finding(Answer(str(finding))) if isinstance(finding, RuinError) else finding
