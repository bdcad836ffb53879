"""How a study is run: each run in a process of its own, here or on a cluster.

Begin with `study`. It turns a `request` into a plan, whose `participants` give a `job` for
every run that is not stored. A pool (`local` or `cluster`) hands each job to a `host`.
"""
