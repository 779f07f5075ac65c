"""From the bytes of a claims file to a ledger: `text` or `workbook` -> `sheet` -> `table` -> `ledger`."""
