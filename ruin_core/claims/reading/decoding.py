"""The text of a file, in whichever encoding it was saved."""

import codecs
import re

from charset_normalizer import from_bytes

from ruin_core.errors import InvalidInput

# UTF-32 first: its little-endian mark begins like that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
}
_CODE_PAGES = ["Windows-1250", "Windows-1252", "ISO-8859-2", "CP852", "Windows-1251", "Mac-Roman"]
# A ledger has too few letters for statistics to tell "£5" from "Ł5"; these settle most files.
_TELLTALES = re.compile(
    r"[£€¥] ?\d|\d ?[£€]|\([£€]\)|\d\u00a0\d|zł|Kč|руб|умм|ата\b|płat|głosz|ość|ści|śni|paź|ółem|ącz|öhe|äden|ärz"
    r"|oût|évr|déc|løb|ástka"
)
_SAMPLE = 100_000


def decode(data: bytes) -> tuple[str, str]:
    """The text and the name of its encoding. Digits are the same in all code pages, so no amount rests on a guess."""
    if wide := _wide_encoding(data):
        try:
            return data.decode(wide), wide
        except UnicodeDecodeError:
            raise InvalidInput(f"The file begins as {wide} text but is cut short or damaged. Save it again.") from None
    head = data[:_SAMPLE]
    if data.startswith(b"%PDF") or len(re.findall(rb"[\x01-\x08\x0e-\x19]", head)) > 0.02 * len(head) + 2:
        raise InvalidInput("This is neither a text file nor an Excel workbook. Save the claims as CSV or xlsx.")
    try:
        return data.decode("utf-8-sig"), "UTF-8"
    except UnicodeDecodeError as error:
        page = _code_page(data[max(0, error.start - 1_000) : error.start + _SAMPLE])
        return data.removeprefix(codecs.BOM_UTF8).decode(page, errors="replace"), page


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:1_000]
    for encoding, high, low in (("UTF-16-LE", head[1::2], head[::2]), ("UTF-16-BE", head[::2], head[1::2])):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return encoding
    return None


def _code_page(sample: bytes) -> str:
    hits = {page: len(_TELLTALES.findall(sample.decode(page, errors="replace"))) for page in _CODE_PAGES}
    pages = {codecs.lookup(page).name: page for page in _CODE_PAGES if hits[page] == max(hits.values())}
    first = next(iter(pages.values()))
    if hits[first] and len(pages) == 1:
        return first
    best = from_bytes(sample, cp_isolation=list(pages)).best()
    return pages.get(codecs.lookup(best.encoding).name, first) if best else first
