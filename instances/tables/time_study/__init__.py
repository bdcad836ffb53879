"""Tables whose times stand in several columns: observations, ratings, allowances, counts, parts.

The stages of the table reader share these modules:

- `amounts.py` reads one cell as an exact number with its unit.
- `computed.py` evaluates the user's `--column "time=…"` for each row.
- `figures.py` reads an unused column of numbers. `kinds.py` and then `neighbours.py` tell what it
  is, such as a count or a cost.
- `suggestion.py` writes the expression that takes such columns in.
- `formulas.py` writes one from a workbook's formulas, where those were never computed.
"""
