"""The first stage of a solve: the reduced line that the engine searches.

`reduction` makes the `Line` of `line`, and `tables` lays it out for the kernel.
"""
