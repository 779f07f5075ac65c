"""Where a company's figures came from, if it was started from a filing."""

import math
from dataclasses import dataclass

from ruin_core.checks import LARGEST, numbers, store

_MOST = 500


@dataclass(frozen=True, kw_only=True)
class Origins:
    """A figure is known by its value, so one that is typed over loses its mark, and a line may be renamed.

    Attributes:
        filed: The values that the filing gave.
        started: Those that were worked out from it as starting values.
    """

    filed: tuple[float, ...] = ()
    started: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        for name, given in list(vars(self).items()):
            values = numbers(name, given, -LARGEST, most=_MOST).tolist() if given else []
            store(self, {name: tuple(sorted({float(f"{value:.9g}") for value in values}))})

    def is_filed(self, value: float) -> bool:
        return is_among(value, self.filed)


def is_among(value: float, values: tuple[float, ...]) -> bool:
    return any(math.isclose(value, each, rel_tol=1e-7) for each in values)
