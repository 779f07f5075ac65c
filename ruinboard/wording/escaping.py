"""Keep a user's text as text, wherever it is shown."""

import re
import unicodedata

_MARKUP = re.compile(r"[\\`*_\[\]<>#|~$&{}]")
_LIST_MARK = re.compile(r"^(\d*)([-+.)])(?= |--)")
# Links, emoji and icons are found after backslashes are read, so these are broken by an invisible joiner instead.
_SHORTCUT = re.compile(r"(:|@|www)(?=\S)", re.IGNORECASE)


def markdown(text: str) -> str:
    """One line of Markdown that shows `text` as it is, and fetches nothing."""
    escaped = _MARKUP.sub(r"\\\g<0>", " ".join(text.split()))
    return _SHORTCUT.sub("\\1\u2060", _LIST_MARK.sub(r"\1\\\2", escaped))


def cell(text: str) -> str:
    """A CSV cell that a spreadsheet will not run as a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def file_stem(name: str, fallback: str = "scenario") -> str:
    """'Polish insurer' -> 'polish-insurer'."""
    words = re.findall(r"[^\W_]+", unicodedata.normalize("NFC", name).lower())
    return "-".join(words)[:60] or fallback
