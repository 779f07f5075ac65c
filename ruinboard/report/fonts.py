"""Fonts for whatever script a user's names are in, and a plain report of what none of them has."""

import re
from dataclasses import dataclass
from importlib.metadata import distribution
from pathlib import Path

import typst

# Matplotlib carries them. Importing it would add a tenth to a pack's time, so that is left to names that need it.
_FOLDER = Path(str(distribution("matplotlib").locate_file("matplotlib/mpl-data/fonts/ttf")))
_OWN = (_FOLDER / "DejaVuSans.ttf", _FOLDER / "DejaVuSans-Bold.ttf")
_MAY_BE_LACKING = re.compile("[^\x00-\u02af\u0391-\u03a1\u03a3-\u045f\u2010-\u2027\u20ac\u2190-\u22ff]")
_STAND_IN = "?"
_MOST_LISTED = 6


@dataclass(frozen=True)
class Fonts:
    """The files that a text needs, and the characters of it that are `missing` from every font."""

    files: tuple[Path, ...]
    missing: tuple[str, ...]

    @property
    def warning(self) -> str:
        """It gives the characters by number, since the PDF says it too."""
        if not self.missing:
            return ""
        codes = ", ".join(f"U+{ord(character):04X}" for character in self.missing[:_MOST_LISTED])
        return (
            f"The PDF shows “{_STAND_IN}” for characters in your names that no installed font has ({codes}"
            f"{' and more' if len(self.missing) > _MOST_LISTED else ''}). Install a font for that script, such as "
            "Noto, where Ruinboard runs, or write the names in another. The workbook has them in full."
        )

    def settable(self, text: str) -> str:
        return text.translate(dict.fromkeys(map(ord, self.missing), _STAND_IN)) if self.missing else text

    def loaded(self) -> typst.Fonts:
        """Typst reads whole folders. Ours comes last, since it holds a font that has a box for every character."""
        folders = dict.fromkeys(str(file.parent) for file in reversed(self.files))
        return typst.Fonts(include_system_fonts=False, font_paths=list(folders))


def for_text(text: str) -> Fonts:
    """The machine's fonts are looked at only for what our own lack, so most packs are the same everywhere."""
    unusual = set(_MAY_BE_LACKING.findall(text))
    files, missing = list(_OWN), unusual and _lacking(_OWN[0], unusual)
    left = {file: _lacking(file, missing) for file in _installed()} if missing else {}
    while left:
        # The one that has most, so that a name is not pieced together from several.
        best = min(left, key=lambda file: len(left[file] & missing))
        if missing <= left[best]:
            break
        files.append(best)
        missing &= left[best]
    return Fonts(tuple(files), tuple(sorted(missing)))


def _installed() -> list[Path]:
    """Regular weights first."""
    from matplotlib.font_manager import findSystemFonts

    found = (Path(file) for file in findSystemFonts() if "lastresort" not in file.lower())
    return sorted(found, key=lambda file: ("regular" not in file.name.lower(), len(file.name), file))


def _lacking(file: Path, characters: set[str]) -> set[str]:
    from matplotlib.ft2font import FT2Font

    try:
        font = FT2Font(str(file))
    except (OSError, RuntimeError):
        return set(characters)
    return {character for character in characters if not font.get_char_index(ord(character))}
