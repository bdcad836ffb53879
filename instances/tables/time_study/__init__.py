"""Tables whose times stand in several columns: observations, ratings, allowances, counts, parts.

The stages of the table reader share these modules:

- `amounts.py` reads one cell as an exact number with its unit.
- `kinds.py` tells what a column of numbers is, such as a count or a cost.
- `computed.py` evaluates the user's `--column "time=…"` for each row.
- `suggestion.py` writes that expression for the user, from the columns that are not used.
- `formulas.py` writes it from a workbook's formulas, where those were never computed.
"""
