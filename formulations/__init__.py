"""The model (7)–(15) for CP-SAT and for MIP solvers. See docs/formulations.md."""
