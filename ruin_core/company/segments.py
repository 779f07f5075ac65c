"""The segments of Solvency II: Delegated Regulation 2015/35, annexes II, IV, XIV, XV and XIX."""

from typing import NamedTuple

HIGH_CORRELATION, LOW_CORRELATION = 0.5, 0.25
_FIRST_OF_HEALTH = 13


class Segment(NamedTuple):
    """A segment's figures. All but `claim_cv` are the regulation's."""

    number: int
    title: str
    premium_deviation: float
    reserve_deviation: float
    minimum_on_reserves: float  # α of the MCR
    minimum_on_premium: float  # β
    close_to: tuple[int, ...]  # the segments with which its correlation is high
    claim_cv: float  # illustrative: a starting value for the spread of one claim

    @property
    def is_health(self) -> bool:
        return self.number >= _FIRST_OF_HEALTH


_HEALTH = (13, 14, 15, 16)
SEGMENTS = {
    "motor_liability": Segment(1, "Motor liability", 0.10, 0.09, 0.085, 0.094, (2, 3, 5, 7, 9), 4.0),
    "other_motor": Segment(2, "Other motor", 0.08, 0.08, 0.075, 0.075, (1, 7, 8, 9), 1.5),
    "marine": Segment(3, "Marine, aviation and transport", 0.15, 0.11, 0.103, 0.14, (1, 8, 9, 11), 5.0),
    "property": Segment(4, "Fire and other damage to property", 0.08, 0.10, 0.094, 0.075, (8, 9, 11, 12), 4.0),
    "liability": Segment(5, "General liability", 0.14, 0.11, 0.103, 0.131, (1, 6, 7, 9, 10), 5.0),
    "credit": Segment(6, "Credit and suretyship", 0.19, 0.172, 0.177, 0.113, (5, 7, 9, 10), 4.0),
    "legal": Segment(7, "Legal expenses", 0.083, 0.055, 0.113, 0.066, (1, 2, 5, 6, 9, 10), 2.0),
    "assistance": Segment(8, "Assistance", 0.064, 0.22, 0.186, 0.085, (2, 3, 4, 9, 12), 1.5),
    "miscellaneous": Segment(9, "Miscellaneous financial loss", 0.13, 0.20, 0.186, 0.122, (*range(1, 9), 11), 3.0),
    "re_casualty": Segment(10, "Non-proportional casualty reinsurance", 0.17, 0.20, 0.186, 0.159, (5, 6, 7), 3.0),
    "re_marine": Segment(11, "Non-proportional marine reinsurance", 0.17, 0.20, 0.186, 0.159, (3, 4, 9), 3.0),
    "re_property": Segment(12, "Non-proportional property reinsurance", 0.17, 0.20, 0.186, 0.159, (4, 8), 3.0),
    "medical": Segment(13, "Medical expenses", 0.05, 0.057, 0.047, 0.047, _HEALTH, 2.5),
    "income": Segment(14, "Income protection and accident", 0.085, 0.14, 0.131, 0.085, _HEALTH, 2.5),
    "workers": Segment(15, "Workers’ compensation", 0.096, 0.11, 0.107, 0.075, _HEALTH, 4.0),
    "re_health": Segment(16, "Non-proportional health reinsurance", 0.17, 0.17, 0.186, 0.159, _HEALTH, 3.0),
}
PROPERTY = ("property", "re_property")
RELIEVED_BY_COVER = ("motor_liability", "property", "liability")  # Their premium deviation, by article 117.


def correlation(first: Segment, second: Segment) -> float:
    if first == second:
        return 1.0
    return HIGH_CORRELATION if second.number in first.close_to else LOW_CORRELATION
