"""The flags of `ruinboard fit` that say what a claims file does not."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Any

import click

from ruin_core import Empirical, InvalidInput
from ruin_core.claims.likelihood import ESTIMATORS
from ruin_core.claims.ranking import FITTED_LAWS
from ruin_core.laws import Spliced
from ruinboard.content.claims import study
from ruinboard.content.claims.study import ADVISED, USUAL_LOADING, Study, Terms

_TREND = "trend"


def _number_or(word: str, meaning: float | str | None) -> Callable[[click.Context, click.Parameter, str | None], Any]:
    def read(context: click.Context, flag: click.Parameter, text: str | None) -> float | str | None:
        try:
            return None if text is None else meaning if text == word else float(text)
        except ValueError:
            raise click.BadParameter(f"Give a number, or '{word}'.") from None

    return read


_FLAGS = (
    click.option("--days", type=float, help="The period covered. By default, as the dates give it."),
    click.option(
        "--tail",
        type=click.Choice(["none", "fitted", "spliced"]),
        help="Beyond the largest claim: nothing, the best fit, or a generalised Pareto tail. By default, as advised.",
    ),
    click.option("--tail-from", type=float, metavar="AMOUNT", help="Where the generalised Pareto tail starts."),
    click.option(
        "--largest",
        metavar="AMOUNT",
        callback=_number_or("none", None),
        help="The largest claim that is possible. By default 'none'.",
    ),
    click.option("--law", type=click.Choice([*FITTED_LAWS, Empirical.name]), help="This law, exactly as fitted."),
    click.option(
        "--average",
        type=click.Choice(["file", "fitted"]),
        help="Scale the law to the file's average claim (the default, except with --law), or leave it as fitted.",
    ),
    click.option(
        "--threshold",
        metavar="AMOUNT",
        callback=_number_or("none", 0.0),
        help="Smaller claims are not in the file; or 'none'. By default it is looked for.",
    ),
    click.option(
        "--limit",
        metavar="AMOUNT",
        callback=_number_or("none", math.inf),
        help="The policy limit at which claims were cut off, or 'none'. By default it is read or looked for.",
    ),
    click.option(
        "--inflation",
        metavar="RATE",
        callback=_number_or(_TREND, _TREND),
        help="Index claims to the last year's prices: 0.03 for 3% a year, or 'trend' for the file's own.",
    ),
    click.option(
        "--volume",
        type=click.Choice(["average", "recent"]),
        help="Count claims over the whole period (the default) or the last twelve months.",
    ),
    click.option("--loading", type=float, default=USUAL_LOADING, show_default=True, help="Margin on the claims."),
    click.option("--capital", type=float, help="By default, enough for a 0.5% chance of ruin at a 10% margin."),
)


@dataclass(frozen=True)
class FitFlags:
    """The flags as they were given."""

    days: float | None
    tail: str | None
    tail_from: float | None
    largest: float | None
    law: str | None
    average: str | None
    threshold: float | None
    limit: float | None
    inflation: float | str | None
    volume: str | None
    loading: float
    capital: float | None

    def __post_init__(self) -> None:
        if self.law and self.tail not in (None, "fitted"):
            raise click.UsageError("--law and --tail each choose the law. Give one of them.")
        if self.tail_from is not None and (self.law or self.tail not in (None, "spliced")):
            raise click.UsageError("--tail-from goes with --tail spliced.")

    @property
    def choose_a_law(self) -> bool:
        return any(flag is not None for flag in (self.law, self.tail, self.tail_from, self.average))

    @property
    def _is_plain(self) -> bool:
        """--law alone gives a law of that name, which a truncated or capped one would not be."""
        return self.law in ESTIMATORS and self.threshold is None and self.limit is None

    def ignored(self, found: Study) -> list[str]:
        """A warning if the file has a threshold or a limit that the law asked for does not allow for."""
        sample = found.fits.sample
        if not self._is_plain or sample.is_complete:
            return []
        what = "starts at a reporting threshold" if sample.threshold else "has claims cut off at a policy limit"
        return [f"The file {what}, which --law by itself ignores. Leave --law out, or add --threshold or --limit."]

    def terms(self, found: Study) -> Terms:
        """Raises `InvalidInput` if they describe no insurer."""
        terms = replace(
            study.usual_terms(found, found.target),
            days=found.ledger.days if self.days is None else self.days,
            loading=self.loading,
            tail_from=self.tail_from,
            largest=self.largest,
            threshold=0.0 if self._is_plain else self.threshold,
            limit=math.inf if self._is_plain else self.limit,
            inflation=_own_trend(found) if isinstance(self.inflation, str) else self.inflation or 0.0,
            recent_volume=self.volume == "recent",
        )
        best = study.adjusted(found, terms).fits.ranked[0].name
        tail = self.tail or (Spliced.name if self.tail_from else ADVISED)
        if not self.law:  # one law is tried against the capital of the advice
            terms = replace(terms, law={"none": Empirical.name, "fitted": best}.get(tail, tail))
        terms = replace(
            terms,
            capital=study.needed_capital(found, terms) if self.capital is None else self.capital,
            law=self.law or terms.law,
            keep_average=self.average == "file" if self.average else not self.law,
        )
        study.insurer(found, terms)
        return terms


def _own_trend(found: Study) -> float:
    if not (found.history and found.history.size_trend):
        raise InvalidInput("A trend in size needs dated claims over three years or more. Give the rate as a number.")
    if found.fits.sample.threshold:
        raise InvalidInput("Claims above a fixed threshold do not show their inflation. Give the rate as a number.")
    return round(found.history.size_trend.rate, 3)


def add(command: Callable[..., None]) -> Callable[..., None]:
    """A decorator. The command takes the flags as keyword arguments, and hands them to `take`."""
    for flag in reversed(_FLAGS):
        command = flag(command)
    return command


def take(flags: dict[str, Any]) -> FitFlags:
    """It removes them from `flags`."""
    return FitFlags(**{field.name: flags.pop(field.name) for field in fields(FitFlags)})
