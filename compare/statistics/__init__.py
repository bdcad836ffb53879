"""The statistics of a judged study: ratios of times, groups, progress, changes and noise.

Each module takes the `Comparison` of `compare.judging`, and gives numbers, which
`compare.reporting` puts into words, tables and plots. docs/reports.md has the methods.
"""
