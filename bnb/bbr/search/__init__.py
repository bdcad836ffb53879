"""The search of a reduced line.

`scheduler` shares the effort among the `workers`. A pass is a `Beam`, which drives the kernel
through one `Expander` for each thread, on the arrays of `memory`.
"""
