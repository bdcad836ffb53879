"""The functions of the public API, which `ealb/__init__.py` exports and docs/api.md lists.

Each checks its arguments, with `arguments`, and calls the packages below `ealb`. The commands in
`ealb/commands` are built on these functions.
"""
