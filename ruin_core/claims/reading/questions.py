"""What the reader asks when a file can be read in two ways, and what it says of the reading that it chose."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

from ruin_core.errors import InvalidInput


class Ambiguous(InvalidInput):
    r"""The file has several readings. Read it again with `option` set to a key of `choices`.

    Catch it to put its `message` to the user as a question. The option is a field of `ReadOptions`.

    >>> try:
    ...     read_claims(b"amount\n1.250\n2.500")
    ... except Ambiguous as reason:
    ...     print(reason.option, sorted(reason.choices))
    decimal [',', '.']
    """

    def __init__(self, message: str, option: str, choices: Mapping[str, str]) -> None:
        super().__init__(message)
        self.option = option
        self.choices = dict(choices)

    def __reduce__(self) -> tuple[type[Self], tuple[str, str, dict[str, str]]]:
        return type(self), (str(self), self.option, self.choices)


@dataclass
class Remarks:
    notes: list[str] = field(default_factory=list)
    """What was decided with good reason."""
    warnings: list[str] = field(default_factory=list)
    """What remains in doubt."""


def quoted(text: object, longest: int = 40) -> str:
    """A piece of the file, on one line and short enough for a message."""
    line = " ".join("".join(letter if letter.isprintable() else " " for letter in str(text)[:200]).split())
    return f"“{line}”" if len(line) <= longest else f"“{line[: longest - 1]}…”"
