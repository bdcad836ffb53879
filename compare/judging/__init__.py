"""Judging a study from its stored records: a verdict on each instance, a summary of each solver.

It stands between `compare.storing`, which holds the records, and `compare.statistics` and
`compare.reporting`, which work from the `Comparison` that is made here.
"""
