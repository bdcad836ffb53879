"""Remarks to the user, from the commands and from the API alike."""

import sys

from ealb_core.model.errors import printable


def say(text: str) -> None:
    """A remark, on standard error."""
    print(printable(text), file=sys.stderr)
