"""Studies: running several solvers on a set of instances, and holding their answers together.

A study goes from a request (`running.request`, or `study_file`) through `running` to `storing`, and
from the stored records through `judging` to `reporting`. Its solvers are functions (`solvers`),
programs (`programs`) or tables (`published`). `fuzzing` makes the same runs on random instances.
"""
