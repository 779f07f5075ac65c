"""The whole company: lines of business, bad years, reserves, treaties and investments over a plan of several years."""

from ruin_core.company.accounts import Accounts, expected_accounts
from ruin_core.company.allocation import SOURCES, Allocation, Part, capital_by_line, capital_by_source
from ruin_core.company.capital_quantiles import capital_fan
from ruin_core.company.company import Company
from ruin_core.company.fan import Fan
from ruin_core.company.levers import fastest_growth, largest_payout, least_premium_factor
from ruin_core.company.lines import Line
from ruin_core.company.plan import Dividends, Investments
from ruin_core.company.segments import SEGMENTS
from ruin_core.company.simulation import CompanySimulation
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
    "capital_by_line",
    "capital_by_source",
    "capital_fan",
    "expected_accounts",
    "fastest_growth",
    "largest_payout",
    "least_premium_factor",
    "line_from_report",
]
