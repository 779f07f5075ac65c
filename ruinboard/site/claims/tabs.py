"""The evidence and the finer choices, for the actuary."""

import math
from dataclasses import replace
from functools import partial

import streamlit as st

from ruin_core.laws import Spliced
from ruin_core.results import PENDING, caught, known, needed
from ruinboard import wording
from ruinboard.content.claims import by_line, charts, history, sentences, study, tails
from ruinboard.content.claims.study import Study
from ruinboard.content.claims.tails import Part
from ruinboard.site import inputs, layout
from ruinboard.site.claims.draft import INSURER, LINES, Draft
from ruinboard.site.session import work

_RARE_YEARS = 200


def tail(draft: Draft) -> None:
    if not layout.ready(part := draft.shown or PENDING):
        return
    _tail_boxes(draft, part)
    left, right = st.columns(2, gap="medium")
    with left:
        layout.chart(work.now(charts.mean_excess, part.study, part.terms), "claims_mean_excess", 300)
    with right:
        layout.chart(work.now(charts.tail, part.study, part.terms), "claims_tail", 300)
    layout.note(
        "Where the dots on the left rise along a straight line, the tail is heavy and a generalised Pareto tail can "
        "start there. Level or falling dots mean a light tail. The last few rest on a handful of claims."
    )
    options = draft.options_for(part.line if len(draft.parts) > 1 else None)
    sizes = {}
    for option in options:
        if claims := known(caught(draft.claims, next(each for each in option.parts if each.line == part.line))):
            rare = float(claims.law.isf(min(1 / (_RARE_YEARS * claims.yearly_rate), 1)))
            sizes[option.label] = (claims.law.mean, rare, claims.law.largest)
    layout.table(tails.table(options, sizes, draft.currency))


def _tail_boxes(draft: Draft, part: Part) -> None:
    found, terms = part.study, part.terms
    now = study.choice(found, terms)
    laws = {name: sentences.law_name(name) for name in study.law_names(found, terms)}
    first, second, third = st.columns([3, 4, 3], gap="medium")
    with first:
        inputs.choice(
            "Law of claim sizes", terms.law, laws, key="claims_law", on_change=lambda law: draft.choose(part, law=law)
        )
        inputs.toggle(
            "Keep the file's average claim",
            terms.keep_average,
            key="claims_keep_average",
            on_change=lambda keep: draft.choose(part, keep_average=keep),
        )
    if span := study.tail_range(found, terms):
        low, suggested, high = span
        with second:
            inputs.slider(
                "The fitted tail starts at",
                terms.tail_from or suggested,
                low,
                high,
                key="claims_tail_from",
                on_change=lambda start: draft.choose(part, tail_from=start),
            )
            if now.law != Spliced.name:
                layout.note("This moves the fitted tails in the table, but not the law that you have chosen.")
    with third:
        largest_box(draft, part, "claims_largest")


def largest_box(draft: Draft, part: Part, key: str) -> None:
    inputs.optional_number(
        "Largest possible claim",
        part.terms.largest,
        key=key,
        on_change=lambda largest: draft.choose(part, largest=largest),
        on_empty=partial(draft.choose, part, largest=None),
        placeholder="No limit",
        help="The largest sum insured or policy limit. Empty the box for no limit.",
    )
    seen = study.adjusted(part.study, part.terms).ledger.amounts.max()
    layout.note(f"The largest seen is {wording.money(seen, draft.currency)}.")


def days_box(draft: Draft) -> None:
    days = draft.terms.days
    inputs.optional_number(
        "Days covered",
        days and round(days, 1),
        key="claims_days",
        on_change=lambda days: draft.share(days=days),
        is_time=True,
    )


def years(draft: Draft) -> None:
    found = draft.shown.study if draft.shown else draft.found
    if found.history:
        layout.answer(history.answer(found), "answer_years")
    _volume_boxes(draft, found)
    if not found.history:
        layout.note("Without dates, the file cannot show growth, inflation or bad years.")
        return
    for place, chart in zip(st.columns(2, gap="medium"), (charts.counts, charts.averages), strict=True):
        with place:
            layout.chart(work.now(chart, found), f"claims_{chart.__name__}", 260)
    layout.say(history.frequency_note(found))
    if draft.into != INSURER:
        inputs.toggle(
            "Give the company this variation of the claim count, and the doubt about the file's average",
            draft.file.with_spread,
            key="claims_spread",
            on_change=partial(setattr, draft.file, "with_spread"),
        )
    elif found.history.frequency_cv:
        layout.note("Only a company has such bad years: to count them, adopt the claims into one.")
    layout.fold("The figures by year", lambda: layout.table(history.table(found)), "claims_years")
    layout.fold("Do claims arrive evenly?", partial(_arrivals, found), "claims_arrivals")


def _volume_boxes(draft: Draft, found: Study) -> None:
    terms, count, past = draft.terms, len(draft.found.ledger.amounts), found.history
    first, second, third, fourth = st.columns([2, 2, 3, 3], gap="medium")
    if draft.found.ledger.days is not None:
        with first:
            days_box(draft)
    with second:
        inputs.optional_number(
            "Claims a year, on average",
            float(f"{365 * count / terms.days:.5g}") if terms.days else None,
            key="claims_rate",
            on_change=lambda rate: draft.share(days=365 * count / rate if rate else 0, recent_volume=False),
        )
    if past is None:
        return
    with third:
        inputs.number(
            "Index for inflation, % a year",
            terms.inflation,
            key="claims_inflation",
            on_change=lambda rate: draft.share(inflation=rate),
            percent=True,
            help="Brings every claim to the prices of the file's last year.",
        )
        trend = None if found.fits.sample.threshold else past.size_trend  # A threshold hides most of the inflation.
        if trend and trend.is_clear and (rate := round(trend.rate, 3)) != terms.inflation:
            index = partial(draft.share, inflation=rate)
            inputs.button(f"Index by the file's {wording.percent(rate)}", key="claims_index", on_click=index)
    if past.recent_claims:
        with fourth:
            inputs.toggle(
                "Take today's volume",
                terms.recent_volume,
                key="claims_recent",
                on_change=lambda recent: draft.share(recent_volume=recent),
            )
            layout.note(f"The last 12 months had {past.recent_claims:,} claims.")


def _arrivals(found: Study) -> None:
    arrivals = needed(work.now(study.arrivals, found))
    layout.answer(sentences.arrivals(arrivals), "answer_arrivals")
    layout.page_link(arrivals.better_model or "")
    layout.chart(charts.arrivals(arrivals), "claims_arrivals")
    layout.note(
        f"Chi-square test of the dispersion over {len(arrivals.counts):,} periods: Poisson arrivals would stray "
        f"this far with a chance of {wording.probability(arrivals.p_value)}. The correlation between one period "
        f"and the next is {wording.digits(round(arrivals.persistence, 2), 2)}."
    )


def lines(draft: Draft) -> None:
    if LINES not in draft.destinations:
        layout.say("If a column of the file gives each claim's line of business, choose it in the tab “The file”.")
        return
    if not layout.ready(books := draft.books):
        return
    layout.say(f"The column “{draft.found.ledger.line_column}” divides the claims into {len(books)} lines.")
    if draft.into == LINES:
        terms = {part.line: part.terms for part in draft.parts}
        books = tuple(replace(book, terms=terms.get(book.name, book.terms)) for book in books)
    layout.table(by_line.table(books))
    if draft.into != LINES:
        split = partial(setattr, draft.file, "into", LINES)
        inputs.button("Treat them as a company's lines", key="claims_split", on_click=split)
    layout.note("A line that the company already has keeps its premium, expenses, reserves and treaties.")


def certainty(draft: Draft) -> None:
    if not layout.ready(part := draft.shown or PENDING):
        return
    adjusted = study.adjusted(part.study, part.terms)
    error = adjusted.fits.sample.cost_error
    layout.say(
        f"Having only {len(part.study.ledger.amounts):,} claims leaves their yearly cost unsure by "
        f"{sentences.rough_percent(error)} either way (95% interval)."
    )
    if draft.file.resampled != draft.parts:
        ask = partial(setattr, draft.file, "resampled", draft.parts)
        inputs.button("Work out the 95% interval of the capital", key="claims_bootstrap", on_click=ask)
    elif (redrawn := draft.interval()) is None:
        layout.explain("The interval is for the insurer as a whole in the classical model. Choose that in the sidebar.")
    elif layout.ready(interval := redrawn[1]):
        layout.answer(sentences.interval(draft.found, redrawn[0], interval), "answer_interval")
        layout.note(f"The chance of ruin is for a capital of {wording.money(redrawn[0].capital, draft.currency)}.")
    layout.note(sentences.BOOTSTRAP_METHOD)
    layout.subheading("How much hangs on the choice of law?")
    terms = replace(draft.classical_terms(part), law=study.ADVISED, largest=None)
    if layout.ready(comparison := work.later("Ruin under each law", study.under_each_law, part.study, terms)):
        layout.table(sentences.comparison_table(adjusted, comparison))
        layout.note(f"In the classical model, without reinsurance. {sentences.premium_note(part.study, terms)}")


def fits(draft: Draft) -> None:
    if not layout.ready(part := draft.shown or PENDING):
        return
    found, terms = part.study, part.terms
    adjusted = study.adjusted(found, terms)
    layout.answer(sentences.answer(found, terms), "answer_fits")
    layout.table(sentences.fits_table(adjusted))
    method = "Fitted by maximum likelihood. A lower AIC is better; a law over 10 behind the best has little support."
    layout.note(" ".join([method, *sentences.not_fitted(adjusted)]))
    first, second, _ = st.columns(3)
    with first:
        inputs.number(
            "Claims are reported only from",
            adjusted.fits.sample.threshold,
            key="claims_threshold",
            on_change=lambda threshold: draft.choose(part, threshold=threshold),
            help="The laws are fitted knowing that smaller claims are missing. 0 means that none are.",
        )
    if found.ledger.limits is None:
        with second:
            inputs.optional_number(
                "Claims were cut off at a limit of",
                adjusted.fits.sample.limit,
                key="claims_limit",
                on_change=lambda limit: draft.choose(part, limit=limit),
                on_empty=partial(draft.choose, part, limit=math.inf),
                placeholder="No limit",
                help="The laws are fitted knowing that the losses behind such claims were larger.",
            )
    for place, chart in zip(st.columns(2, gap="medium"), (charts.histogram, charts.quantiles), strict=True):
        with place:
            layout.chart(work.now(chart, found, terms), f"claims_{chart.__name__}")
