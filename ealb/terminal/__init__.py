"""What the commands print. The API and the solvers know nothing of it.

`tables` and `progress` serve every command; each other module shows one kind of answer. Users' text
is never read as markup, and its control characters are spelled out.
"""
