"""The words of claims files, in the languages the reader knows. Patterns match text that `plain` has folded."""

import re
import unicodedata


def plain(text: str) -> str:
    """Lower-case words without accents: "Kwota_Wypłaty" and "KwotaWypłaty" give "kwota wyplaty"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold().replace("ł", "l").replace("ø", "o")
    letters = "".join(letter for letter in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W\d_]+|\d+|[#%]", letters))


AMOUNT = re.compile(
    r"\b(amount|amt|paid|incurred|payout|payment|severity|indemnity|settle|kwot|wyplat|wyplac|odszkodowan|montant"
    r"|importe|importo|monto|castka|plneni|belob|belop|osszeg|сумм)|betrag|zahlung|aufwand|bedrag"
)
WORTH = re.compile(r"\b(value|cost|size|wartosc|wysokosc|koszt|cout|valor)|hohe\b|wert\b")
# These head the amounts as often as the claim numbers.
CLAIM = re.compile(r"\b(claims?|loss(es)?|damages?|total|sum+[ae]?|szkod[ay]|schaden|sinistres?|siniestros?|skade)\b")
OTHER_MONEY = re.compile(
    r"\b(premium|deductible|excess|reserve|outstanding|insured|limit|recover|salvage|fee|tax|vat|balance|cumulative"
    r"|running|exposure|skladk|rezerw|franszyz|udzial|ubezpieczenia|regres|saldo|pramie|selbstbehalt|prime\b|franchise)"
)
# "Amount incl. VAT" is no tax, and "Paid to date" no date.
QUALIFIER = re.compile(r"\b(net of|gross of|after|before|less|incl\w*|excl\w*|with|without|bez|z|to) \w+")
NOT_MONEY = re.compile(
    r"\b(id|no|nr|n|num|number|numer|numero|ref|reference|lp|index|row|code|kod|zip|postcode|phone|year|rok|jahr|month"
    r"|miesiac|week|age|wiek|days|count|liczba|ilosc|anzahl|percent|pct|rate|ratio|cislo|номер)\b|nummer|[#%]"
)
POLICY = re.compile(
    r"\b(policy|polis|police|poliza|contract|umow|vertrag|account|customer|client|klient|agent|vehicle|car\b|property"
    r"|building|pojazd|mieni)"
)

DATE = re.compile(r"\b(dates?|data|dato|day|dzien|dnia|fecha|when|time|timestamp|occurred|reported|дата)\b|datum")
# Best first: ruin theory wants the day of the loss, and the day of payment is the furthest from it.
DATE_KINDS = (
    re.compile(r"\b(loss|occur|accident|incident|event|szkody|zdarzen|wypadk|schaden|surven|ocurr)"),
    re.compile(r"\b(claim|report|notif|zglosz|melde|declar)"),
)
PAYMENT_DATE = re.compile(r"\b(paid|pay|settle|clos|wyplat|zamkn|zahl|paiement|pago)")
UNRELATED_DATE = re.compile(r"\b(birth|dob|born|urodz|geburt|naissance|inception|expir|start|end\b|export|print)")
CURRENCY_COLUMN = re.compile(r"\b(currency|ccy|waluta|wahrung|devise|moneda|valuta)\b")

# Matched against whole cells as written, in any case.
SUM_LABEL = (
    r"(?:(?:grand |sub-? ?)?total[aei]?s?|sum(?:a|me|ma)?|razem|og[oó][lł]em|[lł][aą]cznie|podsumowanie"
    r"|(?:ins)?gesamt(?:summe|betrag)?|zwischensumme|totaal|celkem|spolu|i alt|итого|всего)"
)
STATISTIC_LABEL = r"(?:average|mean|median|count|min(?:imum)?|max(?:imum)?|[sś]rednia|liczba|mittelwert|anzahl|moyenne)"

# A sign that several currencies share stands for itself.
CURRENCIES = {
    **{code.lower(): code for code in re.findall(r"\w+", """
        PLN PLZ EUR USD GBP CHF DKK SEK NOK ISK CZK HUF RON BGN RSD UAH RUB TRY JPY CNY HKD SGD KRW INR IDR MYR THB PHP
        VND AUD NZD CAD MXN BRL ARS CLP COP ZAR NGN KES EGP ILS AED SAR""")},
    "zł": "PLN", "zl": "PLN", "€": "EUR", "euro": "EUR", "£": "GBP", "us$": "USD", "c$": "CAD", "a$": "AUD",
    "r$": "BRL", "kč": "CZK", "ft": "HUF", "lei": "RON", "₴": "UAH", "грн": "UAH", "₽": "RUB", "руб": "RUB",
    "₺": "TRY", "₹": "INR", "₩": "KRW", "₪": "ILS", "fr": "CHF", "$": "$", "¥": "¥", "kr": "kr", "rs": "Rs",
}  # fmt: skip

_MONTHS = (
    "jan|sty|ene|gen|i$",
    "feb|lut|fev|ii$",
    "mar|mrz|maa|mrt|iii$",
    "apr|kwi|avr|abr|iv$",
    "may|maj|mai|mag|mei|v$",
    "jun|cze|juin|giu|vi$",
    "jul|lip|juil|lug|vii$",
    "aug|sie|aou|ago|viii$",
    "sep|wrz|set|ix$",
    "oct|paz|okt|ott|out|x$",
    "nov|lis|xi$",
    "dec|gru|dez|dic|xii$",
)


def is_heading(cell: str) -> bool:
    words = plain(cell[:80])
    known = any(pattern.search(words) for pattern in (AMOUNT, WORTH, CLAIM, DATE, NOT_MONEY, OTHER_MONEY))
    return known and words != "n a" and not re.match("#[A-Z]", cell)  # n/a and #REF! are missing values


def month_number(word: str) -> int | None:
    """1 to 12 for a month's name, its abbreviation or its Roman numeral."""
    return next((number for number, start in enumerate(_MONTHS, 1) if re.match(start, word)), None)
