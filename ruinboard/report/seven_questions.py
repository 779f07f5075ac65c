"""The seven answers: a summary, a page for each question, and the assumptions."""

from ruin_core import Classical, InvalidInput, Law, Scenario
from ruinboard.content import seven_questions
from ruinboard.content.finding import Finding, or_reason
from ruinboard.content.seven_questions.enquiry import Enquiry
from ruinboard.report import method_page
from ruinboard.report.document import Document, Section, Subject, name_of
from ruinboard.report.pack_calculator import PackCalculator


def document(scenario: Scenario, calculator: PackCalculator, waits: tuple[tuple[str, Law], ...]) -> Document:
    if not isinstance(scenario.model, Classical):
        raise InvalidInput(
            f"The seven questions are about the classical model, and this scenario's is {scenario.model.name}. "
            'Use a scenario with model = "classical", or leave out --seven-questions for its board pack.'
        )
    enquiry = Enquiry(scenario, calculator, waits)
    answered = {
        f"{number}. {question.text}": or_reason()(question.find)(enquiry)
        for number, question in enumerate(calculator.parts(seven_questions.QUESTIONS), 1)
    }
    name, outcomes = name_of(scenario), method_page.outcomes(scenario, calculator)
    headline = next(iter(answered.values())).figures
    sections = [
        Section(
            Finding(figures=headline, lead=seven_questions.ASSUMPTIONS),
            title=f"{name}: the answers in short",
            summary=True,
        ),
        *(Section(Finding(finding.answer), text) for text, finding in answered.items()),
        *(Section(finding, title=text) for text, finding in answered.items()),
        *method_page.sections(scenario, calculator),
    ]
    return Document(
        "Seven questions on the risk of ruin", calculator.sampling, [Subject(name, scenario, outcomes, sections)]
    )
