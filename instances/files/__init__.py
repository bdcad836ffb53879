"""Reading and writing files: instances, balances, assignments and manifests.

`readers.py` is the way in for an instance. It tells the format, and hands the file to `document.py`
(YAML and JSON, parsed by `tree.py`), `benchmarks.py` (`.alb` and `.IN2`) or the table reader in
`instances/tables`. Each gives a draft, which `instances/drafts` turns into an `Instance`.

| Module                  | Reads or writes                                               |
|-------------------------|---------------------------------------------------------------|
| `claim`, `assignment`   | the answer that `ealb check` is given                         |
| `manifest`, `known`     | a list of instances with their optima, for `instances/sets`   |
| `writer`, `template`    | an instance as YAML or `.alb`, and a task table to start from |
| `saving`                | any file, whole or not at all                                 |
"""
