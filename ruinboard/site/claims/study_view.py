"""The page once a file has been read."""

from dataclasses import replace
from functools import partial

import streamlit as st

from ruin_core import RuinError
from ruin_core.claims import Arrivals, check_arrivals
from ruin_core.decisions import ModelResult
from ruinboard import wording
from ruinboard.content import assessments
from ruinboard.content.claims import charts, sentences, study
from ruinboard.content.claims.study import Study, Terms
from ruinboard.content.figures import Figure
from ruinboard.site import inputs, layout
from ruinboard.site.catalogue import PAGES
from ruinboard.site.claims import file_controls
from ruinboard.site.claims.open_file import ClaimsFile
from ruinboard.site.session import state, work

Comparison = dict[str, ModelResult] | RuinError | None


def show(file: ClaimsFile, found: Study) -> None:
    terms = file.terms(found)
    # The choice of law changes nothing in a comparison of them all.
    comparison = work.later("Ruin under each law", study.under_each_law, found, replace(terms, law=""))
    arrivals = work.now(_arrivals, found)

    layout.answer(sentences.answer(found))
    layout.figures(_figures(file, found, terms, comparison))
    for warning in (*found.ledger.warnings, *sentences.fit_warnings(found)):
        layout.warn(warning)
    main, panel = layout.main_and_panel()
    with main:
        chart = charts.tail if found.fits.ranked[0].missed_tail else charts.histogram
        layout.chart(work.now(chart, found, terms.law), "main", height=330)
        lost = sentences.lost_rows(found.ledger)
        layout.note(f"{sentences.how_read(found.ledger)} {lost} To check or change this, open “The file” below.")
    if panel:
        with panel:
            _terms(file, found, terms)
    if isinstance(arrivals, Arrivals) and arrivals.better_model and not state.presenting():
        layout.answer(sentences.arrivals(arrivals), "answer_clustered")
        _link(arrivals.better_model)
    tabs = {
        "How sure are we?": partial(_certainty, file, found, terms, comparison),
        "The fits": partial(_fits, found, terms),
        "Arrivals": partial(_arrivals_tab, arrivals),
        "The file": partial(file_controls.settings, file),
    }
    layout.tabs(tabs, "claims_tab")


def _arrivals(found: Study) -> Arrivals:
    return check_arrivals(found.ledger.dates)


def _figures(file: ClaimsFile, found: Study, terms: Terms, comparison: Comparison) -> list[Figure]:
    ledger = found.ledger
    count, lost = len(ledger.amounts), sum(ledger.lost_rows.values())
    pace = Figure("Claims a year", "Not known", "give the period covered")
    if terms.days:
        pace = Figure("Claims a year", wording.number(365 * count / terms.days), f"over {terms.days:,.0f} days")
    needed = sentences.capital_text(found, comparison[terms.law]) if isinstance(comparison, dict) else "…"
    return [
        Figure(
            "Invented claims read" if file.invented else "Claims read",
            f"{count:,}",
            f"{sentences.counted(lost, 'row')} left out" if lost else "no claim left out",
        ),
        Figure("Total paid", wording.money(ledger.total, ledger.currency), f"exactly {ledger.total:,.2f}"),
        pace,
        Figure("Capital needed", needed, f"under {sentences.law_phrase(terms.law)}"),
    ]


def _terms(file: ClaimsFile, found: Study, terms: Terms) -> None:
    def sets(name: str) -> partial[None]:
        return partial(file.choose, found, name)

    count = len(found.ledger.amounts)
    laws = {name: sentences.law_name(name) for name in found.fits.laws}
    inputs.choice("Law of claim sizes", terms.law, laws, key="claims_law", on_change=sets("law"))
    left, right = st.columns(2)
    with left:
        inputs.number(
            "Days covered", round(terms.days or 0, 1), key="claims_days", on_change=sets("days"), is_time=True
        )
        inputs.number("Safety margin, %", terms.loading, key="claims_loading", on_change=sets("loading"), percent=True)
    with right:
        inputs.number(
            "Claims a year",
            float(f"{365 * count / terms.days:.5g}") if terms.days else 0.0,
            key="claims_rate",
            on_change=lambda rate: sets("days")(365 * count / rate if rate else 0),
        )
        inputs.number("Capital", terms.capital, key="claims_capital", on_change=sets("capital"))
    if terms.days is None:
        layout.warn("How many days does the file cover? It has no dates that tell.")
    elif file.adopted == state.scenario() == study.scenario(found, terms):
        st.success("The sidebar now holds this insurer.", icon=":material/check:")
        _link("summary")
        margin = state.scenario().model.loading
        if abs(margin - terms.loading) > 1e-4:
            layout.note(
                f"Its margin reads {wording.percent(margin)}, as the law's average claim is not quite the file's."
            )
    else:
        inputs.button("Make this the insurer", key="claims_adopt", on_click=partial(file.adopt, found), type="primary")
        layout.note("The margin and capital are suggestions: the file does not hold them.")


def _link(page: str) -> None:
    for entry in PAGES:
        if entry.name == page:
            st.page_link(entry.script, label=f"Open “{entry.title}”", icon=":material/arrow_forward:")


def _certainty(file: ClaimsFile, found: Study, terms: Terms, comparison: Comparison) -> None:
    layout.subheading("How much hangs on the choice of law?")
    if layout.ready(comparison):
        layout.table(sentences.comparison_table(found, comparison))
        layout.note(sentences.premium_note(found, terms))
        layout.fold("Method and accuracy", partial(_method, found, terms, comparison), "claims_method")

    layout.subheading(f"How much hangs on having only {len(found.ledger.amounts):,} claims?")
    if file.resampled != terms:
        ask = partial(setattr, file, "resampled", terms)
        inputs.button("Work out the 95% intervals", key="claims_bootstrap", on_click=ask)
    elif layout.ready(interval := work.later("Redrawing the ledger", study.interval, found, terms)):
        layout.answer(sentences.interval(found, terms, interval), "answer_interval")
    layout.note(sentences.BOOTSTRAP_METHOD)


def _method(found: Study, terms: Terms, comparison: dict[str, ModelResult]) -> None:
    rows = {sentences.law_name(name): result for name, result in comparison.items()}
    scenario = study.scenario(found, replace(terms, days=terms.days or 365))
    layout.table(assessments.method_table(scenario, rows, "Law"))


def _fits(found: Study, terms: Terms) -> None:
    layout.table(sentences.fits_table(found))
    method = "Fitted by maximum likelihood. A lower AIC is better; a law over 10 behind the best has little support."
    layout.note(" ".join([method, *sentences.not_fitted(found)]))
    other = charts.histogram if found.fits.ranked[0].missed_tail else charts.tail
    for place, chart in zip(st.columns(2, gap="medium"), (other, charts.quantiles), strict=True):
        with place:
            layout.chart(work.now(chart, found, terms.law), f"claims_{chart.__name__}")


def _arrivals_tab(arrivals: Arrivals | RuinError) -> None:
    if layout.ready(arrivals):
        if not arrivals.better_model:
            layout.answer(sentences.arrivals(arrivals), "answer_arrivals")
        layout.chart(charts.arrivals(arrivals), "claims_arrivals")
        layout.note(
            f"Chi-square test of the dispersion over {len(arrivals.counts):,} periods: Poisson arrivals would stray "
            f"this far with a chance of {wording.probability(arrivals.p_value)}. The correlation between one period "
            f"and the next is {wording.digits(round(arrivals.persistence, 2), 2)}."
        )
