"""Amounts that are to be added up by eye, and so share one unit and one number of decimals."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

_SIZES = ((1e10, 1e9, "billions"), (1e7, 1e6, "millions"), (1e4, 1e3, "thousands"))


@dataclass(frozen=True)
class Unit:
    heading: str
    size: float
    decimals: int

    @classmethod
    def fitting(cls, amounts: Iterable[float], currency: str, digits: int = 4) -> Self:
        """The largest of `amounts` shows this many digits."""
        largest = max(map(abs, amounts)) or 1.0
        size, name = next(((size, name) for least, size, name in _SIZES if largest >= least), (1.0, ""))
        heading = "In " + " of ".join(filter(None, (name, currency))) if name or currency else "Amounts"
        return cls(heading, size, max(digits - 1 - math.floor(math.log10(largest / size)), 0))

    def show(self, amount: float) -> str:
        return f"{amount / self.size:z,.{self.decimals}f}".replace("-", "−")
