"""What holds for the whole company: its requirement, its course over the years, dividends and investments."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from ruin_core import InvalidInput
from ruin_core.company import Dividends
from ruin_core.company.plan import MAX_YEARS
from ruin_core.results import caught, known
from ruinboard import wording
from ruinboard.site import inputs, layout
from ruinboard.site.company import editing, fields
from ruinboard.site.editors import steps_editor
from ruinboard.site.session import state


def edit() -> None:
    workspace, company = state.workspace(), editing.company()
    dividends = company.dividends or Dividends()
    capital, course, owners, assets = st.columns(4, gap="medium")
    with capital:
        layout.subheading("Solvency")
        formula = known(caught(lambda: replace(company, requirement=None).today.solvency))
        sets = partial(_set, "requirement")
        absent = f"estimate: {wording.money(formula)}" if formula else "none"
        fields.REQUIREMENT.box(
            company.requirement, "requirement", sets, on_empty=partial(sets, None), placeholder=absent
        )
        fields.COST_SHOCK.box(company.cost_cv, "cost_cv", partial(_set, "cost_cv"))
        fields.PERSISTENCE.box(company.persistence, "persistence", partial(_set, "persistence"))
    with course:
        layout.subheading("The years ahead")
        years = workspace.company_scenario().horizon_or_year
        inputs.number("Years in the plan", years, is_time=True, key="plan_years", on_change=set_years)
        fields.GROWTH.box(company.growth, "growth", partial(_set, "growth"))
        fields.INFLATION.box(company.inflation, "inflation", partial(_set, "inflation"))
        fields.OTHER_RISK.box(company.other_risk, "other_risk", partial(_set, "other_risk"))
    with owners:
        layout.subheading("Tax and dividends")
        fields.TAX.box(company.tax, "tax", partial(_set, "tax"))
        fields.PAYOUT.box(dividends.payout, "payout", partial(_set_dividends, "payout"))
        caps = partial(_set_dividends, "ceiling")
        fields.CEILING.box(dividends.ceiling, "ceiling", caps, on_empty=partial(caps, None), placeholder="no ceiling")
    with assets:
        layout.subheading("Investments")
        for name, field in (
            ("amount", fields.INVESTED),
            ("mean_return", fields.RETURN),
            ("volatility", fields.VOLATILITY),
        ):
            field.box(getattr(company.assets, name), f"invested_{name}", partial(_set_investments, name))
    layout.note(
        "Amounts are the first year’s, and grow with the business. Whatever you have not typed yourself is an "
        "illustration, not a market figure. Own funds and the risk appetite are in the sidebar."
    )
    layout.subheading("Changes by year, if you plan any")
    steps_editor.edit("plan", lambda: editing.company().plan, lambda steps: editing.change(plan=steps))


def set_years(years: float) -> None:
    if not (float(years).is_integer() and 1 <= years <= MAX_YEARS):
        raise InvalidInput(f"A company is planned in whole years. Give a whole number from 1 to {MAX_YEARS}.")
    state.change(horizon=years * state.workspace().base.year)


def _set(name: str, value: float | None) -> None:
    editing.change(**{name: value})


def _set_dividends(name: str, value: Any) -> None:
    dividends = replace(editing.company().dividends or Dividends(), **{name: value})
    editing.change(dividends=None if dividends == Dividends() else dividends)


def _set_investments(name: str, value: float) -> None:
    editing.change(investments=replace(editing.company().assets, **{name: value}))
