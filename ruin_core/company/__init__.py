"""The whole company: lines of business, bad years, reserves, treaties and investments over a plan of several years."""

from ruin_core.company.accounts import Accounts, expected_accounts
from ruin_core.company.allocation import SOURCES, Allocation, Part, capital_by_line, capital_by_source
from ruin_core.company.assumptions import Dividends, Investments
from ruin_core.company.capital_quantiles import capital_fan
from ruin_core.company.company import Company
from ruin_core.company.fan import Fan
from ruin_core.company.lines import Line
from ruin_core.company.plan import Step
from ruin_core.company.segments import SEGMENTS
from ruin_core.company.simulation import CompanySimulation
from ruin_core.company.solvency import Solvency
from ruin_core.company.starting_values import line_from_report
from ruin_core.reinsurance.cover import COVER_KINDS, Cover

__all__ = [
    "COVER_KINDS",
    "SEGMENTS",
    "SOURCES",
    "Accounts",
    "Allocation",
    "Company",
    "CompanySimulation",
    "Cover",
    "Dividends",
    "Fan",
    "Investments",
    "Line",
    "Part",
    "Solvency",
    "Step",
    "capital_by_line",
    "capital_by_source",
    "capital_fan",
    "expected_accounts",
    "line_from_report",
]
