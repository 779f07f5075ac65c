"""The site's pages, and where its files are."""

from dataclasses import dataclass
from pathlib import Path

from ruin_core import Company
from ruinboard.content.models.specs import TITLES

PACKAGE = Path(__file__).resolve().parent.parent
STATIC = PACKAGE / "static"
# A wheel carries app.py, pages/ and examples/ inside the package; a checkout has them beside it.
SITE_ROOT = PACKAGE / "_site" if (PACKAGE / "_site").is_dir() else PACKAGE.parent


@dataclass(frozen=True)
class Entry:
    """`model` names the model that the page always uses; None stands for the one chosen in the sidebar.

    With `names_model`, the heading says which that is.
    """

    name: str
    title: str
    model: str | None = None
    names_model: bool = False

    @property
    def script(self) -> Path:
        return SITE_ROOT / "pages" / f"{self.name}.py"

    @property
    def saves(self) -> str | None:
        """The model of a file that is saved from this page; None stands for the Board's."""
        return Company.name if self == COMPANY else self.model

    @property
    def url_path(self) -> str:
        return "" if self.name == "summary" else self.name.replace("_", "-")


SUMMARY = Entry("summary", "Summary", names_model=True)
COMPANY = Entry("company", "Your company")
COMPARE = Entry("compare", "Compare")
CLAIMS = Entry("claims", "Your claims")
BOARD = (
    SUMMARY,
    COMPANY,
    Entry("polish_insurer", "Polish insurer", "classical"),
    Entry("decisions", "Decisions", names_model=True),
    COMPARE,
    CLAIMS,
)
MODELS = tuple(Entry(name, title, name) for name, title in TITLES.items())
PAGES = BOARD + MODELS
