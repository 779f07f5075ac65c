"""Text as people save it, and numbers as they write them."""

import chardet

from ruin_core.errors import InvalidInput

# Digits are the same in all of these, so no amount rests on a guess.
_ENCODINGS = (
    *("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"),
    *("cp1250", "cp1251", "cp1252", "iso8859-2", "cp852", "mac-roman"),
)


def decode(data: bytes) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    encoding = chardet.detect(data, include_encodings=_ENCODINGS, max_bytes=len(data) + 1)["encoding"]
    if encoding is None:
        raise InvalidInput("This is not a text file. Save a scenario as text, and claims as CSV or xlsx.")
    return data.decode(encoding, errors="replace"), encoding


def whole_part(decimal: str) -> str:
    """The pattern of the digits before that decimal mark: plain, in threes, or in the Indian way, as 15,00,000."""
    separators = (f"[{mark}]" for mark in ".,' ’" if mark != decimal)
    grouped = "|".join(f"(?:{mark}[0-9]{{3}})+" for mark in separators)
    indian = "|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" if decimal == "." else ""
    return f"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:{grouped}){indian})"
