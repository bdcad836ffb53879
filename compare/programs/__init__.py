"""Any program as a solver.

A run writes the instance to a file (`instance_files`), starts the command (`program`, `process`),
reads what it printed (`output`), and turns that into an answer that a study can judge (`answer`).
"""
