"""Remarks to the user, such as that a first run has to compile.

The commands and the API both use this. Remarks go to standard error, so that standard output holds
only the answer.
"""

import sys

from ealb_core.model.errors import printable


def say(text: str) -> None:
    """Print a line on standard error, with its control characters spelled out."""
    print(printable(text), file=sys.stderr)
