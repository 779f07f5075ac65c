"""The invented ledgers that an earlier reader got wrong, through the command line and the page."""

import json
from pathlib import Path

import pytest

from ruin_core.claims import read_claims
from ruinboard.site.claims.open_file import ClaimsFile, FileSlot
from tests.claims.test_fit_command import fit
from tests.site.driving import answer, checked, open_page

LEDGERS = Path(__file__).parent / "ledgers"
EXPECTED = json.loads((LEDGERS / "expected.json").read_text(encoding="utf-8"))
REMARKS = {
    "expense_taken_for_loss.csv": "expenses in “Expense Paid” were not added",
    "insured_loss_passed_over.csv": "expenses in “Adjuster Cost” were not added",
    "paid_reserve_total.csv": "“Total” is “Paid” plus “Reserve”",
    "wyplata_rezerwa_razem.csv": "“Razem” is “Wypłata” plus “Rezerwa”",
    "payments_of_one_claim.csv": "12 rows became 4 claims",
    "dash_for_nothing_paid.csv": "(no amount)",
    "year_column.csv": "3 whole years",
    "year_month_column.csv": "12 whole months",
    "years_as_first_of_january.csv": "3 whole years",
    "accdate_vs_reportdate.csv": "dates from “AccDate”",
    "thousands_heading.csv": "multiplied by 1,000",
}


@pytest.mark.parametrize(("name", "remark"), REMARKS.items())
def test_no_flag_is_needed_and_the_reading_is_explained(name, remark):
    result = fit(LEDGERS / name, "--json")
    found = json.loads(result.stdout)
    keys = EXPECTED[name].keys() & {"claims", "total", "first_date", "last_date", "days", "claims_a_year"}
    assert {key: found[key] for key in keys} == {key: EXPECTED[name][key] for key in keys}
    assert remark in result.stderr


def test_a_summary_table_is_refused():
    result = fit(LEDGERS / "summary_with_counts.csv", "--json")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "counts 1,000 claims in 6 rows" in result.stderr


def test_claims_at_the_policy_limit_are_marked():
    assert read_claims(LEDGERS / "capped_at_limit.csv").at_limit.sum() == EXPECTED["capped_at_limit.csv"]["at_limit"]


def test_the_flags_overrule_the_guesses():
    flags = ("--payments", "separate", "--unit", "1000", "--date-unit", "year")
    found = json.loads(fit(LEDGERS / "payments_of_one_claim.csv", "--json", *flags).stdout)
    assert [found[key] for key in ("claims", "total", "last_date")] == [12, 62_792_660, "2024-12-31"]


def test_the_page_offers_the_same_choices_and_a_way_back():
    file = ClaimsFile("ours.csv", b"Ref;Paid;Reserve\nK1;7;1\nK1;7;2\n", target=0.005)
    file.set_option("payments", "sum")
    app = open_page("claims", kept={"claims": FileSlot(file)})
    assert "which column holds the claim numbers" in answer(app)
    for option, value in (("amount", "Paid + Reserve"), ("unit", "1000"), ("claim_column", "Ref")):
        checked(app.selectbox(key=f"claims_{option}").select(value).run())
    file.reading.outcome(patience=30)
    assert file.reading.ledger.amounts.tolist() == [17_000]
    checked(app.selectbox(key="claims_unit").select("").run())
    file.reading.outcome(patience=30)
    assert file.reading.ledger.amounts.tolist() == [17]
