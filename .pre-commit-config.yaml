# `make check` installs ruff, mypy and import-linter into .venv, so these are the checks of CI.
repos:
  - repo: local
    hooks:
      - id: check
        name: ruff, mypy and the import contracts
        entry: make check
        language: system
        types_or: [python, toml]
        pass_filenames: false
