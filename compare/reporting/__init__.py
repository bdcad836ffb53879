"""Reporting on a judged study: the last step after running, storing, judging and statistics.

`report` writes the files. What they say is in `columns` (a new column goes there), `contents`,
`wording` and `caveats`. How they look is in `tables`, `plots` and `page`.
"""
