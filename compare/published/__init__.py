"""Published results as a solver: a table whose figures were measured elsewhere.

`table` finds the columns and each instance's row, and `cells` reads figures as papers print them.
"""
