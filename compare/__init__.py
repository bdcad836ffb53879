"""Cross-validation: solver registry, isolated runs, verdicts, stored results and the report."""
