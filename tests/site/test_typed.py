"""Numbers as people type them."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ruin_core import InvalidInput
from ruinboard.wording.typed import Reader, Unclear, brief, shown

AMOUNT, PERCENT, TIME = Reader(currency="PLZ"), Reader(percent=True), Reader(multiples=False)
MEANT = {
    1_500_000: (
        *("1500000", "1 500 000", "1\u00a0500\u202f000", "1.500.000", "1,500,000", "1'500'000", "15,00,000", "1.5e6"),
        *("1,5m", "1.5 M", "1,5 mln", "1.5 million", "1500k", "1 500 tys.", "0,0015bn", "1.500.000,00", "1,500,000.00"),
        *("1.5m PLZ", "plz 1 500 000", " +1500000. "),
    ),
    1.5: ("1,5", "1.5", "1,50", "1,5000"),
    0.125: ("0,125", "0.125", ".125", ",125"),
    1234.567: ("1234,567", "1 234,567", "1.234,567", "1,234.567"),
    -0.07: ("−0,07", "- .07", "-7e-2"),
}


@pytest.mark.parametrize("meant", MEANT)
def test_a_clear_number_is_read_whatever_the_box_held(meant):
    assert {text: AMOUNT.number(text, 1e-9) for text in MEANT[meant]} == dict.fromkeys(MEANT[meant], meant)


def test_percentages():
    typed = ("10%", "10", "1,5", "0,5 %", "50bp", "12,125", "-5%")
    assert [PERCENT.number(text, 0) for text in typed] == [10, 10, 1.5, 0.5, 0.5, 12.125, -5]


@pytest.mark.parametrize(
    ("text", "held", "meant"),
    [("600,000", 5e5, 6e5), ("600.000", 5e5, 6e5), ("1.125", 4, 1.125), ("1,125", 2, 1.125), ("1,250m", 1e9, 1.25e9)],
)
def test_of_two_readings_the_one_near_the_old_value_is_taken(text, held, meant):
    assert AMOUNT.number(text, held) == meant


@pytest.mark.parametrize("text", ["1,500", "1.500"])
@pytest.mark.parametrize("held", [0, 40, 500_000])
def test_otherwise_it_is_asked(text, held):
    with pytest.raises(Unclear) as asked:
        AMOUNT.number(text, held)
    assert asked.value.choices == {"1 500": (1500,), "1.5": (1.5,)}


def test_what_is_not_a_number_for_this_box_is_refused_with_advice():
    anywhere = ("abc", "1,5,0", "1 5", "1.50.000,1.2", "1,50 000", "nan", "inf", "1e999", ".", "10²", "2-3", "5 EUR")
    cases = [*((AMOUNT, text) for text in (*anywhere, "10%", "9" * 400)), (PERCENT, "2m"), (TIME, "6m")]
    for reader, text in cases:
        with pytest.raises(InvalidInput, match=r"Type .* such as"):
            reader.number(text, 1)


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("1,5; 2 500; 3k;", (1.5, 2500, 3000)),
        ("1,500; 2.25", (1500, 2.25)),
        ("1,500; 2,25", (1.5, 2.25)),
        ("1 2.5 30", (1, 2.5, 30)),
        ("100, 200, 300", (100, 200, 300)),
        ("16 000", (16_000,)),
        ("2 million", (2e6,)),
    ],
)
def test_lists(text, meant):
    assert AMOUNT.listed(text, [1e9]) == meant


@pytest.mark.parametrize(
    ("text", "choices"), [("100 200", ["100; 200", "100 200"]), ("1,500; 2,500", ["1 500; 2 500", "1.5; 2.5"])]
)
def test_an_unclear_list_is_asked_about_as_a_whole(text, choices):
    with pytest.raises(Unclear) as asked:
        AMOUNT.listed(text, [1e9])
    assert list(asked.value.choices) == choices


def test_a_box_shows_every_digit_that_was_typed_but_not_every_digit_of_a_quotient():
    values = (1_234_567.89, 12_345_678_901.25, 0.123456789, 100 / 3, 1e8 / 3, 100 * 0.07)
    assert list(map(brief, values)) == [
        "1,234,567.89",
        "12,345,678,901.25",
        "0.123456789",
        "33.3333",
        "33,333,333",
        "7",
    ]


@given(st.floats(-1e30, 1e30, allow_subnormal=False), st.sampled_from([AMOUNT, PERCENT, TIME]))
def test_what_a_box_shows_is_read_back(value, reader):
    assert reader.number(shown(value), value) == pytest.approx(value, rel=1e-9, abs=0)


@given(
    st.integers(0, 10**12),
    st.text("0123456789", max_size=4),
    st.sampled_from([(",", "."), (".", ","), (" ", ","), (" ", "."), ("'", "."), ("", ","), ("", ".")]),
)
def test_with_nothing_to_go_by_a_number_is_read_rightly_or_asked_about(whole, decimals, marks):
    text = f"{whole:,}".replace(",", marks[0]) + (marks[1] + decimals if decimals else "")
    try:
        readings = [(AMOUNT.number(text, 0),)]
    except Unclear as asked:
        readings = list(asked.choices.values())
    assert (float(f"{whole}.{decimals}"),) in readings


@given(st.text("0123456789.,; -+e%mk'", max_size=12) | st.text(max_size=6))
def test_any_text_gives_finite_numbers_or_a_refusal(text):
    try:
        numbers = AMOUNT.listed(text, [1])
    except InvalidInput:
        return
    assert all(map(math.isfinite, numbers))
