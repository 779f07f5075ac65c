"""Where the claims come from, for the Board pages. Both draw nothing unless a claims file was adopted."""

from functools import partial

from ruin_core.scenario import AnyScenario
from ruinboard.content.claims import provenance
from ruinboard.content.claims.source import Source
from ruinboard.site import finding_view, layout


def note(source: Source | None, scenario: AnyScenario) -> None:
    if source:
        layout.note(provenance.note(source, scenario))


def fold(source: Source | None, scenario: AnyScenario) -> None:
    if source:
        layout.fold(provenance.TITLE, partial(_show, source, scenario), "source")


def _show(source: Source, scenario: AnyScenario) -> None:
    finding_view.show(provenance.finding(source, scenario), "source")
