"""The words of claims files, in the languages the reader knows. Patterns match text that `plain` has folded."""

import re
import unicodedata


def plain(text: str) -> str:
    """Lower-case words without accents: "Kwota_Wypłaty" and "KwotaWypłaty" give "kwota wyplaty"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold().replace("ł", "l").replace("ø", "o")
    spaced = re.sub(" ?[&+] ?", " and ", spaced)
    letters = "".join(letter for letter in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W\d_]+|\d+|[#%]", letters))


def heading_words(heading: str) -> str:
    """The plain words that say what a column holds."""
    words = plain(heading)
    for spelling, meaning in _SYNONYMS.items():
        words = re.sub(spelling, meaning, words)
    return _QUALIFIER.sub("", words).strip()


def _heading(words: str) -> re.Pattern[str]:
    """Matches a heading made of these words and no others, however they are spaced: "Claim no", "CLAIMNO"."""
    return re.compile(rf"^(?: ?(?:{words}|{_FILLER}))++$")


_FILLER = r"\b(?:of|the|our|de|du|del|des|der|di|do|da|d|van|w)\b"
_SYNONYMS = {
    r"paid (and|plus) (reserves?|outstanding|o ?s)\b|reported loss(es)?$": "incurred",
    r"reported amount|amount reported": "amount",
    "^ay$": "accident year",
    "^uw?y$": "uw year",
    "^yyyy$": "year",
}

# Money
_PAID = (
    r"\b(paid|payout|payment|settle|wyplat|wyplac|paye|paiement|regle\b|reglement|pagad|pagos?\b|pagat|pagament"
    r"|liquidat[oi]\b|vyplac|kifizet|выплат)|zahlung|gezahlt|bezahlt|betaald|uitgekeerd|betalt"
)
PAID = re.compile(_PAID)
AMOUNT = re.compile(
    rf"{_PAID}|incurred|\b(amount|amt|severity|indemni|kwot|odszkodowan|montant|importe|importo|monto|castka|plneni"
    r"|belob|belop|osszeg|erstatning|ersattning|сумм)|betrag|aufwand|bedrag|entschadigung"
)
INCURRED = re.compile(
    r"incurred|aufwand|schadelast|\b(ultimate|incurrid|incorrid|encouru|poniesion|siniestralidad)"
    r"|\b(claim charge|charge (de |du |des )?(sinistre|totale|brute|nette|dossier))"
)
TOTAL = re.compile(r"\b(total|totaal|razem|ogolem|laczn|sum[am]?e?\b|celkem|spolu|i alt|итого|всего|charge\b)|gesamt")
WORTH = re.compile(r"\b(value|cost|size|wartosc|wysokosc|koszt|cout|valor|charge\b|expenses)|hohe\b|wert\b|kosten")
COST = re.compile(r"\b(costs?|koszt\w*|kosten|couts?|cost[eio]s?|custos?)\b")
LOSS = re.compile(r"\b(loss(es)?|damages?|strat[ay]|pertes?|perdidas?|dommages?|dann[oi]|danos?|убыток)\b")
# These head the amounts as often as the claim numbers.
CLAIM = re.compile(
    r"\b(claims?|loss(es)?|damages?|total|sum+[ae]?|szkod[ay]|schaden?|sinistres?|siniestros?|sinistr[oi]|skad[ae])\b"
)
# Money that is not the loss, by kind. The first that matches counts.
OTHER_MONEY = {
    "recovery": re.compile(r"\b(recover|recours|salvage|subrog|regres|recobro|recuper|rivals|ceded|verhaal)"),
    "expense": re.compile(
        r"(?<!medical )(?<!hospital )(?<!treatment )(?<!repair )expense|\b([au]?lae\b|dcc|exp\b|fees?\b|adjust(er|or"
        r"|ing|ment)|handling|legal(?! liab)|lawyer|attorney|defen[cs]e|litigation|expert|survey|assessor|investigat"
        r"|admin|commission|service charge|likwidac|obslug|rzeczozn|prowizj|frais|honora|gastos|spese|despesas|perit"
        r"|naklady)|regulierungs|bearbeitungs|gutacht|anwalt|nebenkost|sachverst|gebuhr|behandelings|omkostning"
    ),
    "reserve": re.compile(
        r"reserv|outstanding|ruckstell|\b(o ?s\b|oslr|unpaid|case estimate|ibnr|rezerw|rezerv|riserv|provision|psap"
        r"|pendiente|voorziening|tartalek|резерв)"
    ),
    "deductible": re.compile(
        r"\b(deductible|excess|franszyz|udzial|franchi[sg]|franquic|deducible|eigen risico|selvrisiko|sjalvrisk"
        r"|egenandel|spoluucast)|selbstbe"
    ),
    "other": re.compile(
        r"\b(premium|insured(?! (loss|damage|claim))|limit|tax|vat|balance|exposure|skladk|ubezpieczenia|gwarancyjn"
        r"|saldo|pramie|prim[ae]\b|premi[eo]\b|asegurad|assure|assicurat|plafond|massimale|verzekerd)"
        r"|(versicherungs|deckungs)summe"
    ),
}
OUTSTANDING = re.compile(r"outstanding|\b(o ?s\b|oslr|unpaid|pendiente|psap|offen|restant)")
FIRST_ESTIMATE = re.compile(r"\b(initial|original|opening|first|poczatk|wstepn|erst|anfang|inicial|iniziale)")
CLAIMED = re.compile(r"\b(claimed|billed|demand|request|roszczen|gefordert|reclam|richiest)")
CUMULATIVE = re.compile(r"\b(cum\b|cumul|running|narastaj|skumul|kumul|acumul|to date|ptd\b|itd\b)")
RESTATED = re.compile(
    r" ?\b((19|20)\d\d|indexed|index|inflated|inflation|adjusted|adj|trended|as if|real|revalued|prices|in|at|cpi)\b"
)
AVERAGE = re.compile(r"\b(average|avg|mean|sredni|moyen|medi[oa]\b|promedio|gemiddeld)|durchschnitt")
# "Amount incl. VAT" is no tax, "Paid to date" no date, and "Loss and expenses" no expense.
_QUALIFIER = re.compile(
    r"\b(net of|gross of|in excess of|after|before|less|incl\w*|inkl\w*|excl\w*|with|without|bez|z|to|ohne|hors"
    r"|plus) \w+|(?:(?<=loss )|(?<=losses )|(?<=paid )|(?<=indemnity ))and \w+"
)
NOT_MONEY = re.compile(
    r"\b(id|no|nr|n|num|number|numer|numero|ref|reference|lp|index|row|code|kod|zip|postcode|phone|year|rok|month"
    r"|miesiac|week|age|wiek|days|count|liczba|ilosc|anzahl|nb|nombre|percent|pct|rate|ratio|cislo|номер|flag|annee"
    r"|mois|quarter|yr|mo|mth|type?|cause|status|category|class|kind|rodzaj|przyczyna|indicator)\b"
    r"|nummer|jahr\b|monat\b|[#%]"
)
POLICY = re.compile(
    r"\b(policy|polis|police|poliza|contract|umow|vertrag|account|customer|client|klient|agent|vehicle|car\b|property"
    r"|building|pojazd|mieni)"
)

# Dates
DATE = re.compile(r"\b(dates?|data|dato|day|dzien|dnia|fecha|when|time|timestamp|occurred|reported|дата)\b|datum")
LOSS_DATE = re.compile(
    r"\b(loss|occ|acc(id|\b|d[at])|dol\b|doa\b|incident|incurred|event|szkod|zdarzen|wypadk|schade|unfall|ereignis"
    r"|eintritt|surven|sinist|siniest|ocurr|ocorr|accad|avveni|skade|vznik|ongeval)"
)
REPORT_DATE = re.compile(r"\b(repor|rpt|rep\b|notif|advised|receiv|regist|rejestr|zglosz|declar|denunc|aviso)|meld")
PAYMENT_DATE = re.compile(rf"{_PAID}|\b(pay|clos|zamkn|zahl|trans|book|ksiegow|buchung|clotur)")
VALUATION = re.compile(r"\b(valu(ation|ed)|evaluat|as (at|of)|snapshot|dev(\b|elop)|stan na|wycen|arrete)|stichtag")
UNRELATED_DATE = re.compile(
    r"\b(birth|dob|born|urodz|geburt|naissance|inception|effective|expir|start|end\b|export|print)"
)
DATE_PARTS = {
    "year": re.compile(r"(year|jahr|jaar|\byr|\b(rok|annee|an|ano|anno|a?ar|exercice|ejercicio|vuosi|ev|год))\b"),
    "quarter": re.compile(r"(quarter|quartal|\b(qtr|q|kwartal|trimestre|kvartal))\b"),
    "month": re.compile(r"(month|monat|maand|\b(mth|mo|mm|miesiac|mois|mese?|maned|manad|mesic|месяц))\b"),
    "day": re.compile(r"(day|tag|dag|\b(dd|dzien|jour|dia|giorno|den|день))\b"),
}
PERIOD = re.compile(r"\b(period[eo]?|okres|zeitraum|yyyymm|yearmonth|ym)\b")
CALENDAR = _heading(r"calendar|kalender|fiscal|financial|claims?")
UNDERWRITING = _heading(r"underwriting|uw|policy|zeichnungs|souscription|polisy")
FILLER = re.compile(_FILLER)

# Other columns
_NUMBER = r"identifier|id|number|nummer|numero|numer|num|nbr|nr|no|n|#|reference|referencia|ref|key|cislo|znak|номер"
_A_CLAIM = r"claim|clm|loss|szkod[ay]|schadens?|schade|sinistr[eo]|siniestro|skad[ae]|skody|vahinko|udalosti|убытка"
_A_FILE = r"file|case|spraw[ay]|sygnatura|akten?|akt|zeichen|dossier|expediente|pratica|fall|vorgangs?|sag|incident"
CLAIM_NUMBER = re.compile(
    _heading(rf"{_A_CLAIM}|{_A_FILE}|unique|internal|{_NUMBER}").pattern
    + rf"|\b(?:{_A_CLAIM}) ?(?:{_NUMBER})\b|\b(?:{_NUMBER}) (?:{_FILLER} )?(?!claim|loss)(?:{_A_CLAIM})\b"
)
NUMBERED = re.compile(rf"(?:{_NUMBER}|zeichen)\b(?<!schaden)")
NAMES_A_CLAIM = re.compile(f"{_A_CLAIM}|{_A_FILE}")
_CLAIMS = r"claims|losses|szkod|sinistres|siniestros|sinistri|skader|schades|cases"
CLAIM_COUNT = re.compile(
    rf"^((total|closed|open|reported|paid|settled) )?"
    r"((number|no|nr|num|nb|n|#|count|liczba|ilosc|anzahl|nombre|numero|aantal|antall?|pocet) ?"
    rf"(of |de |der |di )?({_CLAIMS})|anzahl (der )?schaden(falle)?"
    r"|(claims?|loss|schaden) ?(count|cnt|nb|anzahl|zahl|frequency)"
    r"|claims( reported| closed| settled)?|n|count|frequency|freq|liczba|ilosc|anzahl|nombre|aantal|antall?)$"
)
LINE_OF_BUSINESS = re.compile(
    r"\b(lo ?b\b|(lines?|class) ?of ?business|business (line|class|segment)|(product|insurance) (line|class|type)"
    r"|type of insurance|linia biznes|(grupa|rodzaj|dzial) ubezpiecz|ramo\b|branche\b|ligne d activite"
    r"|linea de negocio)|sparte|versicherungszweig"
)
LINE = _heading(r"line|linia|class|product|produkt|produit|producto|prodotto|portfolio|portfel|name|policy type")
LIMIT = re.compile(
    r"^(?!.*(aggregate|annual|umbrella|credit|speed)).*(limit|suma gwarancyjna|plafond|massimale|deckungssumme)"
)
SUM_INSURED = re.compile(r"\b(sum insured|suma (ubezpieczenia|asegurada)|somma assicurata)|versicherungssumme")
AT_LIMIT = re.compile(r"\b(censor|censur|cenzur|ocenzur|zensiert|capped|gekappt|plafonn)|limit")
YES = frozenset({"1", "1.0", "y", "yes", "true", "t", "x", "tak", "ja", "j", "oui", "si", "sí", "prawda", "wahr"})
NO = frozenset({"0", "0.0", "n", "no", "false", "f", "nie", "nein", "nee", "non", "fałsz", "falsch"})
CURRENCY_COLUMN = re.compile(r"\b(currency|ccy|waluta|wahrung|devise|moneda|valuta)\b")

# Matched against whole cells as written, in any case.
SUM_LABEL = (
    r"(?:(?:grand |sub-? ?)?total[aei]?s?|sum(?:a|me|ma)?|razem|og[oó][lł]em|[lł][aą]cznie|podsumowanie"
    r"|(?:ins)?gesamt(?:summe|betrag)?|zwischensumme|totaal|celkem|spolu|i alt|итого|всего)"
)
NOTHING = r"[^\w\s]{0,2} *[-−–—]+ *(?:[^\w\s]|zł|kr|[a-z]{3})?|[(<]?null[)>]?|\\N|nil|none|brak|n[ée]ant|keine?"
UNKNOWN = r"n[/.]?a\.?|nan|b/?d|\.|\?|tb[acd]|pending|open|unknown"
STATISTIC_LABEL = r"(?:average|mean|median|count|min(?:imum)?|max(?:imum)?|[sś]rednia|liczba|mittelwert|anzahl|moyenne)"

# A sign that several currencies share stands for itself.
CURRENCIES = {
    **{code.lower(): code for code in re.findall(r"\w+", """
        PLN PLZ EUR USD GBP CHF DKK SEK NOK ISK CZK HUF RON BGN RSD UAH RUB TRY JPY CNY HKD SGD KRW INR IDR MYR THB PHP
        VND AUD NZD CAD MXN BRL ARS CLP COP ZAR NGN KES EGP ILS AED SAR""")},
    "zł": "PLN", "zl": "PLN", "€": "EUR", "euro": "EUR", "£": "GBP", "us$": "USD", "c$": "CAD", "a$": "AUD",
    "r$": "BRL", "kč": "CZK", "ft": "HUF", "lei": "RON", "₴": "UAH", "грн": "UAH", "₽": "RUB", "руб": "RUB",
    "₺": "TRY", "₹": "INR", "₩": "KRW", "₪": "ILS", "fr": "CHF", "$": "$", "¥": "¥", "kr": "kr", "rs": "Rs",
    "ł": "GBP", "ґ": "¥", "ä": "EUR",  # A lone £, ¥ or € is too little to tell a file's code page by.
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
    known = any(pattern.search(words) for pattern in (AMOUNT, WORTH, CLAIM, DATE, NOT_MONEY, *OTHER_MONEY.values()))
    return known and words != "n a" and not re.match("#[A-Z]", cell)  # n/a and #REF! are missing values


def month_number(word: str) -> int | None:
    """1 to 12 for a month's name, its abbreviation or its Roman numeral."""
    return next((number for number, start in enumerate(_MONTHS, 1) if re.match(start, word)), None)
