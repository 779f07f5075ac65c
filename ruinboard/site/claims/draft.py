"""The file's claims as the visitor has chosen them so far, with the workspace that adopting them would give."""

import math
from dataclasses import dataclass, replace
from typing import Any

from ruin_core import Classical, InvalidInput
from ruin_core.cached import cached_property
from ruin_core.claims import Arrivals, Bootstrap
from ruin_core.decisions.as_company import ORDINARY_FREQUENCY_CV
from ruin_core.progress import Progress, part, unreported
from ruin_core.results import Result, arrived, caught, is_pending, known, needed, then
from ruinboard import wording
from ruinboard.content.claims import by_line, cautions, provenance, record, sentences, stamps, study, tails
from ruinboard.content.claims.source import Book, Source
from ruinboard.content.claims.study import Study, Terms
from ruinboard.content.claims.tails import Option, Part, Parts
from ruinboard.site.claims import adoption
from ruinboard.site.claims.adoption import UNDIVIDED, WHOLE, Claims, OtherChanges
from ruinboard.site.claims.open_file import Adoption, ClaimsFile
from ruinboard.site.session import state, work
from ruinboard.workspace import Workspace

INSURER, LINES, _LINE = "insurer", "lines", "line:"
_YEARS_OF_ONE_PRICE = 5


@dataclass(frozen=True)
class Draft:
    """Made anew at each run. Slow work is left for later, and what waits for it is empty or None meanwhile."""

    file: ClaimsFile
    found: Study

    @cached_property
    def destinations(self) -> dict[str, str]:
        """The first is the usual one, which leaves the Board's model as it is."""
        workspace, names = state.workspace(), self.found.ledger.line_names
        split = {LINES: "A line for each in the file"} if len(names) > 1 else {}
        lines = [line.name for line in workspace.company.lines] if workspace.company else []
        each = {_LINE + name: f"The line “{name}”" for name in lines}
        own = self.found.name or "From the file"
        if not lines:
            each = {} if split else {_LINE + UNDIVIDED: "A company, with bad years"}
        elif not (workspace.company and adoption.line_called(workspace.company, own)):
            new = {_LINE + own: f"A new line, “{own}”"}
            each = each | new if len(lines) == 1 else new | each
        else:
            each = dict(sorted(each.items(), key=lambda item: item[0].casefold() != (_LINE + own).casefold()))
        return ({} if workspace.uses_company else {INSURER: "The insurer as a whole"}) | split | each

    @property
    def into(self) -> str:
        return self.file.into if self.file.into in self.destinations else next(iter(self.destinations))

    @cached_property
    def terms(self) -> Terms:
        """Those of the file as a whole."""
        usual = study.usual_terms(self.found, self.file.target)
        return replace(usual, **self.file.shared, **self.file.by_line.get(WHOLE, {}))

    @cached_property
    def books(self) -> Result[tuple[by_line.Book, ...]]:
        renamed = tuple((name, own) for name, own in self.matches.items() if own)
        usual = study.usual_terms(self.found, self.file.target)
        return work.later("Fitting each line", by_line.books, self.found, usual, renamed)

    @cached_property
    def matches(self) -> dict[str, str | None]:
        """For each line of the file that may be one of the company's under another name: which, or None until told."""
        company, names = state.workspace().company, needed(work.now(by_line.groups, self.found.ledger))
        if self.into != LINES or company is None:
            return {}
        twins = {name: adoption.line_called(company, name) for name in names}
        others = {line.name for line in company.lines if line not in twins.values()} - {UNDIVIDED}
        told = {
            name: own for name, own in self.file.matches.items() if own == name or adoption.line_called(company, own)
        }
        return {name: told.get(name) for name in names if name in told or (others and not twins[name])}

    @cached_property
    def parts(self) -> Parts:
        """Empty while the laws are being fitted."""
        if self.into != LINES:
            parts: Parts = (
                Part(WHOLE if self.into == INSURER else self.into.removeprefix(_LINE), self.found, self.terms),
            )
        else:
            parts = tuple(map(self._line, arrived(self.books) or ()))
        refits = tuple((each.study, _refitting(each.study, each.terms)) for each in parts)
        if any(terms != study.usual_terms(own, own.target) for own, terms in refits):
            return parts if arrived(work.later_here("Fitting the laws again", _refit, refits)) else ()
        return parts

    def _line(self, book: by_line.Book) -> Part:
        """It has the choices made for the whole file, as far as its claims allow, until it is given its own."""
        whole = dict(self.file.by_line.get(WHOLE, {}))
        low, _, high = study.tail_range(book.study, book.terms) or (0, 0, 0)
        if not low <= (whole.get("tail_from") or low) <= high:
            del whole["tail_from"]
        if whole.get("law", study.ADVISED) not in study.law_names(book.study, book.terms):
            del whole["law"]
        terms = replace(book.terms, **self.file.shared | whole | self.file.by_line.get(book.name, {}))
        has_recent = bool(book.study.history and book.study.history.recent_claims)
        return Part(book.name, book.study, replace(terms, recent_volume=terms.recent_volume and has_recent))

    @property
    def shown(self) -> Part | None:
        """The part that the tabs are about."""
        return next((each for each in self.parts if each.line == self.file.line), next(iter(self.parts), None))

    @cached_property
    def adoption(self) -> Adoption | None:
        """The last adoption, while the workspace and the choices are still those."""
        last, workspace = self.file.adoption, state.workspace()
        if not last or (last.parts, last.with_spread) != (self.parts, self.file.with_spread):
            return None
        holds = workspace.source and workspace.source.books == last.source.books
        return last if holds and last.stamp == stamps.of_terms(workspace.board_scenario()) else None

    @property
    def before(self) -> Workspace:
        return self.adoption.before if self.adoption else state.workspace()

    @property
    def other_changes(self) -> OtherChanges:
        return self.adoption.other_changes if self.adoption else self.file.other_changes

    @property
    def currency(self) -> str:
        """An example's currency says nothing of the file."""
        base = state.workspace().base
        kept = "" if provenance.is_examples(base, "currency") else base.currency
        return self.found.ledger.currency or self.file.other_changes.currency or kept

    def claims(self, each: Part) -> Claims:
        return needed(work.now(_claims, each.study, each.terms, self.file.with_spread))

    def after(self, parts: Parts) -> Workspace:
        return adoption.adopted(self.before, {each.line: self.claims(each) for each in parts}, self.other_changes)

    @cached_property
    def options(self) -> list[Option]:
        return self.options_for(None)

    def options_for(self, line: str | None) -> list[Option]:
        """The choices of tail for one line, or for all at once. The chosen one is worked out first."""
        if not self.parts:
            return []
        listed = needed(work.now(tails.choices, self.parts, line))
        order = sorted(listed, key=lambda label: listed[label] != self.parts)
        options = {label: self._option(label, listed[label]) for label in order}
        return [options[label] for label in listed]

    def _option(self, label: str, parts: Parts) -> Option:
        scenario = then(caught(self.after, parts), Workspace.board_scenario)
        capital = then(scenario, lambda found: needed(tails.capital(work.calculator(), found)))
        return Option(label, parts, parts == self.parts, known(scenario), capital)

    @property
    def chosen(self) -> Option | None:
        return next((option for option in self.options if option.is_chosen), None)

    @cached_property
    def warnings(self) -> list[list[str]] | None:
        """Those of each part."""
        if not (self.chosen and self.chosen.scenario):
            return None
        found = arrived(work.later_here("Checking the fit", _warnings, self.parts))
        if found is None:
            return None
        books = needed(self.books) if self.into == LINES else ()
        common = [f"“{x.name}” holds {len(x.members)} small lines." for x in books if x.name == by_line.POOLED]
        years = (self.found.ledger.days or 0) / 365
        if years > _YEARS_OF_ONE_PRICE and not self.terms.inflation and not self._sees_inflation():
            common.append(
                f"The amounts span {years:.0f} years and are taken as written. Unless they are at today's prices "
                "already, index them for inflation, or the premium and the capital are too low."
            )
        arrivals = work.now(study.arrivals, self.found)
        if isinstance(arrivals, Arrivals) and arrivals.better_model:
            uneven = sentences.arrivals(arrivals)
            common.append(f"{uneven.sentence} {uneven.verdict}")
        return [[*self.found.ledger.warnings, *each, *common] for each in found]

    def _sees_inflation(self) -> bool:
        """Whether inflation would show as a trend in the sizes, which has its own warning. A threshold hides it."""
        past = self.found.history
        return bool(past and past.size_trend) and not self.found.fits.sample.threshold

    def classical_terms(self, each: Part) -> Terms:
        """With the margin and the limit of the workspace, and a capital that no slider moves."""
        loading = self.after(self.parts).insurer.loading
        return replace(each.terms, loading=round(min(loading, 100), 12), target=self.before.base.target)

    def interval(self) -> tuple[Terms, Result[Bootstrap]] | None:
        """With the terms that it is for. None where there can be none: the redraws are of the classical model."""
        scenario = self.chosen.scenario if self.chosen else None
        if scenario is None or not isinstance(scenario.model, Classical):
            return None
        terms = self.classical_terms(self.parts[0])
        days = scenario.limit_horizon and scenario.limit_horizon * 365 / scenario.year
        return terms, work.later("Redrawing the ledger", study.interval, self.found, terms, scenario.reinsurance, days)

    def source(self) -> tuple[Source, bool] | None:
        """The record as far as it is worked out, and whether that is all of it."""
        scenario = self.chosen.scenario if self.chosen else None
        if scenario is None or self.warnings is None:
            return None
        books = needed(work.now(_books, self.file.name, self.parts, tuple(map(tuple, self.warnings))))
        _, redrawn = self.interval() or (None, ())
        ends = redrawn.required_capital if isinstance(redrawn, Bootstrap) else ()
        plain = record.source(books, scenario, self.before.source)
        is_complete = not is_pending(redrawn, *(option.needed for option in self.options))
        return record.with_doubts(plain, scenario, self.options, ends), is_complete

    def share(self, **terms: Any) -> None:
        """Change terms of the whole file."""
        replace(self.terms, **terms)  # Refuses before anything has changed.
        self.file.shared = self.file.shared | terms

    def choose(self, changed: Part, **terms: Any) -> None:
        """Change terms of one part. A law without an average is let through, since a largest claim may follow."""
        key = changed.line if self.into == LINES else WHOLE
        chosen = self.file.by_line.get(key, {}) | terms
        checked = replace(changed.terms, **chosen)
        if any(terms.get(name) for name in ("largest", "tail_from")) and "law" not in terms:
            study.law(changed.study, checked)
        amounts = changed.study.ledger.amounts
        if not 0 <= terms.get("threshold", 0) <= amounts.min():
            raise InvalidInput(f"Give 0, or an amount up to the smallest claim, {wording.exactly(amounts.min())}.")
        if terms.get("limit", math.inf) < amounts.max():
            raise InvalidInput(f"The limit cannot be below the largest claim, {wording.exactly(amounts.max())}.")
        self.file.by_line = self.file.by_line | {key: chosen}

    def choose_tail(self, parts: Parts) -> None:
        for each in parts:
            self.choose(each, **{name: getattr(each.terms, name) for name in tails.TAIL_TERMS})

    def adopt(self, source: Source) -> None:
        after, file = replace(self.after_now(), source=source), self.file
        stamp = stamps.of_terms(after.board_scenario())
        file.adoption = Adoption(self.parts, file.with_spread, file.other_changes, state.workspace(), stamp, source)
        file.into, file.other_changes, file.reviewing = self.into, OtherChanges(), False
        state.load_at_once(after)

    def after_now(self) -> Workspace:
        """With what was typed together with the click."""
        claims = {each.line: self.claims(each) for each in self.parts}
        return adoption.adopted(state.workspace(), claims, self.file.other_changes)


def _claims(found: Study, terms: Terms, with_spread: bool) -> Claims:
    """A year stands in while the period is unknown."""
    rate, law = study.yearly_rate(found, terms) or len(found.ledger.amounts), study.law(found, terms)
    if not with_spread:
        return Claims(rate, law)
    if spread := found.history and found.history.frequency_cv:
        return Claims(rate, law, study.frequency_cv(found, terms, spread.value))
    return Claims(rate, law, least_cv=study.frequency_cv(found, terms, ORDINARY_FREQUENCY_CV))


def _refitting(found: Study, terms: Terms) -> Terms:
    """The usual terms, but for those that call for new fits."""
    usual = study.usual_terms(found, found.target)
    return replace(usual, inflation=terms.inflation, threshold=terms.threshold, limit=terms.limit)


def _refit(refits: tuple[tuple[Study, Terms], ...], progress: Progress) -> bool:
    for index, (found, terms) in enumerate(refits):
        part(progress, index, len(refits))
        study.adjusted(found, terms)
    return True


def _warnings(parts: Parts, progress: Progress = unreported) -> list[list[str]]:
    found = []
    for index, each in enumerate(parts):
        part(progress, index, len(parts))
        whose = f"{each.line}: " if len(parts) > 1 else ""
        found.append([whose + text for text in cautions.warnings(each.study, each.terms)])
    return found


def _books(file_name: str, parts: Parts, warnings: tuple[tuple[str, ...], ...]) -> list[Book]:
    return [record.book(file_name, each, texts) for each, texts in zip(parts, warnings, strict=True)]
