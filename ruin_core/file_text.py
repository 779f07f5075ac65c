"""The text of a scenario file to its table; and where that fails, the line at fault and what to write instead."""

import codecs
import re
import tomllib
from decimal import Decimal
from typing import Any

from ruin_core.errors import InvalidInput

_AROUND = 60  # characters quoted on either side of a fault
_TEXT_OR_COMMENT = re.compile(r""""[^"]*"|(?<!\d)'[^']*'|#.*""")
_VALUE = re.compile(r"=\s*([-+−]?[\d.,](?:[\d\s.,'’]*\d)?\.?(?:\s*[^\s,\]}][^,\]}]*)?)")
_NUMBER = r"[-+]?(?:\d+(?:[.,]\d+)?|[.,]\d+)"
_MULTIPLES = {"k": 10**3, "thousand": 10**3, "m": 10**6, "mln": 10**6, "million": 10**6, "bn": 10**9, "billion": 10**9}
_PLAIN_NUMBER = "Write a number with digits and a decimal point only, like 70400.5: no units, separators or arithmetic."
_USUAL_FORM = 'Write each line as key = value, with text in straight "quotation marks" and numbers like 70400.5.'
_FAULTS = (
    (r"[“”„‘«»]", 'Use straight "quotation marks", not curly ones.'),
    (r"""["]|=\s*'""", "A quotation mark is not closed; close it on the same line."),
    (r"//|^\s*;", "Begin a comment with #."),
    (r"(?:^|[{,])\s*\w+\s*:", "Write = between a key and its value, not a colon."),
    (r"^\s*[^\W\d]\w* +[^\W\d][\w ]*=", "Join the words of a key with _, as in claim_rate."),
    (r"=\s*(?:$|[,}])", "The value is missing; write it after the = on the same line."),
    (r"=\s*[^\W\d]+\s*\(", 'Write a law in braces, like { law = "exponential", mean = 16000 }.'),
    (r"=\s*(?:[$€£¥]|[A-Z]{3} ?\d)", _PLAIN_NUMBER),
    (r"=\s*(?!(?:true|false|inf|nan)\b)[^\W\d]", 'Put text in "quotation marks".'),
    (r"\{[^}=]*=[^,={}\[]*=", "Put a comma between the keys inside braces."),
    (r",\s*\}", "Remove the comma before the closing brace."),
    (r"\{[^}]*$", "Braces must open and close on one line: put everything from { to } on this line."),
    (r"[^\S \t]|[\u200b-\u200f\ufeff]", "The line holds an invisible or non-breaking space; type it again."),
)


def parse(content: str | bytes) -> dict[str, Any]:
    source = content if isinstance(content, str) else _decode(content)
    source = source.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    try:
        return tomllib.loads(source)
    except tomllib.TOMLDecodeError as error:
        raise InvalidInput(_explained(source, str(error))) from None
    except (ValueError, RecursionError):
        raise InvalidInput(
            f"This is not a valid scenario file: a number is too long, or brackets go too deep. {_USUAL_FORM}"
        ) from None


def respelled(typed: str) -> str | None:
    """What to write for a number as people type it: 10%, 0,10, 500,000, 2m. None if it is no such thing."""
    text = " ".join(typed.split()).replace("−", "-")
    if len(text) > 40:
        return None
    if found := re.fullmatch(rf"({_NUMBER}) ?%", text):
        return f"Write {_decimal(found[1]) / 100:f} for {text}."
    readings = []
    if found := re.fullmatch(r"([-+]?[1-9]\d{0,2}([ ,.'’])\d{3}(?:\2\d{3})*)(?!\2)(?:[.,](\d+))?", text):
        readings.append(found[1].replace(found[2], "") + (f".{found[3]}" if found[3] else ""))
    if re.fullmatch(rf"{_NUMBER}\.?", text):
        readings.append(f"{_decimal(text.rstrip('.')):f}")
    found = re.fullmatch(rf"({_NUMBER}) ?([a-z]+)", text.lower())
    if found and found[2] in _MULTIPLES and not re.search(r",\d{3}", text):
        readings.append(f"{(_decimal(found[1]) * _MULTIPLES[found[2]]).normalize():f}")
    if len(readings) == 2:
        return f"Write {readings[0]} for {text}, with no separators; or {readings[1]} if that is a decimal comma."
    return f"Write {readings[0]} for {text}." if readings else None


def _decimal(text: str) -> Decimal:
    return Decimal(text.replace(",", "."))


def _decode(data: bytes) -> str:
    """Text as editors save it: UTF-8, or UTF-16 or UTF-32 as Windows does."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    else:
        encoding = {0: "utf-16-be", 1: "utf-16-le"}.get(data.find(b"\0", 0, 2), "utf-8")
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InvalidInput(f"Line {line} is not UTF-8 or UTF-16 text. Save the scenario file as UTF-8.") from None


def _explained(source: str, complaint: str) -> str:
    # tomllib gives the place only inside its message, and none at the end of the text.
    place = re.search(r"\(at line (\d+), column (\d+)\)$", complaint)
    number = int(place[1]) if place else source.rstrip().count("\n") + 1
    line = source.split("\n", number)[number - 1]
    column = int(place[2]) if place else len(line)
    start, end = (0, len(line)) if len(line) <= 2 * _AROUND else (max(column - _AROUND, 0), column + _AROUND)
    piece = "".join(letter if letter.isprintable() else " " for letter in line[start:end]).strip()
    quote = f"{'…' * (start > 0)}{piece}{'…' * (end < len(line))}"
    nearby = line[max(column - 500, 0) : column + 500]
    return f"This is not a valid scenario file: line {number} reads “{quote}”. {_remedy(nearby, complaint)}"


def _remedy(line: str, complaint: str) -> str:
    if complaint.startswith(("Cannot", "Duplicate")):
        return "A key is given twice; keep one of the two."
    if "'\\'" in complaint or "hex value" in complaint:
        return "Write a backslash in text twice."
    bare = _TEXT_OR_COMMENT.sub(lambda found: "" if found[0].startswith("#") else "§", line)
    mistyped = [typed for typed in _VALUE.findall(bare) if not _is_value(typed)]
    if advice := next(filter(None, map(respelled, mistyped)), None):
        return advice
    if advice := next((advice for fault, advice in _FAULTS if re.search(fault, bare)), None):
        return advice
    if mistyped:
        return _PLAIN_NUMBER
    if (
        "array" in complaint
        or complaint == "Invalid value (at end of document)"
        or re.search(r"=\s*\[|^[\d\s,.]+\]?$", bare)
    ):
        return (
            "Write a list as [12000, 18250.5]: commas between its entries and none inside a number, "
            "and a closing bracket. The fault may be on the line before."
        )
    return _USUAL_FORM


def _is_value(text: str) -> bool:
    try:
        tomllib.loads(f"key = {text}")
    except (ValueError, RecursionError):
        return False
    return True
