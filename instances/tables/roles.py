"""The roles that a column can have, and the columns that the user names with `--column`."""

from ealb_core.model.errors import InputError, quote, suggest
from ealb_core.model.instance import FLAGS
from instances.drafts.reading import Reading

LINKS = ("after", "successors")
ENCLAVES = ("enclave", "kind", *FLAGS)
RESTRICTIONS = (
    *("together", "together_with", "apart", "apart_from"),
    *("zone", "stations", "min_station", "max_station"),
)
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
