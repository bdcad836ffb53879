"""What the text of one cell says: as a heading, a row's label, a list of ids or a station.

Every stage of the table reader uses these functions. The words themselves are in `vocabulary.py`.
"""
