"""The whole company: lines of business, bad years, reserves, treaties and investments over a plan of several years."""

from ruin_core.company.accounts import Accounts, expected_accounts
from ruin_core.company.allocation import SOURCES, Allocation, Part, capital_by_line, capital_by_source
from ruin_core.company.company import Company
from ruin_core.company.fan import Fan
from ruin_core.company.levers import fastest_growth, largest_payout, least_premium_factor
from ruin_core.company.lines import COVER_KINDS, Cover, Line
from ruin_core.company.outlook import breach_by_year, capital_fan, ruin_by_year
from ruin_core.company.plan import Dividends, Investments
from ruin_core.company.segments import SEGMENTS
from ruin_core.company.simulation import CompanySimulation
from ruin_core.company.starting_values import line_from_report
from ruin_core.company.treaties import TreatyValue, treaty_values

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
    "TreatyValue",
    "breach_by_year",
    "capital_by_line",
    "capital_by_source",
    "capital_fan",
    "expected_accounts",
    "fastest_growth",
    "largest_payout",
    "least_premium_factor",
    "line_from_report",
    "ruin_by_year",
    "treaty_values",
]
