"""The non-life segments of Solvency II: Delegated Regulation 2015/35, annexes II and IV."""

from typing import NamedTuple

HIGH_CORRELATION, LOW_CORRELATION = 0.5, 0.25


class Segment(NamedTuple):
    """A segment's figures. All but `claim_cv` are the regulation's."""

    number: int
    title: str
    premium_deviation: float
    reserve_deviation: float
    credit_for_cover: bool  # whether an excess of loss lowers the premium deviation
    close_to: tuple[int, ...]  # the segments with which its correlation is high
    claim_cv: float  # illustrative: a starting value for the spread of one claim


SEGMENTS = {
    "motor_liability": Segment(1, "Motor liability", 0.10, 0.09, True, (2, 3, 5, 7, 9), 4.0),
    "other_motor": Segment(2, "Other motor", 0.08, 0.08, False, (1, 7, 8, 9), 1.5),
    "marine": Segment(3, "Marine, aviation and transport", 0.15, 0.11, False, (1, 8, 9), 5.0),
    "property": Segment(4, "Fire and other damage to property", 0.08, 0.10, True, (8, 9), 4.0),
    "liability": Segment(5, "General liability", 0.14, 0.11, True, (1, 6, 7, 9), 5.0),
    "credit": Segment(6, "Credit and suretyship", 0.19, 0.172, False, (5, 7, 9), 4.0),
    "legal": Segment(7, "Legal expenses", 0.083, 0.055, False, (1, 2, 5, 6, 9), 2.0),
    "assistance": Segment(8, "Assistance", 0.064, 0.22, False, (2, 3, 4, 9), 1.5),
    "miscellaneous": Segment(9, "Miscellaneous financial loss", 0.13, 0.20, False, (1, 2, 3, 4, 5, 6, 7, 8), 3.0),
}


def correlation(first: Segment, second: Segment) -> float:
    if first == second:
        return 1.0
    return HIGH_CORRELATION if second.number in first.close_to else LOW_CORRELATION
