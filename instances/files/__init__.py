"""Reading and writing files: instances, balances, assignments and manifests.

`readers.py` is the way in. It hands a file to `document.py`, `benchmarks.py` or the table reader.
"""
