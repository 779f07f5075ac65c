"""The text of a scenario file to its table; and where that fails, the line at fault."""

import re
import tomllib
from typing import Any

from ruin_core.errors import InvalidInput
from ruin_core.text import decode

_AROUND = 60  # characters quoted on either side of a fault
_USUAL_FORM = (
    'Write each key once, on one line, as key = value. Text goes in straight "quotation marks", and a number is like '
    "70400.5, with no separator, unit or %."
)


def parse(content: str | bytes) -> dict[str, Any]:
    source = content if isinstance(content, str) else decode(content)[0]
    source = source.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    try:
        return tomllib.loads(source)
    except tomllib.TOMLDecodeError as error:
        fault = f"{_quoted(source, str(error))} {error}"
    except (ValueError, RecursionError):
        fault = "a number is too long, or brackets go too deep"
    raise InvalidInput(f"This is not a valid scenario file: {fault}. {_USUAL_FORM}")


def _quoted(source: str, complaint: str) -> str:
    # tomllib gives the place only inside its message, and none at the end of the text.
    place = re.search(r"\(at line (\d+), column (\d+)\)$", complaint)
    number = int(place[1]) if place else source.rstrip().count("\n") + 1
    line = source.split("\n", number)[number - 1]
    column = int(place[2]) if place else len(line)
    start, end = (0, len(line)) if len(line) <= 2 * _AROUND else (max(column - _AROUND, 0), column + _AROUND)
    piece = "".join(letter if letter.isprintable() else " " for letter in line[start:end]).strip()
    return f"line {number} reads “{'…' * (start > 0)}{piece}{'…' * (end < len(line))}”."
