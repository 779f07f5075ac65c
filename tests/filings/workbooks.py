"""The templates of an invented insurer, in thousands of euros."""

import io

from openpyxl import Workbook


def sheets():
    """Motor liability and property, with a line in run-off. The second half of the premiums stands in another table."""
    return [
        [[], ["Assets", "", "C0010", "Liabilities", "", "C0010"],
         ["Buildings", "R0060", 900, "Best estimate", "R0540", 99_000],
         ["Investments", "R0070", 400_000, "Total", "R0900", 130_000], ["Total", "R0500", 420_000]],
        [["", "", "C0040"], ["Direct", "R0210", 80_000], ["Accepted", "R0220", 0], ["Ceded", "R0240", 20_000],
         ["Net", "R0300", 60_000], ["Claims", "R0400", 45_000], ["Expenses", "R0550", 15_000], [],
         ["", "", "C0070", "C0200"], ["Direct", "R0210", 25_000, 105_000], ["Accepted", "R0220", 5_000, 5_000],
         ["Net", "R0300", 30_000, 90_000], ["Claims", "R0400", 18_000, 63_000], ["Expenses", "R0550", "9 000", 24_000]],
        [["", "", "C0050", "C0080", "C0090", "C0180"],
         ["Net claims", "R0250", 70_000, 10_000, 4_000, 84_000], ["All", "R0260"]],
        [["", "", "C0010"], ["Shares", "R0010", 50_000], ["Eligible", "R0540", 140_000], ["SCR", "R0580", 60_000]],
        [["", "", "C0110"], ["Market", "R0010", 20_000], ["Default", "R0020", 4_000], ["Non-life", "R0050", 50_000],
         ["", "", "C0100"], ["Operational", "R0130", 3_000], ["Provisions", "R0140", -1_000], ["Tax", "R0150", -4_000]],
        [["", "", "C0070"], ["Combined", "R0340", 20_000], ["Floor", "R0350", 4_000], ["MCR", "R0400", 20_000]],
    ]  # fmt: skip


def workbook(grids=None):
    book, content = Workbook(), io.BytesIO()
    for grid in grids or sheets():
        sheet = book.create_sheet()
        for row in grid:
            sheet.append([None if cell == "" else cell for cell in row])
    book.save(content)
    return content.getvalue()
