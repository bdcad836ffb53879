"""What a solver answers, and how that is checked and measured. No solver's code is used here.

A solver returns a `Result` (`result.py`), which holds a `Balance` (`balance.py`). `checker.py` says
whether that balance is valid. `stations.py`, `measures.py` and `restrictions.py` prepare what the
terminal, the workbooks and the pictures show of it.
"""
