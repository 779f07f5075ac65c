"""Reverse stress to a breach of the requirement, in words and a chart."""

from dataclasses import replace
from typing import Any

from ruin_core.decisions.company_insurer import CompanyInsurer
from ruin_core.decisions.insurer import Insurer
from ruinboard import wording
from ruinboard.content.board.reverse_stress import MoveWords, chart
from ruinboard.content.figures import Answer
from ruinboard.content.finding import Finding, or_reason

_NOTE = (
    "Each driver moves alone, in an otherwise average plan, until capital is expected to fall to the requirement at "
    "some year’s end. Management does not respond."
)


def rows(insurer: CompanyInsurer, one_year: bool) -> list[MoveWords]:
    return [MoveWords(move, insurer, False, "the requirement") for move in insurer.moves_to_breach(one_year)]


@or_reason(charts=1)
def finding(insurer: Insurer[Any], one_year: bool) -> Finding:
    if not (isinstance(insurer, CompanyInsurer) and insurer.requirement):
        return Finding()
    if not (moves := rows(insurer, one_year)):
        return Finding(
            Answer(
                "A breach needs no stress: capital is, or is expected to fall, below the requirement.", status="outside"
            )
        )
    if not (nearest := [row.phrase for row in moves if row.move.reached][:3]):
        return Finding(Answer("No move that was tried takes capital below the requirement."))
    sentence = f"Any one of these would take capital down to the requirement: {wording.listed(nearest, 'or')}."
    return Finding(
        Answer(sentence),
        [replace(chart(moves, False, "the requirement"), title="The move that would bring a breach")],
        notes=[_NOTE],
    )
