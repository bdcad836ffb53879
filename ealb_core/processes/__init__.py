"""Child processes: starting them, holding them to limits, and ending all that they started.

A study runs each solver this way, and `cpsat` and `mip` run their back end so. Start reading at
`supervise` in `supervisor.py`.

- In the parent: `children.py` has the handles on a child, `usage.py` measures its memory and
  CPU time, and `ctrl_z.py` suspends it. `isolated_backend.py` is `supervise` for a back end.
- In the child: `child_main.py`.
- In both: `pipes.py` carries the messages, and `system.py` hides the operating system.
"""
