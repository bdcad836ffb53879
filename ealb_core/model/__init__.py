"""What an instance is. Readers build one, and solvers and the checker read it.

Start at `instance.py`. It rests on `numbers.py` (exact times), `graph.py` (precedence), `limits.py`
(the largest input) and `errors.py` (how bad input is reported). `digest.py` identifies an instance
in stored results.
"""
