"""The roles that a column can have, and the columns that the user names with `--column`."""

import re
import shlex

from ealb_core.model.errors import InputError, quote, suggest
from ealb_core.model.instance import FLAGS
from instances.drafts.reading import Reading
from instances.tables.words.expression import is_expression

LINKS = ("after", "successors")
ENCLAVES = ("enclave", "kind", *FLAGS)
RESTRICTIONS = (
    *("together", "together_with", "apart", "apart_from"),
    *("zone", "stations", "min_station", "max_station"),
)
IN_THE_TIME = "part of the time"  # a further column that an expression for the times uses
# The roles that several columns may share.
SHARED = (*LINKS, "ignore", "together", "together_with", "apart", "apart_from")

_OF_TASKS = ("id", "time", *LINKS, "name", "unit", *ENCLAVES, *RESTRICTIONS, "station", "ignore")
_ALL = (*_OF_TASKS, "from", "to", "operation")


def named_columns(reading: Reading) -> dict[str, list[str]]:
    """The user's headings or letters, by role."""
    return {
        role: [str(name).strip() for name in (n if isinstance(n, list | tuple) else [n])]
        for role, n in (reading.columns or {}).items()
    }


def requested_columns(reading: Reading) -> dict[str, list[str]]:
    """Those of `named_columns` that concern a task table. An unknown role is an `InputError`."""
    given = named_columns(reading)
    for role in given:
        if role not in _ALL:
            cause = f"unknown role {quote(role)}; {suggest(str(role), _ALL)}"
            raise InputError(cause, place="--column")
    return {role: names for role, names in given.items() if role in _OF_TASKS}


def repeated_roles(reading: Reading) -> list[str]:
    """A warning for each role that only one column can have, and that is given to several."""
    found = []
    for role, names in named_columns(reading).items():
        if role not in SHARED and len(set(names)) > 1:
            listed = " and ".join(map(quote, dict.fromkeys(names)))
            cause = f"the role {role} is given to {listed}, and only {quote(names[-1])} is read"
            if role == "time" and not any(map(is_expression, names)):
                added = ", ".join(f"[{name}]" for name in dict.fromkeys(names))
                cause += f"; to add them up: --column {typed(f'time=sum({added})')}"
            found.append(cause)
    return found


def typed(value: str) -> str:
    """An option's value as it is typed in a shell. Double quotes work on Windows too."""
    if shlex.quote(value) == value or re.search(r'["$`!\\]', value):
        return shlex.quote(value)
    return f'"{value}"'
