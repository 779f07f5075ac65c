"""The seven questions of the Polish insurer's board, answered for whichever classical insurer is given."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from ruinboard.content import ruin
from ruinboard.content.board.openings import OfModel, Opening
from ruinboard.content.finding import Finding
from ruinboard.content.seven_questions import arrivals, erlang, levers, loans, quick_formulas
from ruinboard.content.seven_questions.enquiry import Enquiry

ASSUMPTIONS = (
    "Premiums come in at a steady rate. Claims arrive as a Poisson process, except in question 5, and their sizes are "
    "independent. Lines are computed from the theory; dots are simulated from the same assumptions, as a check."
)


@dataclass(frozen=True)
class Question:
    """One with an `opening` follows the capital handle and the limit's span. The others are about ruin ever."""

    title: str
    text: str
    work_out: Callable[[Enquiry], Finding]
    opening: Opening | None = None

    def find(self, enquiry: Enquiry) -> Finding:
        found = self.work_out(enquiry)
        caveat = "" if self.opening else ruin.for_ever_note(enquiry.given)
        return replace(found, answer=replace(found.answer, scope=caveat)) if caveat and found.answer else found


QUESTIONS = (
    Question("Capital and premium", "How do capital and premium move the chance of ruin?", levers.find, OfModel()),
    Question("Erlang-2 formula", "Is there a formula, if claims are taken to be Erlang-2?", erlang.formula),
    Question("Is it close?", "Is the Erlang-2 formula a good approximation, and why?", erlang.quality),
    Question("Quick formulas", "How good are the quick approximations (i) and (ii)?", quick_formulas.find),
    Question("Uneven arrivals", "What if claims do not arrive purely at random?", arrivals.find),
    Question("Deficit and recovery", "After ruin, how large is the loan and how long does it run?", loans.deficit),
    Question("Second loan", "Must the bank lend a second time, and how much in all?", loans.second_loan),
)
